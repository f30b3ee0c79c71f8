//! Reads the `laws` section, and gives each set and multiset its laws.
//!
//! ```text
//! P | Q is associative and commutative, with unit 0
//! new x P is a restriction over P | Q
//! !P is a replication over P | Q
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

const OVER_HINT: &str =
    "write `new x P is a restriction over P | Q` or `!P is a replication over P | Q`";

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
        if let Some((kind, parallel)) = claims.at_word("over") {
            return self.add_law_over(at, kind, parallel);
        }
        let (constructor, shown) = self.form_in_law(at)?;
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
        let mut law = earlier.unwrap_or(Law { groups_right, ..Law::none(op) });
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
        self.forms_with_laws.push(shown);
        self.laws.0.push(law);
        Ok(())
    }

    /// Returns the constructor of the form that `at` names, and the form as it is written there.
    fn form_in_law(&self, at: Passage) -> Result<(usize, Term)> {
        let written = self.syntax.plain(at, FormClass::Construct)?;
        let Some(&constructor) = named(&written, &self.syntax, &self.analysis).first() else {
            return at.refuse("the language has no such form", NO_SUCH_FORM);
        };
        let op = self.op(&self.syntax.forms[self.analysis.constructors[constructor][0]]);
        Ok((constructor, Term::node_at(op, written.shown.into_iter().collect(), at.piece.span())))
    }

    /// Adds the law that the form `at` is a restriction or a replication over `parallel`.
    fn add_law_over(&mut self, at: Passage, kind: Passage, parallel: Passage) -> Result<()> {
        let (constructor, shown) = self.form_in_law(at)?;
        let (_, whole) = self.form_in_law(parallel)?;
        let is_monoid = |law: &Law| law.is_associative && law.is_commutative && law.unit.is_some();
        let Some(place) =
            self.laws.0.iter().position(|law| Some(law.op) == whole.op() && is_monoid(law))
        else {
            return parallel.refuse(
                "this form is not said to be associative and commutative, with a unit",
                &format!("{HINT} on an earlier line"),
            );
        };
        let form = &self.syntax.forms[self.analysis.constructors[constructor][0]];
        let holds_whole = |sort| {
            self.analysis
                .forms(sort)
                .any(|form| Some(self.op(&self.syntax.forms[form])) == whole.op())
        };
        if !form.places().last().is_some_and(holds_whole) {
            return at.refuse(
                format!("the last place of this form cannot hold `{}`", parallel.text()),
                OVER_HINT,
            );
        }
        let law = &mut self.laws.0[place];
        let head = match (kind.text().split_whitespace().last(), shown.args().len()) {
            (Some("restriction"), 2..) => &mut law.restriction,
            (Some("replication"), 1) => &mut law.replication,
            _ => return kind.refuse("this is no law of such a form", OVER_HINT),
        };
        if head.is_some() && *head != shown.op() {
            return at.refuse(
                format!("`{}` has {} already", parallel.text(), kind.text()),
                "give this form its meaning by rules",
            );
        }
        *head = shown.op();
        self.forms_with_laws.retain(|form| form.op() != shown.op());
        self.forms_with_laws.push(shown);
        Ok(())
    }
}
