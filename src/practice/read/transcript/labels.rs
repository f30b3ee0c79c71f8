//! Reads what the labels beside a bar say: the name of a rule, side conditions, or both.
//!
//! `(ADD), if 3 = 1 + 2` is read as the rule `ADD` and the condition `3 = 1 + 2`.

use super::names::NameClassifier;
use crate::practice::read::marks::{is_part_name, opens_condition};
use crate::practice::read::vocabulary::same_name;
use crate::syntax::Piece;
use crate::syntax::symbols::in_ascii;

const RELATIONS: &str = "=<>≠≤≥∈∉⊢⇓⇒→⟶≡⊆⊑";
const RELATIONS_IN_ASCII: [&str; 6] = ["renamed", " fresh", " in ", " notin ", "|-", " -> "];
/// The bytes that a rule's name may take, with its brackets.
const LONGEST_NAME: usize = 80;

/// The text on one side of a bar.
#[derive(Clone)]
pub struct BarLabel {
    pub line: usize,
    pub text: String,
}

/// One of the things that a label says.
pub enum LabelStatement {
    Rule(String),
    /// A word that stands for a rule, though no rule has that name.
    UnknownRule(String),
    Condition(String),
    /// Text that is no name and has no sign of a relation.
    Remark(String),
}

/// All that the labels of one bar say.
pub struct BarJustification {
    /// The name of the bar's one rule. Different names are joined into a name that no rule has, so
    /// that the bar is marked wrong.
    pub rule: Option<String>,
    pub conditions: Vec<BarLabel>,
    /// Text that is neither a name nor a condition. It must not be passed over, as it may claim
    /// something.
    pub unread: Option<BarLabel>,
}

impl BarJustification {
    pub fn of(labels: &[BarLabel], names: &NameClassifier) -> BarJustification {
        let said = Vec::from_iter(labels.iter().flat_map(|label| {
            statements(&label.text, names).into_iter().map(|statement| (label.line, statement))
        }));
        let has_rule =
            said.iter().any(|(_, statement)| matches!(statement, LabelStatement::Rule(_)));
        let mut rules = Vec::new();
        let mut conditions = Vec::new();
        let mut unread = None;
        for (line, statement) in said {
            match statement {
                LabelStatement::UnknownRule(text) if has_rule && is_plain_word(&text) => {
                    unread = Some(BarLabel { line, text })
                }
                LabelStatement::Rule(name) | LabelStatement::UnknownRule(name) => {
                    let is_repeated =
                        |earlier: &String| same_name(&in_ascii(earlier), &in_ascii(&name));
                    if !rules.iter().any(is_repeated) {
                        rules.push(name);
                    }
                }
                // A declared grammar may have conditions in words, and its grammar decides.
                LabelStatement::Remark(text)
                    if names.rules.has_transitions() && !text.contains('(') =>
                {
                    unread = Some(BarLabel { line, text })
                }
                LabelStatement::Condition(text) | LabelStatement::Remark(text) => {
                    conditions.push(BarLabel { line, text })
                }
            }
        }
        let rule = if rules.len() > 1 {
            Some(Vec::from_iter(rules.iter().map(|name| name.to_uppercase())).join("-and-"))
        } else {
            rules.pop()
        };
        BarJustification { rule, conditions, unread }
    }
}

/// What `text` says. A tag such as `(1)` says nothing.
pub fn statements(text: &str, names: &NameClassifier) -> Vec<LabelStatement> {
    let text = text.trim().trim_matches([',', ';', ' ']).trim_end_matches(['.', ':', ' ']);
    if let Some(rules) = rules_in(text, names) {
        return rules;
    }
    if text.is_empty() || is_tag(text) {
        return Vec::new();
    }
    let inside = unbracketed(text);
    if let Some(rules) = rules_in(inside, names) {
        return rules;
    }
    let (name, rest) = match leading_name(inside, names).or_else(|| trailing_name(inside, names)) {
        Some((name, rest)) => (Some(name), rest),
        None => (None, inside),
    };
    let rest = rest.trim_matches([',', ';', ':', ' ']);
    let others = match rules_in(rest, names) {
        Some(rules) => rules,
        None if is_tag(rest) => Vec::new(),
        None => conditions_in(unbracketed(rest), names),
    };
    name.into_iter().chain(others).collect()
}

