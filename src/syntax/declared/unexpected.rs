//! Tells the user where a text stops making sense, and what could have come there.

use super::form::{DeclaredForm, FormClass};
use super::lexer::{Lexeme, Lexer};
use super::lexicon::{Terminal, TextKind};
use super::productions::{DeclaredAlternative, Syntax};
use super::words::{Passage, word_length};
use crate::model::{Diagnostic, Family, Name, Sort, Term};
use crate::syntax::symbols::{is_closing, is_opening};

const MOST_LISTED: usize = 16;
/// The form that an error is in is looked for among so many tokens before it.
const LEXEMES_SEARCHED: usize = 200;

/// The error for `lexemes`, which end with the one that does not fit. One of `wanted` would fit
/// there.
pub fn unexpected(
    lexer: Lexer,
    passage: Passage,
    lexemes: &[Lexeme],
    wanted: &[Terminal],
) -> Diagnostic {
    let (found, before) = lexemes.split_last().expect("a text ends in a lexeme");
    let source = passage.source;
    let text = &source.text[found.range.clone()];
    let expected = described_terminals(lexer, wanted);
    let (what, hint) = if found.terminals.contains(&Terminal::End) {
        let never_closed = |(line, open)| format!("the `{open}` on line {line} is never closed");
        ("the text ends".to_string(), unclosed(passage, before).map(never_closed))
    } else {
        let shown: String = text.chars().take(40).collect();
        (format!("found `{shown}`"), hint(lexer, text, found, wanted))
    };
    let hint =
        not_a_list(lexer, passage).or(hint).or_else(|| form_under_way(lexer, before, wanted));
    let error = source.error(found.range.clone(), format!("expected {expected}, but {what}"));
    let general = if lexer.syntax.is_extension && lexer.dialect == TextKind::Program {
        "beside a new form, only the commonest spellings are read: write each construct as \
         `premise rules` shows it"
    } else {
        "compare it with the forms under `syntax`, and each `form` line"
    };
    error.hint(hint.unwrap_or(general.into()))
}

/// A hint that shows the form which the lexemes `before` the error have started and not finished.
fn form_under_way(lexer: Lexer, before: &[Lexeme], wanted: &[Terminal]) -> Option<String> {
    let forms = || lexer.syntax.forms.iter().filter(|form| form.class != FormClass::List);
    let tokens =
        |form: &DeclaredForm| form.skeleton().flatten().map(Terminal::Token).collect::<Vec<_>>();
    let goes_on = |form: &&DeclaredForm, lexeme: &Lexeme| {
        tokens(form)
            .windows(2)
            .any(|two| lexeme.terminals.contains(&two[0]) && wanted.contains(&two[1]))
    };
    let is_typed = |token: &Terminal| before.iter().any(|lexeme| lexeme.terminals.contains(token));
    let wants_operand = |form: &&DeclaredForm| {
        let Some(last) = before.last() else { return false };
        let tokens = tokens(form);
        let place = tokens.iter().position(|token| last.terminals.contains(token));
        let is_open = form.places().next().is_some() && !wanted.contains(&Terminal::End);
        is_open && place.is_some_and(|place| tokens[..place].iter().all(is_typed))
    };
    let longest = || forms().filter(wants_operand).rev().max_by_key(|form| tokens(form).len());
    let mut recent = before.iter().rev().take(LEXEMES_SEARCHED);
    let form = recent.find_map(|lexeme| forms().find(|form| goes_on(form, lexeme)));
    Some(format!("the form is `{}`", form.or_else(longest)?.written))
}

/// A hint to declare a list. Books often define a context by recursion, `Γ ::= ∅ | Γ, x : τ`, and
/// then look things up in it.
fn not_a_list(lexer: Lexer, passage: Passage) -> Option<String> {
    if lexer.dialect != TextKind::Rule {
        return None;
    }
    let syntax = lexer.syntax;
    let hint_for = |sort: Sort, alternative: &DeclaredAlternative| {
        let name = syntax.name(sort)?;
        let DeclaredAlternative::Form(form) = alternative else { return None };
        let form = &syntax.forms[*form];
        if form.class != FormClass::Construct {
            return None;
        }
        let item = form.written.strip_prefix(name.as_str())?.strip_prefix(',')?.trim();
        let uses =
            [format!("{name}("), format!("{name}["), format!("∈ {name}"), format!("dom({name}")];
        let is_used = uses.iter().any(|usage| passage.text().contains(usage));
        is_used.then(|| format!("that needs a list: declare `{name} ::= {item}, …`"))
    };
    syntax.all().find_map(|sort| {
        syntax.alternatives(sort).iter().find_map(|alternative| hint_for(sort, alternative))
    })
}

