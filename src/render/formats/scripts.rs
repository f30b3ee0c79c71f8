//! What a typesetter raises or lowers, in a name or on an arrow, what it sets as code, and the
//! tokens that a rule file sets itself.

use crate::model::{Notation, Typesetting};
use crate::syntax::{Role, Text, symbols};

/// How the rule file wants a token set, if it says.
pub fn typesetting(notation: Notation, token: &str, role: Role) -> Option<&'static Typesetting> {
    let declared =
        notation.declared.filter(|_| matches!(role, Role::Keyword | Role::Symbol | Role::Arrow))?;
    declared.typesetting.iter().find(|own| own.token.as_str() == token)
}

/// With what stands between backticks as code.
pub fn with_code(sentence: &Text) -> Text {
    let mut ticks = sentence.as_str().matches('`').count() / 2 * 2;
    let mut line = Text::default();
    for (token, role, mark) in sentence.tokens() {
        if role != Role::Prose {
            line.push((token, role, mark));
            continue;
        }
        let mut rest = token;
        loop {
            let role = if ticks % 2 == 1 { Role::Code } else { Role::Prose };
            let split = rest.split_once('`').filter(|_| ticks > 0);
            let word = split.map_or(rest, |(word, _)| word);
            if !word.is_empty() {
                line.push((word, role, mark));
            }
            let Some((_, after)) = split else { break };
            (rest, ticks) = (after, ticks - 1);
        }
    }
    line
}

/// A line with an arrow such as `-α->`, taken apart.
pub struct Labelled {
    pub before: Text,
    pub label: Text,
    pub is_double: bool,
    pub after: Text,
}

impl Labelled {
    pub fn of(line: &Text) -> Option<Labelled> {
        let tokens: Vec<_> = line.tokens().collect();
        let is_arrow = |at: &usize| tokens[*at].1 == Role::Arrow;
        let is_shaft = |at: &usize| symbols::is_shaft(tokens[*at].0);
        let shaft = (0..tokens.len()).filter(is_arrow).find(is_shaft)?;
        let head = (shaft + 1..tokens.len()).find(is_arrow)?;
        let [before, label, after] = [0..shaft, shaft + 1..head, head + 1..tokens.len()]
            .map(|part| Text::from_iter(tokens[part].iter().copied()));
        let is_double = tokens[shaft].0.starts_with('=');
        Some(Labelled { before, label, is_double, after }).filter(|_| !is_shaft(&head))
    }
}

/// `e₁′` or `Γ³`, taken apart.
pub struct Scripts<'a> {
    pub stem: &'a str,
    pub lower: String,
    pub upper: String,
    pub primes: usize,
}

impl Scripts<'_> {
    pub fn of(name: &str) -> Scripts<'_> {
        let digit = |digits: &str, c: char| {
            char::from_digit(digits.chars().position(|own| own == c)? as u32, 10)
        };
        let (lower, upper) = (|c| digit("₀₁₂₃₄₅₆₇₈₉", c), |c| digit("⁰¹²³⁴⁵⁶⁷⁸⁹", c));
        let unprimed = name.trim_end_matches(['\'', '′']);
        let stem = unprimed.trim_end_matches(|c| lower(c).or(upper(c)).is_some());
        let digits = || unprimed[stem.len()..].chars();
        Scripts {
            stem,
            lower: digits().filter_map(lower).collect(),
            upper: digits().filter_map(upper).collect(),
            primes: name[unprimed.len()..].chars().count(),
        }
    }
}
