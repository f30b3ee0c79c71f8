//! This module decides which functions are read in the metalanguage, and reads their `form` lines.
//!
//! A function whose result is a function always is: `form C⟦c⟧ = σ → σ'`. Any other is a form of
//! the declared grammar, unless that cannot read an equation which has a word of the metalanguage.
//! So the `λ` of `CPS⟦x⟧ = λk. k x` builds a term in a language that has one.

use super::grammar::LoadedGrammar;
use super::outline::{Outline, OutlinedSection};
use crate::model::{CallHead, Diagnostic, Errors, Name, Purpose, Sort, Term};
use crate::rules::compile::written::SectionKind;
use crate::syntax::declared::stem;
use crate::syntax::declared::{DeclaredForm, FormClass, Nonterminal, Passage, TextKind};
use crate::syntax::metalanguage::{Cursor, FunctionForm, MetalanguageVocabulary, PrefixForm};
use crate::syntax::{ProductionAlternative, tokens};

type Result<T> = std::result::Result<T, Diagnostic>;

const ARROWS: [&str; 5] = ["→", "->", "⇀", "↪", "⟶"];
const WORDS: [&str; 7] = ["fix", "id", "if", "let", "bottom", "lambda", "o"];
const SIGNS: [char; 5] = ['λ', '\\', '∘', '⊥', '◦'];

/// A `form` line, cut into its parts.
struct FormLine<'a> {
    head: CallHead,
    enclosed: usize,
    parameters: Vec<&'a str>,
    result: Passage<'a>,
}

/// Takes the functions that are read in the metalanguage out of `outline`.
pub fn take_semantic<'a>(outline: &mut Outline<'a>) -> Vec<OutlinedSection<'a>> {
    let mut semantic = Vec::new();
    let mut chosen = names_of(outline, |section| has_higher_order_form(outline, section));
    loop {
        semantic.extend(outline.sections.extract_if(.., |section| {
            section.kind == SectionKind::Function && chosen.contains(&section.name.text())
        }));
        chosen = unreadable(outline, &semantic);
        if chosen.is_empty() {
            return semantic;
        }
    }
}

fn names_of<'a>(
    outline: &Outline<'a>,
    is_chosen: impl Fn(&OutlinedSection) -> bool,
) -> Vec<&'a str> {
    let functions = outline.sections.iter().filter(|section| section.kind == SectionKind::Function);
    functions.filter(|section| is_chosen(section)).map(|section| section.name.text()).collect()
}

/// Whether the result of a function is written as a function, a list, a tuple or a domain's name.
pub fn has_higher_order_form(outline: &Outline, section: &OutlinedSection) -> bool {
    section.form.and_then(|form| FormLine::of(form).ok()).is_some_and(|line| {
        let result = line.result.text();
        let is_bracketed = matches!(line.head, CallHead::Bracketed(_));
        ARROWS.iter().any(|arrow| result.contains(arrow))
            || is_bracketed && !outline.is_metavariable(stem(result))
    })
}

/// The functions with an equation that the declared grammar cannot read, and the metalanguage may.
fn unreadable<'a>(outline: &mut Outline<'a>, semantic: &[OutlinedSection]) -> Vec<&'a str> {
    let called =
        Vec::from_iter(semantic.iter().filter_map(|section| Some(Cursor(section.form?).word())));
    let is_suspect = |equation: Passage| {
        equation.text().contains(SIGNS)
            || tokens(equation.text()).any(|word| WORDS.contains(&word) || called.contains(&word))
    };
    let suspects = names_of(outline, |section| {
        section.form.and_then(|form| FormLine::of(form).ok()).is_some_and(|line| {
            let is_undeclared = |name: &&str| !outline.is_metavariable(stem(name));
            // Nielson and Nielson look a variable up as `s x`.
            let applies = |text: &str| {
                line.parameters.iter().any(|name| text.contains(&format!("= {name} ")))
            };
            section.rules.iter().any(|rule| applies(rule.conclusion.text()))
                || line.parameters.iter().any(is_undeclared)
                || section.rules.iter().any(|rule| is_suspect(rule.conclusion))
        })
    });
    if suspects.is_empty() {
        return suspects;
    }
    let Ok(grammar) = LoadedGrammar::of(&mut outline.clone(), &Errors::default()) else {
        return Vec::new();
    };
    let sections = outline.sections_with_forms().zip(grammar.mixfix.statements());
    let is_unreadable = |(section, form): &(&OutlinedSection, usize)| {
        let read = |equation| {
            grammar.mixfix.parse(equation, TextKind::Rule, &[Nonterminal::Judgement(*form)], None)
        };
        suspects.contains(&section.name.text())
            && section.rules.iter().any(|rule| read(rule.conclusion).is_err())
    };
    sections.filter(is_unreadable).map(|(section, _)| section.name.text()).collect()
}

