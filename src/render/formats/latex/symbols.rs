//! Turns a line of tokens into LaTeX. Whatever the user wrote comes out as itself, never as a
//! command.

use crate::model::{Notation, OVERBAR};
use crate::render::formats::scripts::{LabelledArrow, Scripts, typesetting};
use crate::syntax::symbols::latex_command as symbol;
use crate::syntax::{Mark, Role, Text};

/// Writes `line` for text mode. Each run of tokens that are not words goes between `$` signs.
pub fn text(line: &Text, notation: Notation) -> String {
    let mut out = String::new();
    let mut formula = Text::default();
    let flush = |out: &mut String, formula: &mut Text| {
        let whole = std::mem::take(formula);
        let body = whole.trimmed();
        if !body.is_empty() {
            *out += &format!("${}$", math(&body, notation));
        }
        if body.width() < whole.width() {
            out.push(' ');
        }
    };
    for (token, role, mark) in line.tokens() {
        let is_word = matches!(role, Role::Prose | Role::Code | Role::Label | Role::Blank);
        if is_word || formula.is_empty() && (role == Role::Space || token == ",") {
            flush(&mut out, &mut formula);
            out += &word(token, role);
        } else {
            formula.push((token, role, mark));
        }
    }
    flush(&mut out, &mut formula);
    out
}

fn word(token: &str, role: Role) -> String {
    match role {
        Role::Label => format!("{{\\footnotesize\\textsc{{{}}}}}", escaped(token)),
        Role::Blank => {
            // Dots, as a rule would read as a second bar.
            format!("\\makebox[{}pt]{{\\dotfill}}\\rule{{0pt}}{{20pt}}", token.len() * 6)
        }
        Role::Code => format!("\\texttt{{{}}}", typewriter(token)),
        Role::Space if token.len() > 1 => format!("\\hspace*{{{}pt}}", token.len() * 3),
        _ => escaped(token),
    }
}

/// Writes `line` for math mode. A redex and its result are underlined.
pub fn math(line: &Text, notation: Notation) -> String {
    if let Some(LabelledArrow { before, label, is_double, after }) = LabelledArrow::of(line) {
        let [before, label, after] =
            [before, label, after].map(|part| math(&part.trimmed(), notation));
        return if is_double {
            format!("{before} \\overset{{{label}}}{{\\Longrightarrow}} {after}")
        } else {
            format!("{before} \\xrightarrow{{{label}}} {after}")
        };
    }
    let tokens: Vec<_> = line.tokens().collect();
    let mut out = String::new();
    let mut marked = Mark::None;
    for (index, &(token, role, mark)) in tokens.iter().enumerate() {
        if mark != marked {
            out += if marked == Mark::None { "" } else { "}" };
            out += if mark == Mark::None { "" } else { "\\underline{" };
            marked = mark;
        }
        let before = tokens[..index].last();
        let after = tokens.get(index + 1);
        let custom = typesetting(notation, token, role).and_then(|entry| entry.latex.as_ref());
        let is_sign = matches!(role, Role::Symbol | Role::Arrow);
        if notation.tokens.is_some() && (is_sign || custom.is_some()) {
            out += &declared_sign(token, custom.cloned(), is_spaced(&tokens, index));
            continue;
        }
        out += &match role {
            Role::Space if token == " " && notation.tokens.is_some() => {
                declared_space(&tokens, index).into()
            }
            Role::Space if token == " " => space([before, after].into_iter().flatten()).into(),
            Role::Keyword if token.chars().all(|c| c.is_ascii_alphanumeric()) => {
                format!("\\mathbf{{{token}}}")
            }
            Role::Keyword => format!("\\textbf{{{}}}", escaped(token)),
            Role::Variable | Role::Meta | Role::Function => name(token, role),
            Role::Number if token.starts_with('-') => format!("{{{token}}}"),
            // The `/` of a division has spaces round it, and that of a substitution has none.
            Role::Symbol if token == "/" && matches!(after, Some((_, Role::Space, _))) => {
                "\\mathbin{/} ".into()
            }
            Role::Number | Role::Symbol | Role::Arrow => sign(token),
            _ => format!("\\text{{{}}}", word(token, role)),
        };
    }
    out + if marked == Mark::None { "" } else { "}" }
}

