//! Which part of a large drawing is in sight.

/// The first column and the first row in sight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offset {
    pub x: usize,
    pub y: usize,
}

#[derive(Default)]
pub struct Viewport {
    /// Where it was on the last frame.
    offset: Option<Offset>,
    /// How far the user has panned since.
    pan: (isize, isize),
    tracking: Tracking,
}

#[derive(Default, PartialEq, Eq)]
enum Tracking {
    #[default]
    Cursor,
    /// It stays where the user put it.
    Panned,
}

impl Viewport {
    pub fn pan(&mut self, x: isize, y: isize) {
        self.pan = (self.pan.0 + x, self.pan.1 + y);
        self.tracking = Tracking::Panned;
    }

    pub fn follow_cursor(&mut self) {
        self.tracking = Tracking::Cursor;
    }

    pub fn follows_cursor(&self) -> bool {
        self.tracking == Tracking::Cursor
    }

    /// For another drawing.
    pub fn reset(&mut self) {
        self.offset = None;
        self.follow_cursor();
    }

    /// Where the user wants it, which may lie beyond the drawing. A new drawing starts at `home`.
    pub fn wanted(&self, home: Offset) -> Offset {
        let Offset { x, y } = self.offset.unwrap_or(home);
        Offset { x: x.saturating_add_signed(self.pan.0), y: y.saturating_add_signed(self.pan.1) }
    }

    /// Takes note of where a frame has put it.
    pub fn settle(&mut self, offset: Offset) {
        (self.offset, self.pan) = (Some(offset), (0, 0));
    }
}