impl<'a> FormLine<'a> {
    /// Reads `C⟦c⟧ κ = …`, `cond(p, f, g) = …` or `Fact n = …`.
    fn of(form: Passage<'a>) -> Result<FormLine<'a>> {
        let hint = "write a form such as `C⟦c⟧ = σ → σ'` or `cond(p, f, g) = σ → σ'`";
        let mut cursor = Cursor(form);
        let name = Name::new(cursor.take(cursor.word().len()).text());
        let mut parameters = Vec::new();
        let mut head = CallHead::Listed(name);
        if cursor.is_at(&["⟦", "[["]) {
            head = CallHead::Bracketed(name);
            parameters.push(cursor.take_bracketed()?[1].text());
        } else if name.as_str().is_empty() {
            return form.refuse("this form does not start with the function's name", hint);
        } else if cursor.is_at(&["("]) {
            while cursor.eat(&["(", ","]) {
                parameters.push(cursor.take_argument().text());
            }
            cursor.expect(&[")"], hint)?;
        }
        let enclosed = parameters.len();
        while !cursor.eat(&["="]) {
            let is_bracketed = cursor.eat(&["("]);
            let parameter = if is_bracketed {
                cursor.take_enclosed()
            } else {
                cursor.take(cursor.word().len())
            };
            if parameter.text().is_empty() || is_bracketed && !cursor.eat(&[")"]) {
                return cursor.next().refuse("expected a metavariable or `=` here", hint);
            }
            parameters.push(parameter.text());
        }
        Ok(FormLine { head, enclosed, parameters, result: cursor.0 })
    }

    /// The parts of the result between its outermost arrows. All but the last are more parameters.
    fn domains(&self) -> Vec<&'a str> {
        let result = self.result.piece;
        let mut domains = Vec::new();
        let mut start = 0;
        for (at, _) in result.outermost() {
            if let Some(arrow) = ARROWS.iter().find(|arrow| result.text[at..].starts_with(**arrow))
            {
                domains.push(result.cut(start..at).text);
                start = at + arrow.len();
            }
        }
        domains.push(result.after(start).text);
        domains
    }
}

/// How the function of `section` is called.
pub fn function_form(section: &OutlinedSection, grammar: &LoadedGrammar) -> Result<FunctionForm> {
    let line = FormLine::of(section.form.expect("a function of the metalanguage has a form"))?;
    let mut domains = line.domains();
    let result = domains.pop().unwrap_or_default();
    let mut parameters = [line.parameters, domains].concat();
    // In `C⟦c⟧κ = κ'` the result is a continuation, which takes one more argument.
    let is_continuation =
        |name: &str| grammar.sort_of(name).is_none_or(|sort| grammar.is_arrow_sort(sort));
    let is_like_result = |name: &&str| stem(name) == stem(result);
    if is_continuation(result)
        && parameters.iter().any(is_like_result)
        && result.starts_with(['κ', 'k', 'θ', 'c'])
    {
        parameters.push("");
    }
    let parameters = parameters.into_iter().map(|name| grammar.sort_of(name)).collect();
    Ok(FunctionForm { head: line.head, enclosed: line.enclosed, parameters })
}

impl LoadedGrammar {
    /// Whether the sort is declared as an arrow, as in `κ ::= σ → σ'`.
    fn is_arrow_sort(&self, sort: Sort) -> bool {
        let production = &self.written_productions()[sort.index()];
        let is_arrow = |term: &Term| {
            term.op().is_some_and(|op| ARROWS.iter().any(|arrow| op.description().contains(arrow)))
        };
        production.alternatives.iter().all(|alternative| {
            matches!(alternative, ProductionAlternative::Form(form) if is_arrow(form))
        })
    }

    /// What the metalanguage can write under this grammar, where it has these `functions`.
    pub fn vocabulary(&self, functions: Vec<FunctionForm>) -> MetalanguageVocabulary {
        let mixfix = &self.mixfix;
        let declared = mixfix.syntax.forms.iter().filter(|form| {
            matches!(form.class, FormClass::Construct | FormClass::Function(_))
                && !form.is_built_in()
        });
        let prefix = |form: &DeclaredForm| PrefixForm {
            op: mixfix.op(form),
            skeleton: form.skeleton().collect(),
            places: form.places().collect(),
        };
        let mut forms =
            Vec::from_iter(declared.map(prefix).filter(|form| form.skeleton[0].is_some()));
        forms.sort_by_key(|form| std::cmp::Reverse(form.skeleton.len()));
        let word = |text: &str| {
            let is_it = |form: &&PrefixForm| form.skeleton == [Some(Name::new(text))];
            forms.iter().find(is_it).map(|form| Term::node(form.op, []))
        };
        let mut pairs = [["tt", "ff"], ["true", "false"], ["True", "False"]].into_iter();
        let truths = if self.built_in.is_some() {
            None
        } else {
            pairs.find_map(|[yes, no]| Some([word(yes)?, word(no)?]))
        };
        let productions = self.abstract_productions();
        let has_forms = |sort: &Sort| {
            productions[sort.index()].alternatives.iter().any(|alternative| {
                let ProductionAlternative::Form(form) = alternative else { return false };
                form.op().is_some() && form.purpose() != Purpose::Map
            })
        };
        let sorts = productions.iter().flat_map(|production| production.names.first());
        let sorts = sorts.filter_map(|name| self.sort_of(name.as_str()));
        MetalanguageVocabulary {
            plain_sorts: sorts.filter(|sort| !has_forms(sort)).collect(),
            truths: truths.unwrap_or([true, false].map(Term::truth)),
            has_stores: self.built_in.is_some(),
            map: mixfix.syntax.all().filter_map(|sort| mixfix.empty(sort)).find_map(|empty| {
                let heads = mixfix.update_heads(&empty)?;
                (empty.purpose() == Purpose::Map).then_some((empty, heads))
            }),
            functions,
            forms,
        }
    }
}
