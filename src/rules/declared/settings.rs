//! The `start` and `final` lines. Each is compiled as a function, so it may compute and match as a
//! rule does.

use super::Result;
use super::assembly::Assembly;
use super::language::Start;
use super::outline::Kind;
use super::reading::{self, Phrase, Written};
use crate::model::{
    Half, Judgement, Layout, Part, Path, Purpose, Relation, Side, Sort, Term, Unknown,
};
use crate::rules::Strategy;
use crate::rules::mathematics::metavariables;

/// A line of the file, as an equation from a pattern to a term or to nothing.
type Equation<'p> = (&'p Phrase<'p>, Term, Option<Term>);

impl Assembly<'_> {
    pub fn add_starts(&mut self, index: usize, written: &reading::System) -> Result<()> {
        let (relation, layout) = (self.vocabulary.relations[index].1, self.layouts[index]);
        for line in &written.starts {
            let line = &self.with_unknown_results(line, index, written.kind);
            let (program, goal) = self.program_of(line, index, written.kind)?;
            let sort = self.vocabulary.sort_of(&program).expect("the program is a metavariable");
            let store = self.store_of(&goal);
            let function = Some(self.setting("start", index, vec![(line, program, Some(goal))])?);
            self.starts.push(Start { relation, sort, function, store });
        }
        // A configuration is a program as it is, and so is all that a big step is given.
        let is_bare =
            written.name.text() == "big-step" && written.starts.is_empty() && layout.width() == 0;
        let places = Vec::from_iter(self.vocabulary.mixfix.syntax.forms[written.form].places());
        let subject = layout.sides(&places)[0].term;
        if let Some(sort) = subject.filter(|_| is_bare || written.kind == Kind::SmallStep) {
            self.starts.push(Start { relation, sort, function: None, store: None });
        }
        Ok(())
    }

    pub fn add_finals(&mut self, index: usize, lines: &[Phrase]) -> Result<()> {
        if !lines.is_empty() {
            let equations = lines.iter().map(|own| (own, own.term.clone(), None)).collect();
            self.finals = Some(self.setting("final", index, equations)?);
        }
        Ok(())
    }

    fn setting(
        &mut self,
        name: &'static str,
        index: usize,
        lines: Vec<Equation>,
    ) -> Result<Relation> {
        let places = vec![(Half::From, Part::Term), (Half::To, Part::Term)];
        let layout = Layout { op: self.layouts[index].op, places, gives: Vec::new() };
        let relation = Relation::declare(name, Box::leak(Box::new(layout)));
        let compiled = |(line, given, value): Equation| {
            let (from, to) = (Side::new(Some(given), []), Some(Side::new(value, [])));
            let written = Written {
                is_of_family: false,
                name,
                premises: Vec::new(),
                conclusion: line.clone(),
            };
            let ([rule, _], _) =
                self.compiled(&written, Judgement { relation, from, to }, false)?;
            Ok(rule)
        };
        let rules = lines.into_iter().map(compiled).collect::<Result<_>>()?;
        self.systems.push(self.system(relation, Strategy::Setting, rules));
        Ok(relation)
    }

    /// A bare `?` for a result asks for that result, even in a language that has the token `?`.
    fn with_unknown_results<'p>(&self, line: &Phrase<'p>, index: usize, kind: Kind) -> Phrase<'p> {
        if kind == Kind::SmallStep {
            return line.clone();
        }
        let form = self.vocabulary.relations[index].0;
        let sorts = Vec::from_iter(self.vocabulary.mixfix.syntax.forms[form].places());
        let first_unused = line.term.unknowns().map(|unknown| unknown.number + 1).fold(0, u32::max);
        let term = line.term.map_args(|place, arg| {
            let written = arg.span().range().map(|range| &line.at.source.text[range]);
            match (written, self.layouts[index].places[place]) {
                (Some("?"), (Half::To, _)) => Term::Unknown(Unknown {
                    number: first_unused + place as u32,
                    sort: sorts[place],
                }),
                _ => arg.clone(),
            }
        });
        Phrase { term, at: line.at }
    }

    /// The metavariable of a `start` line that is the program, and the line with any other for a
    /// list or a map made empty.
    fn program_of(&self, line: &Phrase, index: usize, kind: Kind) -> Result<(Term, Term)> {
        let given = match kind {
            Kind::SmallStep => vec![line.term.clone()],
            _ => self.layouts[index].sides(line.term.args())[0].parts().cloned().collect(),
        };
        let mut all: Vec<_> = given.iter().flat_map(metavariables).collect();
        all.retain(|own| matches!(own, Term::Meta(..)));
        all.dedup();
        let empty = |term: &Term| {
            let sort =
                self.vocabulary.sort_of(term).filter(|_| all.len() > 1 && all.contains(&term));
            self.vocabulary.mixfix.empty(sort?)
        };
        match all.iter().filter(|own| empty(own).is_none()).collect::<Vec<_>>()[..] {
            [&program] => Ok((program.clone(), filled(&line.term, &empty))),
            _ => line.at.refuse(
                "a `start` line has one metavariable, which is the program",
                "write `start ⊢ e : ?` or `start ⟨e, {}⟩`",
            ),
        }
    }

    /// The place that `--store` fills: the first map, or else the first list that has entries.
    fn store_of(&self, goal: &Term) -> Option<(Path, Sort)> {
        let sorted = |(path, term): (Path, &Term)| {
            let sort = self.widest_collection(term)?;
            let rank = (term.purpose() != Purpose::Map, !self.vocabulary.mixfix.has_entries(sort));
            Some((rank, (path, sort)))
        };
        let all = collections(goal, Path::new()).into_iter().filter_map(sorted);
        all.min_by_key(|(rank, _)| *rank).map(|(_, store)| store)
    }

    fn widest_collection(&self, term: &Term) -> Option<Sort> {
        let (mixfix, sorts) = (self.vocabulary.mixfix, &self.vocabulary.signature.sorts);
        let named = mixfix.syntax.all().filter(|sort| mixfix.syntax.name(*sort).is_some());
        let own = named.filter(|sort| mixfix.empty(*sort).is_some() && sorts.is(term, *sort));
        mixfix.widest(own)
    }
}

/// The outermost lists and maps that have a fixed place, from left to right.
fn collections(term: &Term, path: Path) -> Vec<(Path, &Term)> {
    let inner = |(arg, index)| collections(arg, [&path[..], &[index]].concat());
    match term.purpose() {
        Purpose::Map | Purpose::EmptyList | Purpose::Cell(_) => vec![(path, term)],
        Purpose::Ordinary | Purpose::Configuration => {
            term.args().iter().zip(0..).flat_map(inner).collect()
        }
        _ => Vec::new(),
    }
}

fn filled(term: &Term, value: &dyn Fn(&Term) -> Option<Term>) -> Term {
    value(term).unwrap_or_else(|| term.map_args(|_, arg| filled(arg, value)))
}
