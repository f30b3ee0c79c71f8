//! Finds the parts of a line that LaTeX, Typst and HTML set specially: subscripts and superscripts,
//! the label of an arrow, code between backticks, and tokens whose look a rule file gives.

use crate::model::{Notation, OVERBAR, Typesetting, raised};
use crate::syntax::{Role, Text, symbols};

/// How the rule file wants a token set, if it says.
pub fn typesetting(notation: Notation, token: &str, role: Role) -> Option<&'static Typesetting> {
    if !matches!(role, Role::Keyword | Role::Symbol | Role::Arrow) {
        return None;
    }
    notation.tokens?.typesetting.iter().find(|entry| entry.token.as_str() == token)
}

/// Returns `sentence` with the prose between each pair of backticks as [`Role::Code`]. The paired
/// backticks are dropped.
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
            let split = if ticks > 0 { rest.split_once('`') } else { None };
            let word = split.map_or(rest, |(word, _)| word);
            if !word.is_empty() {
                line.push((word, role, mark));
            }
            let Some((_, after)) = split else { break };
            rest = after;
            ticks -= 1;
        }
    }
    line
}

/// A line with an arrow such as `-α->`, taken apart.
pub struct LabelledArrow {
    pub before: Text,
    pub label: Text,
    /// Whether the arrow is written `=α=>`.
    pub is_double: bool,
    pub after: Text,
}

impl LabelledArrow {
    /// Splits `line` at its first labelled arrow, if it has one.
    pub fn of(line: &Text) -> Option<LabelledArrow> {
        let tokens: Vec<_> = line.tokens().collect();
        let is_arrow = |at: &usize| tokens[*at].1 == Role::Arrow;
        let is_shaft = |at: &usize| symbols::is_shaft(tokens[*at].0);
        let shaft = (0..tokens.len()).filter(is_arrow).find(is_shaft)?;
        let head = (shaft + 1..tokens.len()).find(is_arrow)?;
        if is_shaft(&head) {
            return None;
        }
        let [before, label, after] = [0..shaft, shaft + 1..head, head + 1..tokens.len()]
            .map(|part| Text::from_iter(tokens[part].iter().copied()));
        let is_double = tokens[shaft].0.starts_with('=');
        // In `mtype(m, C) = D̄ → C`, the sign is that of an equation.
        let is_equation = tokens[shaft].0 == "=" && !["⇒", "⟹", "=>"].contains(&tokens[head].0);
        (!is_equation).then_some(LabelledArrow { before, label, is_double, after })
    }
}

/// A name such as `e₁′` or `Γ³`, taken apart.
pub struct Scripts<'a> {
    pub stem: &'a str,
    /// The subscript, in ASCII digits.
    pub lower: String,
    /// The superscript, in ASCII digits.
    pub upper: String,
    pub primes: usize,
    pub has_overbar: bool,
}

impl Scripts<'_> {
    pub fn of(name: &str) -> Scripts<'_> {
        let digit = |digits: &str, c: char| {
            char::from_digit(digits.chars().position(|digit| digit == c)? as u32, 10)
        };
        let lower = raised;
        let upper = |c| digit("⁰¹²³⁴⁵⁶⁷⁸⁹", c);
        let unprimed = name.trim_end_matches(['\'', '′']);
        let stem = unprimed.trim_end_matches(|c| lower(c).or(upper(c)).is_some());
        let digits = || unprimed[stem.len()..].chars();
        Scripts {
            stem: stem.strip_suffix(OVERBAR).unwrap_or(stem),
            has_overbar: stem.ends_with(OVERBAR),
            lower: digits().filter_map(lower).collect(),
            upper: digits().filter_map(upper).collect(),
            primes: name[unprimed.len()..].chars().count(),
        }
    }
}
