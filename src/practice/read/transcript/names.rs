//! Tells the name of a rule from a word of a term.

use crate::model::{Configuration, TemplateSymbol, Term, variables};
use crate::rules::{Rules, negated};
use crate::syntax::symbols::in_ascii;
use rustc_hash::FxHashSet;

/// Knows which words name the rules of a language, and which may stand in one program's terms.
pub struct NameClassifier<'a> {
    pub rules: &'a Rules,
    /// The rules' names in lower case, both as they are declared and in ASCII.
    rule_names: FxHashSet<String>,
    /// The program's variables and keywords.
    program_words: FxHashSet<&'static str>,
}

impl<'a> NameClassifier<'a> {
    pub fn new(rules: &'a Rules, start: &Configuration) -> NameClassifier<'a> {
        let spellings = |name: &String| [name.to_lowercase(), in_ascii(name).to_lowercase()];
        let rule_names = rules.all().flat_map(|rule| spellings(&rule.schema.name)).collect();
        let ops = start.parts().flat_map(Term::subterms).filter_map(Term::op);
        let keywords =
            ops.flat_map(|op| op.operator().template).filter_map(|symbol| match symbol {
                TemplateSymbol::Keyword(word) => Some(*word),
                _ => None,
            });
        let names = start.parts().chain(&rules.given_value).flat_map(variables).map(|x| x.as_str());
        let program_words = names.chain(keywords).collect();
        NameClassifier { rules, rule_names, program_words }
    }

    /// Whether `text` starts as a negated premise does, in a language that has any.
    pub fn is_denial(&self, text: &str) -> bool {
        let mut lines = self.rules.all().flat_map(|rule| &rule.schema.premises);
        text.starts_with("not ")
            && lines.any(|line| line.parts().into_iter().any(|part| negated(part).is_some()))
    }

    pub fn is_rule(&self, word: &str) -> bool {
        self.rule_names.contains(&word.to_lowercase())
    }

    /// Whether a term may have this word. In capitals, a built-in keyword is rather a rule.
    pub fn is_term(&self, word: &str) -> bool {
        self.program_words.contains(word.trim_end_matches('\''))
            || self.rules.notation.defined.get(word).is_some()
            || self.rules.reader().is_token(word)
    }

    /// The templates of the language's declared forms of judgement.
    fn templates(&self) -> impl Iterator<Item = &'static [TemplateSymbol]> {
        let layouts = self
            .rules
            .sections()
            .filter_map(|section| self.rules.notation.layout(section.relation));
        layouts.map(|layout| layout.op.operator().template)
    }

    /// Whether `row` starts with the arrow of a judgement, and so continues the row before it. A
    /// turnstile does not count, as it may well begin a judgement.
    pub fn starts_with_arrow(&self, row: &str) -> bool {
        self.templates().flatten().any(|symbol| match *symbol {
            TemplateSymbol::Arrow(unicode, ascii) if unicode != "⊢" => {
                [unicode, ascii].contains(&row.split(' ').next().unwrap_or(row))
            }
            _ => false,
        })
    }

    /// Whether the texts `a` and `b` both have all the signs and words of one form of judgement.
    pub fn have_one_form(&self, a: &str, b: &str) -> bool {
        let has = |text: &str, symbol: &TemplateSymbol| match *symbol {
            TemplateSymbol::Keyword(word) => text.contains(word),
            TemplateSymbol::Sign(unicode, ascii) | TemplateSymbol::Arrow(unicode, ascii) => {
                text.contains(unicode) || text.contains(ascii)
            }
            _ => true,
        };
        self.templates()
            .any(|template| template.iter().all(|symbol| has(a, symbol) && has(b, symbol)))
    }

    /// The words of `(by A, B)`, `[A]` or `A and B`.
    pub fn listed_words<'t>(&self, text: &'t str) -> Vec<&'t str> {
        let text = text.trim();
        let inside =
            text.strip_prefix(['(', '[', '{']).and_then(|rest| rest.strip_suffix([')', ']', '}']));
        let text = inside.unwrap_or(text).trim();
        if self.is_rule(text) {
            return vec![text];
        }
        let words = text.split([',', ';', ' ']).flat_map(|word| {
            if self.is_rule(word) { vec![word] } else { word.split('/').collect() }
        });
        words.filter(|word| !["", "by", "via", "rule", "and", "then", "+"].contains(word)).collect()
    }

    /// The rules that `text` names, joined by commas. `None` if it says anything else.
    pub fn cited(&self, text: &str) -> Option<String> {
        let words = self.listed_words(text);
        (!words.is_empty() && words.iter().all(|word| self.is_rule(word))).then(|| words.join(", "))
    }

    /// The names in `text`, joined by commas, where `text` stands at a place for names alone. There
    /// a capitalised word counts as a name even if no rule has it. `None` if it says anything else.
    pub fn cited_or_unknown(&self, text: &str) -> Option<String> {
        let is_name = |word: &&str| {
            let is_capitalised = word.starts_with(char::is_uppercase) && word.len() > 1;
            self.is_rule(word)
                || is_capitalised && !self.is_term(word) && !word.contains(['=', '(', ':'])
        };
        let words = self.listed_words(text);
        (!words.is_empty() && words.iter().all(is_name)).then(|| words.join(", "))
    }
}
