//! Where each claim of an outline stands, by its indentation and by the parts that lines refer to.
//! A claim is known by its index, in the order of the lines.

use rustc_hash::FxHashMap;

/// A message and a hint.
pub type Misplaced = (&'static str, &'static str);

pub const UNDER_NO_OTHER: Misplaced =
    ("this line is under no other", "indent each premise further than its conclusion");

pub enum Place {
    Root,
    PremiseOf(usize),
    /// The root of the part that this claim refers to.
    PartOf(usize),
}

#[derive(Default)]
pub struct Nesting {
    /// The claims that the next entry may stand under.
    ancestors: Vec<Ancestor>,
    /// The claim that refers to each part still to come.
    cited: FxHashMap<String, usize>,
    /// The claim that refers to the part whose heading has just been read.
    awaiting_root: Option<usize>,
}

struct Ancestor {
    indent: usize,
    index: usize,
    cites_part: bool,
}

impl Nesting {
    /// Starts the part of this name.
    pub fn heading(&mut self, name: &str) -> Result<(), Misplaced> {
        let uncited = ("no line above refers to this part", "end one with `see` and its name");
        self.awaiting_root = Some(self.cited.remove(name).ok_or(uncited)?);
        self.ancestors.clear();
        Ok(())
    }

    /// Moves on to an entry with this indentation, and gives the claim that it stands under.
    pub fn enter(&mut self, indent: usize) -> Option<usize> {
        self.ancestors.truncate(self.ancestors.partition_point(|own| own.indent < indent));
        self.ancestors.last().map(|parent| parent.index)
    }

    /// Adds a claim, which may refer to a `part`.
    pub fn place(
        &mut self,
        indent: usize,
        index: usize,
        part: Option<&str>,
    ) -> Result<Place, Misplaced> {
        self.enter(indent);
        let place = match (self.ancestors.last(), self.awaiting_root.take()) {
            (Some(parent), _) if parent.cites_part => {
                let hint = "put the premises in that part, or leave out the `see`";
                return Err(("this is under a line that refers to another part", hint));
            }
            (Some(parent), _) => Place::PremiseOf(parent.index),
            (None, Some(citing)) => Place::PartOf(citing),
            (None, None) if index == 0 => Place::Root,
            (None, None) => return Err(UNDER_NO_OTHER),
        };
        self.cited.extend(part.map(|name| (name.to_string(), index)));
        self.ancestors.push(Ancestor { indent, index, cites_part: part.is_some() });
        Ok(place)
    }
}
