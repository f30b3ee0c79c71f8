//! Functions that are defined by name: at the top of a file, or by `let rec`.

use super::course::{Item, Items};
use super::position::Position;
use super::program::Program;
use super::reader::{Phrase, Reader, Result, nest_right};
use super::reading::Naming;
use crate::model::{Binders, Limit, Name, Op, Span, Term, deep, limits, plural, variables};
use rustc_hash::{FxHashMap, FxHashSet};

impl<'a> Reader<'a> {
    /// The term of a file, with what its names are defined to be in their places.
    pub fn definitions(mut self, items: &Items, position: Position) -> Result<Program> {
        let (code, mut values, mut terms) = (self.code, FxHashMap::default(), Vec::new());
        for item in &items.all {
            self.code = code.cut(item.body.clone());
            let Some(definition) = &item.definition else {
                let term = self.whole(position)?;
                terms.push(Phrase {
                    term: self.expanded(&term, &values, items)?,
                    span: term.span(),
                });
                continue;
            };
            let name = self.binder(definition.name.clone().into());
            let x = name.as_var().expect("a program has no metavariables");
            let value = self.value(item, &name, values.contains_key(&x))?;
            let value = self.expanded(&value, &values, items)?;
            self.habits.define(x, &value);
            values.insert(x, value);
        }
        let main = values.remove(&Name::new("main")).map(Phrase::leaf);
        let term = self.chosen(terms).or(main).ok_or_else(|| {
            let last = &items.all[items.all.len() - 1];
            let name = last.definition.iter().map(|own| &self.source.text[own.name.clone()]);
            let hint =
                format!("add a line with the term to run, such as `{}`", String::from_iter(name));
            let end = last.bytes.end;
            self.source.error(end..end, "this file defines names, and has no term").hint(hint)
        })?;
        Ok(self.into_program(term.term, None))
    }

    /// A function that calls itself is recursive, unless the name `is_taken` by an earlier one.
    fn value(&mut self, item: &Item, name: &Term, is_taken: bool) -> Result<Term> {
        let parameters = item.definition.iter().flat_map(|own| &own.parameters);
        let parameters = parameters.map(|own| self.binder(own.clone().into())).collect();
        let body = Phrase::leaf(self.whole(Position::Expression)?);
        let value = function(parameters, body);
        let calls_itself =
            name.as_var().is_some_and(|x| Binders::classic().is_free(&value.term, x));
        Ok(match calls_itself && !is_taken && value.term.op() == Some(Op::FUN) {
            true => self.recursive(name, value, name.span()).term,
            false => value.term,
        })
    }

    fn expanded(&self, term: &Term, values: &FxHashMap<Name, Term>, items: &Items) -> Result<Term> {
        let binders = Binders::classic();
        let mut names = Vec::from_iter(binders.free_variables(term));
        names.retain(|x| items.defined.contains(x.as_str()));
        names.sort();
        names.into_iter().try_fold(term.clone(), |whole, x| {
            let at = term
                .subterms()
                .find(|part| part.as_var() == Some(x))
                .map_or(term.span(), Term::span);
            let Some(value) = values.get(&x) else {
                return self.error(
                    at,
                    format!("`{x}` is used before it is defined"),
                    "define it further up",
                );
            };
            let whole = binders.substitute(&whole, value, x).0;
            if whole.size() > limits::TERM_NODES {
                return self.error(at, Limit::TermNodes.to_string(), "use smaller definitions");
            } else if binders.is_free(&whole, x) {
                let message = format!("`{x}` is defined above, so it cannot be assigned to");
                return self.error(at, message, "give the variable another name");
            }
            Ok(whole)
        })
    }

    /// Commands run one after another. Of several expressions only the last can be the program.
    fn chosen(&mut self, mut terms: Vec<Phrase>) -> Option<Phrase> {
        if terms.len() > 1 && terms.iter().all(|own| own.term.op().is_some_and(Op::is_command)) {
            return Some(nest_right(Op::SEQ, terms));
        }
        let last = terms.pop()?;
        if !terms.is_empty() {
            let message = format!(
                "only this last term is run, and not the {} above",
                plural(terms.len(), "term")
            );
            let warning = self.source.error(last.span, message).hint("keep the one that you want");
            self.note(warning.usage("for one result a line, use `run --each-line`"));
        }
        Some(last)
    }

