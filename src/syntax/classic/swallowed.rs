//! Comments that were probably meant as code.

use super::reader::is_keyword;
use crate::model::{Diagnostic, Source};
use crate::syntax::{Comments, is_letter, tokens};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

/// The keywords that may follow an expression.
const CLOSERS: [&str; 9] = ["do", "then", "else", "od", "fi", "end", "done", "until", "invariant"];

/// The comments of a program. `--` starts one, unless each of them is plainly two minus signs, as
/// in `k -- 1` and `k -- m; skip`.
pub fn comments_of(text: &str) -> Comments {
    let dashes: Vec<_> =
        Comments::Dashed.of(text).filter(|at| text[at.clone()].starts_with("--")).collect();
    if dashes.is_empty() {
        return Comments::Dashed;
    }
    let code = Comments::Dashed.blanked(text);
    let names = tokens(&code).collect();
    let subtracts = |comment: Range<usize>| {
        let before = code[..comment.start].rsplit('\n').next().unwrap_or("");
        let after = &text[comment.start + 2..comment.end];
        let is_code = after.contains(';')
            || !after.contains(char::is_alphabetic)
            || tokens(after).any(|word| CLOSERS.contains(&word));
        is_code && follows_operand(before) && goes_on(before, after, &names)
    };
    if dashes.into_iter().all(subtracts) { Comments::Anywhere } else { Comments::Dashed }
}

/// A warning at each comment that stands between two operands, as in `k # 0` and `k // 2`.
pub fn like_code(comments: Comments, source: &Arc<Source>) -> Vec<Diagnostic> {
    let (text, code) = (&source.text, comments.blanked(&source.text));
    let names = std::cell::LazyCell::new(|| tokens(&code).collect::<FxHashSet<_>>());
    let warning = |comment: Range<usize>| {
        let (sign, hint) = match &text[comment.clone()] {
            own if own.starts_with("//") => ("//", "to divide, write `/`"),
            own if own.starts_with("-- ") => ("--", "to subtract a negation, write `- -`"),
            own if own.starts_with('#') => {
                ("#", "for \"not equal\", write `!=`; a number has no `#`")
            }
            _ => return None,
        };
        let before = &code[source.line_range(comment.start).start..comment.start];
        let after = &text[comment.start + sign.len()..comment.end];
        let is_numeral = sign == "#" && after.starts_with(|c: char| c.is_ascii_digit());
        // Two dashes subtract wherever the comment is placed, if it is not one.
        let is_after = follows_operand(before) || sign == "--" && ends_in_operand(before);
        (is_after && (is_numeral || goes_on(before, after, &names))).then(|| {
            let message =
                format!("`{sign}` starts a comment, so the rest of this line is not read");
            let hint = format!("{hint}. If it is a comment, give it a line of its own");
            source.error(comment, message).hint(hint).warning()
        })
    };
    comments.of(text).filter_map(warning).take(super::MOST_WARNINGS).collect()
}

/// Nobody lines an operator up in a column.
fn follows_operand(code: &str) -> bool {
    !code.ends_with("  ") && !code.ends_with('\t') && ends_in_operand(code)
}

fn is_operand(token: &str) -> bool {
    token.starts_with(is_letter) && !is_keyword(token)
}

/// The bar of a rule ends in a name, which is no operand.
pub(super) fn ends_in_operand(code: &str) -> bool {
    let code = code.trim();
    let word = &code[code.trim_end_matches(is_letter).len()..];
    !code.starts_with("---") && (code.ends_with(')') || is_operand(word))
}

/// Whether a comment reads as the rest of an expression, and not as prose or a remark like `x = 4`.
fn goes_on(code: &str, comment: &str, names: &FxHashSet<&str>) -> bool {
    let comment = Comments::Anywhere.blanked(comment);
    let all: Vec<_> = tokens(&comment).take(100).collect();
    let is_open = code.matches('(').count() > code.matches(')').count();
    let ends = |token: &&str| {
        CLOSERS.contains(token) || [";", "}"].contains(token) || is_open && *token == ")"
    };
    let (own, rest) = all.split_at(all.iter().position(ends).unwrap_or(all.len()));
    let is_value = |token: &&str| {
        let stem = token.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        is_operand(token) && (stem.len() <= 1 || names.contains(token))
    };
    let is_operator =
        |token: &&str| ["+", "-", "−", "*", "/", "%", "mod", "(", ")"].contains(token);
    // Only a condition goes on with a comparison, and a condition has something after it.
    let is_comparison = |token: &&str| {
        !rest.is_empty() && ["=", "<", ">", "!", "&", "|", "and", "or"].contains(token)
    };
    let is_applied =
        own.windows(2).any(|pair| is_value(&pair[0]) && (is_value(&pair[1]) || pair[1] == "("));
    own.iter().any(is_value)
        && own.iter().all(|token| is_value(token) || is_operator(token) || is_comparison(token))
        && !is_applied
}