/// The terminals in `wanted`, in words: "a name, `(` or the end".
fn described_terminals(lexer: Lexer, wanted: &[Terminal]) -> String {
    let syntax = lexer.syntax;
    let is_worth_listing = |token: Name| {
        lexer.lexicon.is_spelled(token.as_str()) && token.as_str() != "∅" || wanted.len() < 4
    };
    let described = |terminal: &Terminal| match *terminal {
        Terminal::Name(kind) if lexer.dialect != TextKind::Rule => {
            Some(match syntax.prefixes[kind.index()].as_str() {
                "" => (0, "a name".to_string()),
                prefix => (0, format!("a name that begins with `{prefix}`")),
            })
        }
        Terminal::Integer => Some((1, "a number".into())),
        Terminal::Metavariable(sort) => Some((2, format!("`{}`", syntax.name(sort)?))),
        Terminal::Token(token)
            if is_worth_listing(token) || ["=", "≠", "∈", "∉", "]"].contains(&token.as_str()) =>
        {
            Some((if token.as_str().starts_with(is_closing) { 3 } else { 4 }, format!("`{token}`")))
        }
        Terminal::End => Some((5, "the end".into())),
        _ => None,
    };
    let mut all: Vec<_> = wanted.iter().filter_map(described).collect();
    all.sort_by_key(|(rank, _)| *rank);
    let mut words: Vec<_> = all.into_iter().map(|(_, word)| word).collect();
    words.dedup();
    if words.len() > MOST_LISTED {
        let more = format!("one of {} more", words.len() - MOST_LISTED + 1);
        words.splice(MOST_LISTED - 1.., [more]);
    }

    match words.split_last() {
        None => "something else".into(),
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// A hint about the lexeme `found`, which has this `text`, if its mistake is a common one.
fn hint(lexer: Lexer, text: &str, found: &Lexeme, wanted: &[Terminal]) -> Option<String> {
    let syntax = lexer.syntax;
    let is_word = word_length(text) == text.len();
    let wants_name = wanted.iter().any(|terminal| matches!(terminal, Terminal::Name(_)));
    let sort = found.terminals.iter().find_map(|terminal| {
        if let Terminal::Metavariable(sort) = terminal { Some(*sort) } else { None }
    });
    let in_other_case = wanted.iter().find_map(|terminal| match terminal {
        Terminal::Token(token) if token.as_str().eq_ignore_ascii_case(text) => Some(token),
        _ => None,
    });
    let prefixed = found.terminals.iter().find_map(|terminal| match terminal {
        Terminal::Name(kind) => {
            let prefix = syntax.prefixes[kind.index()];
            if prefix.as_str().is_empty() { None } else { Some(prefix) }
        }
        _ => None,
    });
    let family =
        || Family::of(syntax.indexed_name(text).filter(|item| item.length == text.len())?.name);
    Some(match (sort, in_other_case, prefixed) {
        (_, Some(token), _) => format!("keywords are case-sensitive: write `{token}`"),
        (Some(sort), ..)
            if wanted.iter().any(|terminal| matches!(terminal, Terminal::Metavariable(_))) =>
        {
            let name = syntax.name(sort)?;

            match stray_frame(syntax, sort) {
                Some(DeclaredForm { written, .. }) => {
                    format!("`{name}[…]` is no term, as no term has the form `{written}`")
                }
                None => format!("not every `{name}` can stand here"),
            }
        }
        (.., Some(prefix)) if wants_name => {
            format!("a name that begins with `{prefix}` is of another kind; rename it")
        }
        _ if lexer.dialect == TextKind::Rule
            && sort.is_none()
            && !syntax.has_families
            && family().is_some() =>
        {
            let Family(stem) = family().expect("the name is of a family");
            format!(
                "nothing binds the index of `{text}`: write the family out as `{stem}1, …, \
                 {stem}n` in a list of the rule"
            )
        }
        _ if lexer.dialect == TextKind::Rule
            && is_word
            && sort.is_none()
            && !lexer.lexicon.is_spelled(text) =>
        {
            let names = syntax.all().flat_map(|sort: Sort| &syntax.sorts[sort.index()].names);
            let names: Vec<_> = names.map(|name| name.as_str()).collect();
            format!(
                "`{text}` is in no form, and `syntax` declares only the metavariables {}",
                names.join(", ")
            )
        }
        _ if lexer.dialect != TextKind::Rule
            && is_word
            && wants_name
            && lexer.lexicon.is_reserved(text) =>
        {
            format!("`{text}` is a keyword of this language, so it cannot be a name")
        }
        _ if text == "#" => "comments start with `//` here".into(),
        _ if found.terminals.is_empty() => format!("no form of this language has `{text}`"),
        (Some(_), ..) if wanted.contains(&Terminal::End) => {
            "put three spaces between premises".into()
        }
        _ => return None,
    })
}

/// A form of the sort `context` that no other sort has, if that sort has a hole.
fn stray_frame(syntax: &Syntax, context: Sort) -> Option<&DeclaredForm> {
    let forms = |sort: Sort| {
        syntax.alternatives(sort).iter().filter_map(|alternative| match alternative {
            DeclaredAlternative::Form(form) => Some(&syntax.forms[*form]),
            _ => None,
        })
    };
    let is_shared = |frame: &DeclaredForm| {
        let mut others = syntax.all().filter(|sort| *sort != context).flat_map(forms);
        others.any(|form| form.constructor == frame.constructor)
    };
    let has_hole = syntax.alternatives(context).contains(&DeclaredAlternative::Leaf(Term::Hole));
    forms(context).find(|frame| has_hole && !is_shared(frame))
}

/// The last bracket that is still open, with its line.
fn unclosed<'a>(passage: Passage<'a>, lexemes: &[Lexeme]) -> Option<(usize, &'a str)> {
    let mut open = Vec::new();
    for lexeme in lexemes {
        let text = &passage.source.text[lexeme.range.clone()];
        match text.chars().collect::<Vec<_>>()[..] {
            [only] if is_opening(only) => {
                open.push((passage.source.line(lexeme.range.start), text))
            }
            [only] if is_closing(only) => _ = open.pop(),
            _ => {}
        }
    }
    open.pop()
}