    /// `fix (fun name -> value)`, by the combinator that also works under call by value.
    pub fn recursive(&mut self, name: &Term, value: Phrase, at: Span) -> Phrase {
        let node = |op, args: [&Term; 2]| Phrase::node(op, args.map(Term::clone), at).term;
        let [f, x, v] = ["f", "x", "v"].map(|own| Term::Var(Name::new(own), at));
        let again = node(Op::FUN, [&v, &node(Op::APP, [&node(Op::APP, [&x, &x]), &v])]);
        let half = node(Op::FUN, [&x, &node(Op::APP, [&f, &again])]);
        let fix = node(Op::FUN, [&f, &node(Op::APP, [&half, &half])]);
        self.habits.define(Name::new("fix"), &fix);
        let span = value.span;
        Phrase::node(Op::APP, [fix, function(vec![name.clone()], value).term], span)
    }

    /// Warns of a free name such as `pq` in `λp. λq. pq`, or `p` in `λpq. p`.
    pub fn warn_of_letters(&mut self, program: &Term) {
        if !(self.reading.has)(Op::FUN) || self.reading.naming == Naming::Letters {
            return;
        }
        if let Some(name) = spelt_from_bound(program, &mut Vec::new(), &mut 0) {
            let message = format!(
                "`{}` is a free name, and not the letters that it is made of",
                self.text(name)
            );
            let warning = self.source.error(name, message).hint("put a space between two names");
            self.note(warning.usage("put a space between two names, or use --letters"));
        }
    }
}

/// `fun x y -> body`
pub fn function(parameters: Vec<Term>, body: Phrase) -> Phrase {
    parameters.into_iter().rfold(body, |body, x| {
        let span = x.span().to(body.span);
        Phrase::node(Op::FUN, [x, body.term], span)
    })
}

/// The first such name. `around` has each name in scope with that scope, and `work` counts looks.
fn spelt_from_bound<'t>(
    term: &'t Term,
    around: &mut Vec<(Name, &'t Term)>,
    work: &mut usize,
) -> Option<Span> {
    const MOST_WORK: usize = 1_000_000;
    *work += 1 + around.len();
    match (term, term.view()) {
        _ if *work > MOST_WORK => None,
        (Term::Var(x, at), _) if around.iter().all(|(own, _)| own != x) => {
            let is_unused = |(own, scope): &&(Name, &Term)| {
                scope.size() < 500 && !variables(scope).contains(own)
            };
            let is_letter = |(own, _): &&(Name, &Term)| own.as_str().chars().count() == 1;
            // A longer name that is used as a whole is no list of letters.
            let lists = around.iter().filter(|own| is_letter(own) || is_unused(own));
            let letters: FxHashSet<_> = lists.flat_map(|(own, _)| own.as_str().chars()).collect();
            let hides = |own: &(Name, &Term)| {
                is_letter(&own) && is_unused(&own) && x.as_str().contains(own.0.as_str())
            };
            let is_pair = x.as_str().len() == 2 && x.as_str().chars().all(char::is_alphabetic);
            (x.as_str().chars().all(|c| letters.contains(&c))
                || is_pair && around.iter().any(hides))
            .then_some(*at)
        }
        (_, Some((Op::FUN | Op::LET, [Term::Var(x, _), values @ .., body]))) => {
            let outside =
                values.iter().find_map(|own| deep(|| spelt_from_bound(own, around, work)));
            around.push((*x, body));
            let inside = outside.or_else(|| deep(|| spelt_from_bound(body, around, work)));
            around.pop();
            inside
        }
        _ => term.args().iter().find_map(|arg| deep(|| spelt_from_bound(arg, around, work))),
    }
}
