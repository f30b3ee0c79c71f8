//! Turns a line of tokens into Typst. The user's words are always inside string literals.

use crate::model::Notation;
use crate::render::formats::scripts::{LabelledArrow, Scripts, typesetting};
use crate::syntax::{Mark, Role, Text};

/// Writes `text` as a string literal.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

/// Writes `line` as a content block: words as strings, and the rest as mathematics.
pub fn content(line: &Text, notation: Notation) -> String {
    format!("[{}]", markup(line, notation))
}

fn markup(line: &Text, notation: Notation) -> String {
    if let Some(LabelledArrow { before, label, is_double, after }) = LabelledArrow::of(line) {
        let label: String =
            label.tokens().map(|(token, role, _)| math(token, role, notation)).collect();
        let [before, after] = [before, after].map(|part| markup(&part, notation));
        let arrow = if is_double { '⇒' } else { '→' };
        let arrow = format!("class(\"normal\", stretch({arrow}, size: #150%)^({label}))");
        // The box makes room for the label, as a line has a fixed top edge.
        return format!("{before}#box(height: 1.35em);${arrow}${after}");
    }
    let mut out = String::new();
    for (mark, tokens) in line.stretches() {
        let is_word = |(_, role): &(&str, Role)| {
            matches!(role, Role::Prose | Role::Code | Role::Label | Role::Blank)
        };
        let is_sentence = tokens.iter().all(|token| is_word(token) || token.1 == Role::Space);
        let body: String = tokens
            .iter()
            .map(
                |&(token, role)| {
                    if is_sentence { word(token, role) } else { math(token, role, notation) }
                },
            )
            .collect();
        out += &if is_sentence {
            body
        } else if mark == Mark::None {
            format!("${}$", body.trim_end())
        } else {
            format!("$underline({})$", body.trim_end())
        };
    }
    out
}

fn word(token: &str, role: Role) -> String {
    match role {
        Role::Label => format!("#premise-label({});", quoted(token)),
        Role::Code => format!("#raw({});", quoted(token)),
        Role::Blank => format!("#premise-blank({}pt);", token.len() * 6),
        Role::Space if token == " " => "#\" \";".into(),
        Role::Space => format!("#h({}pt);", token.len() * 3),
        _ => format!("#{};", quoted(token)),
    }
}

/// Writes `token` for math mode. Every space is explicit, so a line is as wide as the ruler says.
fn math(token: &str, role: Role, notation: Notation) -> String {
    if let Some(custom) = typesetting(notation, token, role).and_then(|entry| entry.typst.as_ref())
    {
        return match custom.trim_end_matches(')').split_once('(') {
            Some((font, word)) => format!("#math.{font}({});", quoted(word)),
            None => format!("#premise-sign(str(sym.{custom}));"),
        };
    }
    match role {
        Role::Keyword => format!("#strong({});", quoted(token)),
        Role::Variable | Role::Meta | Role::Function => name(token, role),
        Role::Space => format!("#h({}pt);", token.len() as f32 * 2.75),
        Role::Number | Role::Symbol | Role::Arrow => {
            let shown = match token {
                "->" => "→",
                "*" => "∗",
                other => other,
            };
            format!("#premise-sign({});", quoted(&shown.replace('-', "−")))
        }
        _ => word(token, role),
    }
}

fn name(token: &str, role: Role) -> String {
    let Scripts { stem, lower, upper, primes, has_overbar } = Scripts::of(token);
    let is_letter = stem.chars().count() == 1
        && stem.chars().all(|c| c.is_ascii_alphabetic() || ('Α'..='ω').contains(&c));
    // Code inside mathematics needs a `;` to end it, unless it is an argument.
    let (stem, end) = match role {
        Role::Function => (format!("cal({stem})"), ""),
        _ if is_letter => (stem.to_string(), ""),
        _ => (format!("#emph({})", quoted(stem)), ";"),
    };
    let (stem, end) = if has_overbar { (format!("overline({stem})"), "") } else { (stem, end) };
    // Letters side by side would be one name.
    let lower = lower.replace('+', " + ").replace('-', " - ");
    let scripts: String = [("b", lower), ("t", upper)]
        .iter()
        .filter(|(_, digits)| !digits.is_empty())
        .map(|(place, digits)| format!(", {place}: {digits}"))
        .collect();
    let name = if scripts.is_empty() { stem + end } else { format!("attach({stem}{scripts})") };
    name + &"'".repeat(primes)
}
