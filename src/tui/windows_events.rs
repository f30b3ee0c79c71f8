//! Waiting for the next key or click in a Windows console.

use crossterm::event::{self, Event};
use std::io;
use std::time::Duration;

pub struct Events;

impl Events {
    pub fn open() -> io::Result<Events> {
        Ok(Events)
    }

    /// `None` if there was no event within `patience`.
    pub fn next(&mut self, patience: Duration) -> io::Result<Option<Event>> {
        event::poll(patience)?.then(event::read).transpose()
    }
}
