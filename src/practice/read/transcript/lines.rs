//! The lines of a transcript, and those that keep their role in any form of answer.

use crate::practice::read::answer::Heading;
use crate::practice::read::marks::part_heading;
use crate::practice::read::verdict::is_verdict;

/// Each with its line in the user's file.
pub type Lines = Vec<(usize, String)>;

/// Whether its first word is `where`.
pub fn opens_legend(line: &str) -> bool {
    line.split_whitespace().next() == Some("where")
}

/// Whether a line is of those that stand between trees, and in none.
pub fn is_beside_trees(line: &str) -> bool {
    let line = line.trim();
    line.is_empty()
        || opens_legend(line)
        || is_verdict(line)
        || Heading::is_in(line)
        || part_heading(line).is_some()
}

/// Drops the full stop after the last line of an answer.
pub fn end_sentence(line: &mut String) {
    if line.ends_with('.') && !line.ends_with("..") {
        line.pop();
    }
}
