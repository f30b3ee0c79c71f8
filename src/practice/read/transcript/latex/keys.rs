//! Lists of options, such as `[vcenter, right={ADD}]`.

use super::tokens::{Token, spelled};

/// One entry of a list.
#[derive(Clone)]
pub struct Setting {
    /// Its first byte.
    pub at: usize,
    /// What stands before the first `=`, with single spaces.
    pub key: String,
    /// `None` if it has no `=`.
    pub value: Option<Vec<Token>>,
}

/// The entries that are not blank. A comma or an `=` inside braces separates nothing.
pub fn settings(list: &[Token]) -> Vec<Setting> {
    let setting = |entry: &[Token]| {
        let at = entry.iter().find(|token| !token.is_space())?.at;
        let mut sides = entry.splitn(2, |token| token.is('='));
        let key = Vec::from_iter(spelled(sides.next()?).split_whitespace()).join(" ");
        Some(Setting { at, key, value: sides.next().map(unbraced) })
    };
    list.split(|token| token.is(',')).filter_map(setting).collect()
}

fn unbraced(value: &[Token]) -> Vec<Token> {
    let mut solid = value.iter().filter(|token| !token.is_space());
    match (solid.next(), solid.next()) {
        (Some(only), None) => only.clone().opened(),
        _ => value.to_vec(),
    }
}
