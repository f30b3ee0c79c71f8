//! This module defines the productions of a `syntax` section, and the metavariables that they
//! declare.

use crate::model::{LiteralSort, Name, NameKind, Op, Sort, Span, Term, without_index};
use crate::syntax::declared::stem;
use crate::syntax::{Printer, Role, Text};

/// `n, m ::= …`: a sort, and the metavariables that range over it.
#[derive(Clone, Debug)]
pub struct Production {
    pub names: Vec<Name>,
    pub alternatives: Vec<ProductionAlternative>,
}

/// One of the alternatives after the `::=` of a production.
#[derive(Clone, Debug, PartialEq)]
pub enum ProductionAlternative {
    Variable(NameKind),
    /// The names that begin with this prefix. This alternative is only shown.
    Prefixed(Name),
    Integer,
    Store,
    /// Every term that has no other sort. Only the sort of all terms has this alternative.
    Unsorted,
    Form(Term),
}

impl Production {
    pub fn mentions(&self, op: Op) -> bool {
        self.alternatives.iter().any(|alternative| match alternative {
            ProductionAlternative::Form(form) => form.subterms().any(|part| part.op() == Some(op)),
            _ => false,
        })
    }

    /// The metavariables before the `::=`, such as `n, m`.
    pub fn head(&self, printer: Printer) -> Text {
        let mut line = Text::default();
        for name in &self.names {
            if !line.is_empty() {
                line.put(",", Role::Symbol).space();
            }
            line.append(&printer.term(&Term::Meta(*name, Span::NONE)));
        }
        line
    }

    /// Each alternative as it is shown.
    pub fn forms(&self, printer: Printer) -> Vec<Text> {
        let form = |alternative: &ProductionAlternative| match alternative {
            ProductionAlternative::Variable(_) => Text::prose("variable"),
            ProductionAlternative::Prefixed(prefix) => match LiteralSort::with_prefix(*prefix) {
                Some(sort) => Text::prose(sort.word()),
                None => Text::prose(&format!("variable \"{prefix}\"")),
            },
            ProductionAlternative::Integer => Text::prose("integer"),
            ProductionAlternative::Store => Text::prose("store"),
            ProductionAlternative::Unsorted => Text::prose("anything"),
            ProductionAlternative::Form(form) if printer.notation.tokens.is_some() => {
                let mut quoted = Text::default();
                for (token, role, _) in printer.formula(form).tokens() {
                    match token {
                        "|" => quoted.say("\"|\""),
                        _ => quoted.put(token, role),
                    };
                }
                quoted
            }
            ProductionAlternative::Form(form) => printer.formula(form),
        };
        self.alternatives.iter().map(form).collect()
    }

    pub fn text(&self, printer: Printer) -> String {
        let forms: Vec<_> = self.forms(printer).iter().map(Text::to_string).collect();
        format!("{} ::= {}", self.head(printer), forms.join(" | "))
    }
}

/// The sort that `name` ranges over, if it is a metavariable.
pub fn sort_of(productions: &[Production], name: &str) -> Option<Sort> {
    let declaring = |stem: &str| {
        productions.iter().position(|production| {
            production.names.iter().any(|declared| declared.as_str() == stem)
        })
    };
    let stem = stem(name);
    let index = match declaring(stem) {
        None if stem == "sigma" => declaring("σ"),
        index => index,
    };
    index.map(Sort::of).or_else(|| sort_of(productions, &without_index(name)?))
}

/// The sort that `metavariable` ranges over. Panics if no production declares it.
pub fn declared_sort(productions: &[Production], metavariable: Name) -> Sort {
    sort_of(productions, metavariable.as_str()).expect("a reader refuses undeclared metavariables")
}

/// Whether `name` ranges over this base sort and nothing else.
pub fn ranges_over(productions: &[Production], name: &str, base: ProductionAlternative) -> bool {
    sort_of(productions, name).is_some_and(|sort| productions[sort.index()].alternatives == [base])
}

/// Whether `term` stands for a store.
pub fn is_store(productions: &[Production], term: &Term) -> bool {
    match term {
        Term::Meta(name, _) => {
            ranges_over(productions, name.as_str(), ProductionAlternative::Store)
        }
        Term::Store(_) => true,
        _ => matches!(term.op(), Some(Op::UPDATE | Op::REST | Op::OUTPUT)),
    }
}

/// Whether a leaf stands for an integer.
pub fn is_integer(productions: &[Production], leaf: &Term) -> bool {
    match leaf {
        Term::Meta(name, _) => {
            ranges_over(productions, name.as_str(), ProductionAlternative::Integer)
        }
        _ => leaf.as_int().is_some(),
    }
}
