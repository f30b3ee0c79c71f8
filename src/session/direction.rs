//! One place on, or one place back.

use crate::engine::Direction;

/// Stays within `0..=last`.
pub fn clamped(place: usize, direction: Direction, last: usize) -> usize {
    match direction {
        Direction::Forward => (place + 1).min(last),
        Direction::Backward => place.saturating_sub(1),
    }
}

/// Goes round `0..count`.
pub fn cycled(place: usize, direction: Direction, count: usize) -> usize {
    match direction {
        Direction::Forward => (place + 1) % count,
        Direction::Backward => (place + count - 1) % count,
    }
}
