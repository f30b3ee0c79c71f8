//! Telling the name of a rule from a word of a term.

use crate::model::{Configuration, Symbol, Term, variables};
use crate::rules::Rules;
use crate::syntax::is_keyword;
use crate::syntax::symbols::in_ascii;
use rustc_hash::FxHashSet;

pub struct Names<'a> {
    pub rules: &'a Rules,
    /// In lower case, and also as they are typed.
    of_rules: FxHashSet<String>,
    /// Its variables and keywords.
    of_program: FxHashSet<&'static str>,
}

impl<'a> Names<'a> {
    pub fn new(rules: &'a Rules, start: &Configuration) -> Names<'a> {
        let spellings = |name: &String| [name.to_lowercase(), in_ascii(name).to_lowercase()];
        let of_rules = rules.all().flat_map(|rule| spellings(&rule.schema.name)).collect();
        let ops = start.parts().flat_map(Term::subterms).filter_map(Term::op);
        let keywords =
            ops.flat_map(|op| op.operator().template).filter_map(|symbol| match symbol {
                Symbol::Keyword(word) => Some(*word),
                _ => None,
            });
        let names = start.parts().flat_map(variables).map(|x| x.as_str());
        let of_program = names.chain(keywords).collect();
        Names { rules, of_rules, of_program }
    }

    pub fn is_rule(&self, word: &str) -> bool {
        self.of_rules.contains(&word.to_lowercase())
    }

    /// Whether a term may have this word. In capitals, a classic keyword is rather a rule.
    pub fn is_term(&self, word: &str) -> bool {
        self.of_program.contains(word.trim_end_matches('\''))
            || self.rules.notation.defined.get(word).is_some()
            || match &self.rules.declared {
                Some(declared) => declared.mixfix.has_token(word),
                None => is_keyword(word) && word != word.to_uppercase(),
            }
    }

    /// Those of its declared forms of judgement.
    fn templates(&self) -> impl Iterator<Item = &'static [Symbol]> {
        let layouts =
            self.rules.sections().filter_map(|own| self.rules.notation.layout(own.relation));
        layouts.map(|own| own.op.operator().template)
    }

    /// Whether a judgement was broken before this row. A turnstile may well begin one.
    pub fn starts_with_arrow(&self, row: &str) -> bool {
        self.templates().flatten().any(|symbol| match *symbol {
            Symbol::Arrow(unicode, ascii) if unicode != "⊢" => {
                [unicode, ascii].contains(&row.split(' ').next().unwrap_or(row))
            }
            _ => false,
        })
    }

    /// Whether both have all the signs and words of one form of judgement.
    pub fn have_one_form(&self, a: &str, b: &str) -> bool {
        let has = |text: &str, symbol: &Symbol| match *symbol {
            Symbol::Keyword(word) => text.contains(word),
            Symbol::Sign(unicode, ascii) | Symbol::Arrow(unicode, ascii) => {
                text.contains(unicode) || text.contains(ascii)
            }
            _ => true,
        };
        self.templates().any(|own| own.iter().all(|symbol| has(a, symbol) && has(b, symbol)))
    }

    /// The words of `(by A, B)`, `[A]` or `A and B`.
    pub fn listed<'t>(&self, text: &'t str) -> Vec<&'t str> {
        let text = text.trim();
        let inside =
            text.strip_prefix(['(', '[', '{']).and_then(|own| own.strip_suffix([')', ']', '}']));
        let text = inside.unwrap_or(text).trim();
        if self.is_rule(text) {
            return vec![text];
        }
        let words = text.split([',', ';', ' ']).flat_map(|word| match self.is_rule(word) {
            true => vec![word],
            false => word.split('/').collect(),
        });
        words.filter(|word| !["", "by", "via", "rule", "and", "then", "+"].contains(word)).collect()
    }

    /// The rules that `text` names, if it does nothing else.
    pub fn cited(&self, text: &str) -> Option<String> {
        let words = self.listed(text);
        (!words.is_empty() && words.iter().all(|word| self.is_rule(word))).then(|| words.join(", "))
    }

    /// Likewise, at a place that is for names alone, where a name that no rule has is still one.
    pub fn meant(&self, text: &str) -> Option<String> {
        let is_name = |word: &&str| {
            let is_capitalised = word.starts_with(char::is_uppercase) && word.len() > 1;
            self.is_rule(word)
                || is_capitalised && !self.is_term(word) && !word.contains(['=', '(', ':'])
        };
        let words = self.listed(text);
        (!words.is_empty() && words.iter().all(is_name)).then(|| words.join(", "))
    }
}