/// Whether the token at `index` is a sign with a space on each side, or at the edge of its line.
fn is_spaced(tokens: &[(&str, Role, Mark)], index: usize) -> bool {
    let sides = [tokens[..index].last(), tokens.get(index + 1)];
    matches!(tokens[index].1, Role::Symbol | Role::Arrow)
        && !"(){}[]⟨⟩⟦⟧,;∅⊥⊤ε□?…✗[·]".contains(tokens[index].0)
        && tokens[index].0 != "??"
        && sides.into_iter().flatten().all(|(_, role, _)| *role == Role::Space)
}

/// Writes a sign of a declared form. `custom` is the LaTeX that the rule file gives for it.
/// The file's spacing says whether a sign is an operator: the `:` of `λx:τ` is not one.
fn declared_sign(token: &str, custom: Option<String>, is_spaced: bool) -> String {
    const OPERATORS: &str = "+-*=<>:|→⇒⊢⇓∧∨×≤≥≠∈∉↦≡";
    let is_operator = token.chars().all(|c| OPERATORS.contains(c)) && custom.is_none();
    let is_single = token.chars().count() == 1 || ["->", ":=", "::=", "::"].contains(&token);
    let sign = custom.unwrap_or_else(|| sign(token));
    if is_spaced {
        if is_operator && is_single { sign } else { format!("\\mathrel{{{}}}", sign.trim_end()) }
    } else if "(){}[]⟨⟩⟦⟧,;.λΛ∀∃∅".contains(token) {
        sign
    } else {
        format!("{{{}}}", sign.trim_end())
    }
}

/// Writes the space at `index` in a declared form. It is forced unless TeX adds one there.
fn declared_space(tokens: &[(&str, Role, Mark)], index: usize) -> &'static str {
    let follows_comma =
        tokens[..index].last().is_some_and(|(token, ..)| [",", ";"].contains(token));
    let mut beside = index.saturating_sub(1)..tokens.len().min(index + 2);
    if index == 0 || follows_comma || beside.any(|at| is_spaced(tokens, at)) { " " } else { "\\ " }
}

