//! Reads the `laws` section, and gives each set and multiset its laws.
//!
//! ```text
//! P | Q is associative and commutative, with unit 0
//! ```

use super::Result;
use super::collections::ListKind;
use super::form::FormClass;
use super::lexicon::TextKind;
use super::mixfix::Mixfix;
use super::precedence::{NO_SUCH_FORM, OperandOwner, named};
use super::table::Nonterminal;
use super::words::Passage;
use crate::model::{Errors, Law, Term, Unit};

const HINT: &str = "write `P | Q is associative and commutative, with unit 0`";

impl Mixfix {
    pub(super) fn add_laws(&mut self, lines: &[Passage], errors: &Errors) {
        for form in self.syntax.forms.iter().filter(|form| form.class == FormClass::List) {
            let list = self.list(form.constructor);
            let kind = self.syntax.kind_of(form);
            let law = Law {
                is_idempotent: kind == ListKind::Set,
                ..Law::of_multiset(list.cell(), list.empty)
            };
            if kind != ListKind::Sequence && !self.laws.0.contains(&law) {
                self.laws.0.push(law);
            }
        }
        for line in lines {
            let law = self.add_law(*line);
            errors.recover(law);
        }
    }

    fn add_law(&mut self, line: Passage) -> Result<()> {
        let Some((at, claims)) = line.at_word("is").or_else(|| line.at_word("has")) else {
            return line.refuse("expected `is` in this line of the laws", HINT);
        };
        let written = self.syntax.plain(at, FormClass::Construct)?;
        let Some(&constructor) = named(&written, &self.syntax, &self.analysis).first() else {
            return at.refuse("the language has no such form", NO_SUCH_FORM);
        };
        let forms =
            || self.analysis.constructors[constructor].iter().map(|form| &self.syntax.forms[*form]);
        let sort = self.widest(forms().flat_map(|form| form.places()));
        let holds_itself = |sort: &_| {
            self.analysis
                .forms(*sort)
                .any(|form| self.syntax.forms[form].constructor == constructor)
        };
        let form = &self.syntax.forms[self.analysis.constructors[constructor][0]];
        let is_binary = form.places().count() == 2
            && form.places().all(|sort| holds_itself(&sort))
            && form.built_in.is_none();
        let Some(sort) = sort.filter(|_| is_binary) else {
            return at.refuse(
                "only a form with two places of its own sort can have laws",
                "write a form that this file declares, such as `P | Q`",
            );
        };
        let op = self.op(form);
        let groups_right = self.levels.operand_owner(form, form) == OperandOwner::Right;
        let earlier = self.laws.0.extract_if(.., |law| law.op == op).last();
        let mut law = earlier.unwrap_or(Law {
            op,
            is_associative: false,
            is_commutative: false,
            is_idempotent: false,
            unit: None,
            groups_right,
        });
        let (claims, unit) =
            claims.at_word("unit").map_or((claims, None), |(claims, unit)| (claims, Some(unit)));
        for word in claims.list() {
            match word.text() {
                "associative" => law.is_associative = true,
                "commutative" => law.is_commutative = true,
                "idempotent" => law.is_idempotent = true,
                "with" | "the" => {}
                _ => {
                    return word.refuse(
                        "this is no law",
                        "the laws are `associative`, `commutative`, `idempotent` and `with unit 0`",
                    );
                }
            }
        }
        if let Some(at) = unit {
            let term =
                self.read(at, TextKind::Program, &[Nonterminal::Term(sort)])?.pop().flatten();
            law.unit = term.as_ref().and_then(Unit::of);
            if law.unit.is_none() {
                return at.refuse(
                    "a unit is a constant",
                    "write a keyword or a number, such as `0` or `skip`",
                );
            }
        }
        if law.is_idempotent && law.is_associative && !law.is_commutative {
            return line.refuse(
                "an associative form can be idempotent only if it is commutative too",
                HINT,
            );
        }
        self.forms_with_laws.retain(|form| form.op() != Some(op));
        self.forms_with_laws.push(Term::node(op, written.shown));
        self.laws.0.push(law);
        Ok(())
    }
}