/// Whether `text` has the sign of a relation outside its brackets.
pub fn has_relation(text: &str) -> bool {
    let is_sign =
        |(at, c): (usize, char)| RELATIONS.contains(c) && (c != '>' || !text[..at].ends_with('-'));
    Piece::whole(text).outermost().any(is_sign)
        || RELATIONS_IN_ASCII.iter().any(|sign| text.contains(sign))
}

/// The rules that `text` names, if it does nothing else. `T App` and `T_App` spell `T-APP`.
fn rules_in(text: &str, names: &NameClassifier) -> Option<Vec<LabelStatement>> {
    let words = names.listed_words(text);
    if let Some(rule) = rule_called(&words.concat(), names) {
        return Some(vec![LabelStatement::Rule(rule)]);
    }
    if ["?", "no rule"].contains(&text) {
        return Some(vec![LabelStatement::Rule(text.into())]);
    }
    let rules = words.iter().map(|word| rule_called(word, names).map(LabelStatement::Rule));
    if words.is_empty() { None } else { rules.collect() }
}

/// The name of the rule that `word` spells, exactly or but for hyphens and angle brackets.
fn rule_called(word: &str, names: &NameClassifier) -> Option<String> {
    if names.is_rule(word) {
        return Some(word.into());
    }
    let word = word
        .strip_prefix(['⟨', '<'])
        .and_then(|rest| rest.strip_suffix(['⟩', '>']))
        .unwrap_or(word);
    let mut all = names.rules.all().map(|rule| &rule.schema.name);
    all.find(|name| !word.is_empty() && normalised_name(name) == normalised_name(word)).cloned()
}

fn normalised_name(name: &str) -> String {
    name.to_lowercase().replace([' ', '-', '_', '–', '−'], "")
}

fn is_plain_word(text: &str) -> bool {
    text.chars().all(char::is_lowercase)
}

/// Whether `text` only numbers the bar, as `(1)`, `(a)`, `(*)`, `2.` and `Step 3` do.
fn is_tag(text: &str) -> bool {
    let inside = unbracketed(text);
    let number = inside.strip_prefix("Step ").unwrap_or(inside);
    let is_mark = |c: char| c.is_ascii_digit() || "*∗⋆†‡".contains(c);
    let is_letter = inside != text && inside.len() == 1 && is_plain_word(inside);
    is_letter || number.chars().all(is_mark)
}

/// `text` without the brackets that enclose all of it.
pub fn unbracketed(mut text: &str) -> &str {
    while let Some(inside) = text.strip_prefix(['(', '[']).and_then(|t| t.strip_suffix([')', ']']))
        && Piece::whole(text).outermost().count() == 1
    {
        text = inside.trim();
    }
    text
}

/// The name that `text` starts with, and the rest. The `true` of `true = 1 < 2` is no name.
fn leading_name<'t>(text: &'t str, names: &NameClassifier) -> Option<(LabelStatement, &'t str)> {
    let ends = Piece::whole(text).outermost().take_while(|(at, _)| *at <= LONGEST_NAME);
    let ends = ends.filter(|&(at, c)| " ,;:([".contains(c) || text[..at].ends_with([')', ']']));
    let splits = Vec::from_iter(ends.map(|(at, _)| text.split_at(at)));
    let name = |&(first, rest): &(&'t str, &'t str)| {
        let is_set_off = unbracketed(first) != first
            || rest.starts_with([',', ';'])
            || unbracketed(rest.trim()) != rest.trim();
        let starts_formula = |c: char| c.is_alphanumeric() || "([{⟨¬∅-,;".contains(c);
        let is_operand = !rest.trim_start_matches(':').trim_start().starts_with(starts_formula);
        // With a capital, `If` may be the name of a rule.
        let is_word_of_formula = !rest.starts_with([' ', ':'])
            || names.is_term(first)
            || opens_condition(first) && is_plain_word(first);
        if is_operand || is_word_of_formula && !is_set_off {
            return None;
        }
        Some((single_name(first, is_set_off, names)?, rest))
    };
    let mut found = Vec::from_iter(splits.iter().filter_map(name));
    let longest_known = found.iter().rposition(|(name, _)| matches!(name, LabelStatement::Rule(_)));
    if found.is_empty() { None } else { Some(found.swap_remove(longest_known.unwrap_or(0))) }
}