/// Writes the space between `neighbours`. TeX adds space around an operator, but not between words.
fn space<'t>(neighbours: impl Iterator<Item = &'t (&'t str, Role, Mark)>) -> &'static str {
    let mut has_word = false;
    let mut has_punctuation = false;
    for &(token, role, _) in neighbours {
        match role {
            Role::Keyword | Role::Prose => has_word = true,
            Role::Symbol | Role::Arrow if "(){}[]⟨⟩⟦⟧⌜⌝!¬∀∃….#⊥".contains(token) =>
                {}
            Role::Symbol | Role::Arrow if ",;-".contains(token) => has_punctuation = true,
            Role::Symbol | Role::Arrow => return " ",
            _ => {}
        }
    }
    if has_punctuation && !has_word { " " } else { "\\ " }
}

fn name(token: &str, role: Role) -> String {
    let Scripts { stem, lower, upper, primes, has_overbar } = Scripts::of(token);
    let mut letters = stem.chars();
    let mut out = match (letters.next(), letters.next()) {
        (Some(_), None) if role == Role::Function => format!("\\mathcal{{{stem}}}"),
        (Some(letter), None) if letter.is_ascii_alphabetic() => stem.into(),
        (Some(letter), None) if symbol(letter).is_some() => {
            sign(stem).trim_end().to_string()
                + if lower.is_empty() && upper.is_empty() && primes == 0 { " " } else { "" }
        }
        _ if stem.chars().all(|c| c.is_ascii_alphanumeric()) => format!("\\mathit{{{stem}}}"),
        _ => format!("\\textit{{{}}}", escaped(stem)),
    };
    if has_overbar {
        out = format!("\\overline{{{}}}", out.trim_end());
    }
    out += &"'".repeat(primes);
    for (sign, digits) in [('^', upper), ('_', lower)] {
        out += &match digits.len() {
            0 => String::new(),
            1 => format!("{sign}{digits}"),
            _ => format!("{sign}{{{digits}}}"),
        };
    }
    out
}

fn sign(token: &str) -> String {
    let command = match token {
        ":=" | "::=" | "::" | "==" => {
            return format!(
                "\\mathrel{{{}}}",
                token.chars().map(|c| format!("{{{c}}}")).collect::<String>()
            );
        }
        "&&" => "\\mathbin{\\&\\&}",
        "||" => "\\mathbin{||}",
        "!" => "{!}",
        "->" => "\\to",
        "[]" => "\\mathbin{[\\,]}",
        "|" => "\\mid",
        "%" => "\\mathbin{\\%}",
        "??" => "{?}{?}",
        _ => {
            let spelled = |c| match (c, symbol(c)) {
                ('{' | '}' | '#', _) => format!("\\{c}"),
                ('~', _) => "\\sim ".into(),
                ('\\', _) => "\\backslash ".into(),
                (_, Some(command)) => format!("{command} "),
                _ if c.is_ascii_digit() || "+-*/=<>()[],;.:".contains(c) => c.into(),
                _ => format!("\\text{{{}}}", escaped(&c.to_string())),
            };
            return token.chars().map(spelled).collect();
        }
    };
    format!("{command} ")
}

/// Escapes `text` for a typewriter font, which has every ASCII character at its ASCII code.
pub fn typewriter(text: &str) -> String {
    if let Some((before, after)) = text.split_once(OVERBAR)
        && let Some((start, _)) = before.char_indices().last()
    {
        let barred = &text[start..text.len() - after.len()];
        return typewriter(&text[..start]) + &escaped(barred) + &typewriter(after);
    }
    let mut out = String::new();
    for c in text.chars() {
        out += &match c {
            ' ' => "\\ ".into(),
            '{' | '}' | '_' | '~' | '^' => format!("\\char`\\{c}{{}}"),
            '<' | '>' | '-' | ',' | '\'' if out.ends_with(c) => format!("\\mbox{{}}{c}"),
            '<' | '>' | '"' | '|' => c.into(),
            _ => escaped(c.encode_utf8(&mut [0; 4])),
        };
    }
    out
}

/// Escapes `text` for text mode, in any font encoding. A character with no command stands as it is,
/// so that LaTeX either has a font for it or names it in an error.
pub fn escaped(text: &str) -> String {
    let mut out = String::new();
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        let command = symbol(c);
        if (command.is_some() || c.is_ascii_alphabetic())
            && characters.next_if_eq(&OVERBAR).is_some()
        {
            let letter = command.map_or(c.to_string(), |command| command.to_string());
            out += &format!("\\ensuremath{{\\overline{{{letter}}}}}");
            continue;
        } else if let Some(command) = command {
            out += &format!("\\ensuremath{{{command}}}");
            continue;
        }
        let lower = Scripts::of(&c.to_string()).lower;
        out += &match c {
            '#' | '%' | '&' | '{' | '}' | '$' => format!("\\{c}"),
            // `\_` draws a rule, which cannot be copied or searched for.
            '_' => "{\\normalfont\\ttfamily\\char`\\_}".into(),
            '\\' => "\\textbackslash{}".into(),
            '<' | '>' | '|' => format!("\\ensuremath{{{c}}}"),
            '~' | '^' => format!("\\{c}{{}}"),
            '`' => "\\textasciigrave{}".into(),
            // Under LuaLaTeX with T1, the letter itself comes out as SS.
            'ß' => "\\ss{}".into(),
            '"' => "\\texttt{\"}".into(),
            '[' | ']' => format!("{{{c}}}"),
            // An empty group would not stop LuaLaTeX from joining the two.
            '-' | '\'' | ',' if out.ends_with(c) => format!("\\mbox{{}}{c}"),
            ' '..='~' => c.into(),
            _ if !lower.is_empty() => format!("\\textsubscript{{{lower}}}"),
            // TeX's first encoding lacks these, and Unicode fonts are not to be given up for T1.
            _ if "ÐðÞþĄąĘęĮįŲųĐđŊŋ«»‹›„‚".contains(c) => {
                let encoding = "\\ifdefined\\Umathchar TU\\else T1\\fi";
                format!("{{\\fontencoding{{{encoding}}}\\selectfont {c}}}")
            }
            // It stands for bytes in a comment that could not be decoded.
            char::REPLACEMENT_CHARACTER => "?".into(),
            _ => c.into(),
        };
    }
    out
}