/// The name in `3 = 1 + 2 (ADD)` or `3 = 1 + 2, by ADD`, and what stands before it.
fn trailing_name<'t>(text: &'t str, names: &NameClassifier) -> Option<(LabelStatement, &'t str)> {
    let (at, _) = Piece::whole(text).outermost().filter(|(_, c)| *c == ' ').last()?;
    let rest = text[..at].trim_end();
    let last = &text[at + 1..];
    let rest = rest.strip_suffix(" by").unwrap_or(rest);
    let is_whole = rest.ends_with(|c: char| c.is_alphanumeric() || ")]}⟩∅,;".contains(c));
    if !is_whole || !has_relation(unbracketed(rest)) || names.is_term(unbracketed(last)) {
        return None;
    }
    Some((single_name(last, false, names)?, rest))
}

/// Reads `text` as the name of one rule. A name that no rule has must be capitalised, and must have
/// a hyphen unless it `is_set_off` from the formula by brackets or punctuation.
fn single_name(text: &str, is_set_off: bool, names: &NameClassifier) -> Option<LabelStatement> {
    let word = unbracketed(text.trim());
    if let Some(rule) = rule_called(&names.listed_words(word).concat(), names) {
        return Some(LabelStatement::Rule(rule));
    }
    let is_name = is_capitalised_name(word, names) && (is_set_off || word.contains('-'));
    if is_name { Some(LabelStatement::UnknownRule(word.into())) } else { None }
}

/// Whether `word` is like `T-Foo` or `PLUS`, and is no word of the program or of its language.
pub fn is_capitalised_name(word: &str, names: &NameClassifier) -> bool {
    word.starts_with(|c: char| c.is_ascii_uppercase())
        && word.chars().filter(char::is_ascii_alphabetic).count() > 1
        && word.chars().all(|c| c.is_alphanumeric() || "-_'".contains(c))
        && !names.is_term(word)
        && !is_part_name(word)
}

/// What `text` says, which is the rest of a label once the name of a rule is taken out.
fn conditions_in(text: &str, names: &NameClassifier) -> Vec<LabelStatement> {
    let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
    let has_opener = opens_condition(first) && !rest.starts_with('=');
    let formula = if has_opener { unbracketed(rest.trim()) } else { text };
    if is_condition(formula) {
        let commas = Piece::whole(formula).outermost().filter(|(_, c)| ",;".contains(*c));
        let parts = Piece::whole(formula).split_at(commas.map(|(at, _)| at));
        let parts = Vec::from_iter(parts.iter().map(|part| unbracketed(part.text.trim())));
        let is_list = parts.iter().all(|part| is_condition(part));
        let conditions = if is_list { parts } else { vec![formula] };
        return conditions.into_iter().map(|text| LabelStatement::Condition(text.into())).collect();
    }
    let words = names.listed_words(text);
    let is_name = match words[..] {
        [] => false,
        [word] => !word.contains('('),
        _ => !words.iter().any(|word| word.starts_with(char::is_lowercase) || word.contains('(')),
    };
    if is_name && !has_opener {
        vec![LabelStatement::UnknownRule(words.join("-"))]
    } else {
        vec![LabelStatement::Remark(if formula.is_empty() { text } else { formula }.into())]
    }
}

/// Whether `text` has a relation with something on each side of it, which `→X` has not.
fn is_condition(text: &str) -> bool {
    let is_sign = |c| RELATIONS.contains(c) && !"<>".contains(c);
    has_relation(text) && !text.starts_with(is_sign) && !text.ends_with(is_sign)
}
