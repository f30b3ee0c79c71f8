//! The side conditions of an outline. They may be left out, but those written must be true.

use super::mistake::{Kind, Mistake};
use crate::model::{
    Above, Derivation, Diagnostic, Name, Op, Source, Span, Store, Term, canonical, deep,
};
use crate::practice::read::entries::Entry;
use crate::practice::read::legend::{Legend, key};
use crate::practice::read::outline::{Node, Outline};
use crate::syntax::{
    Charset, Dialect, Grammar, Piece, Position, Reading, clean, metavariable, parse_store,
};
use rustc_hash::FxHashMap;

type Result<T> = std::result::Result<T, Diagnostic>;

const OPENERS: [&str; 5] = ["since", "if", "where", "because", "as"];
const FAILS: [&str; 2] = ["✗", " (fails)"];

impl Outline<'_> {
    /// The first side condition under `node` that is not one of `instance`.
    pub fn false_condition(&self, node: &Node, instance: &Derivation) -> Result<Option<Mistake>> {
        if node.conditions.is_empty() {
            return Ok(None);
        }
        let (mut holding, mut failing) = (Vec::new(), Vec::new());
        for above in instance.above() {
            match above {
                Above::Condition(condition) => holding.push(condition),
                Above::Failing(condition) => failing.push(condition),
                Above::Premise => {}
            }
        }
        for entry in &node.conditions {
            let (word, rest) = entry.piece().word();
            let is_opened =
                OPENERS.contains(&&*word.text.to_lowercase()) && !rest.text.starts_with('=');
            let piece = if is_opened { rest } else { entry.piece() };
            let (piece, own) = match FAILS.iter().find_map(|mark| piece.text.strip_suffix(mark)) {
                Some(condition) => (piece.before(condition.len()), &failing),
                None => (piece, &holding),
            };
            if !self.legend.states(entry, piece, own)? {
                let (name, line) = (instance.name(), node.line);
                let reason =
                    format!("this is not a side condition of {name} as it is used on line {line}");
                let correction = self.since(&holding, &failing);
                return Ok(Some(Mistake {
                    correction,
                    ..Kind::SideCondition.at(entry.line, reason)
                }));
            }
        }
        Ok(None)
    }

    fn since(&self, holding: &[Term], failing: &[Term]) -> Option<String> {
        let printer = self.tutor.printer;
        let line = |condition| format!("since {}", printer.formula(condition));
        let marked = |condition| line(condition) + printer.charset.pick(" ✗", " (fails)");
        holding
            .iter()
            .map(line)
            .chain(failing.iter().map(marked))
            .reduce(|all, next| all + "; " + &next)
    }
}

impl Legend<'_> {
    /// Whether `piece` states one of these side conditions.
    fn states(&self, entry: &Entry, piece: Piece, conditions: &[Term]) -> Result<bool> {
        if let [old, "renamed", "to", new] = piece.text.split_whitespace().collect::<Vec<_>>()[..] {
            let names = [old, new].map(|name| Term::var(Name::new(name)));
            return Ok(conditions.contains(&Term::node(Op::Renamed, names)));
        }
        // A store that is written out gets a name, so that a rule's grammar can read the rest.
        let (mut text, mut literals, mut rest) = (String::new(), FxHashMap::default(), piece);
        while let Some((open, close)) = rest
            .text
            .find('{')
            .and_then(|open| Some((open, open + rest.text[open..].find('}')? + 1)))
        {
            let name = format!("store_{}_", literals.len());
            text += &format!("{} {name}", &rest.text[..open]);
            literals.insert(name, parse_store(&entry.source, rest.cut(open..close).range())?);
            rest = Piece { text: &rest.text[close..], start: rest.start + close };
        }
        let source = Source::excerpt(&entry.source.name, text + rest.text, entry.line);
        let written = self.words.rules.reading(|reading| {
            let reading =
                Reading { grammar: Grammar::Shared, dialect: Dialect::Rule(None), ..reading };
            reading.term(&source, 0..source.text.len(), Position::Expression)
        })?;
        // The grammar of rules has one spelling of `e₁` and `e1`, which here may be two things.
        let written = respelled(&written, &|_, at| source.text[at.start()..at.end()].into());
        let written = canonical(&self.mathematics(&written, &literals, Place::Value)?);
        // A condition that fails still has the metavariables that it would have bound.
        let printed = |condition| {
            [Charset::Unicode, Charset::Ascii].map(|charset| {
                respelled(condition, &|name, _| clean(&metavariable(name.as_str(), charset)))
            })
        };
        Ok(conditions.iter().flat_map(printed).any(|condition| {
            let condition = self.mathematics(&condition, &literals, Place::Value);
            condition.is_ok_and(|condition| ways_to_say(canonical(&condition)).contains(&written))
        }))
    }

    /// A side condition with its names expanded, in one spelling.
    fn mathematics(
        &self,
        term: &Term,
        literals: &FxHashMap<String, Store>,
        place: Place,
    ) -> Result<Term> {
        let Some((op, args)) = term.view() else {
            let variable = |x: &Name| Term::var(Name::new(&key(x.as_str())));
            return Ok(match term {
                Term::Meta(name, _) => match literals.get(name.as_str()).cloned().map_or_else(
                    || {
                        if place == Place::Store || self.defines(name.as_str()) {
                            self.named_store(name.as_str())
                        } else {
                            Ok(None)
                        }
                    },
                    |store| Ok(Some(store)),
                )? {
                    Some(store) if place != Place::Syntax => Term::Store(store),
                    _ => {
                        match self.value(name.as_str())?.filter(|value| value.as_store().is_none())
                        {
                            Some(value) => self.mathematics(&value, literals, place)?,
                            None => variable(name),
                        }
                    }
                },
                Term::Var(x, _) => variable(x),
                leaf => leaf.clone(),
            });
        };
        let place = |index| match (op, index) {
            _ if place == Place::Syntax => place,
            (Op::App | Op::Lookup | Op::Update, 0) | (Op::Meaning, 2) => Place::Store,
            (Op::Update | Op::App, 1) | (Op::Meaning, 1) | (Op::Subst, _) => Place::Syntax,
            _ => Place::Value,
        };
        let args = args
            .iter()
            .enumerate()
            .map(|(index, arg)| deep(|| self.mathematics(arg, literals, place(index))));
        let args: Vec<_> = args.collect::<Result<_>>()?;
        let op = match op {
            Op::Times => Op::Mul,
            Op::Lookup => Op::App,
            op => op,
        };
        // `-5` is a number, however it came about.
        Ok(match (op, args[..].first().and_then(Term::as_int)) {
            (Op::Neg, Some(n)) => n.negated().map_or_else(|_| term.clone(), Term::int),
            _ => Term::node(op, args),
        })
    }
}

/// An equation may be turned round, and `true = (1 < 2)` is `1 < 2`.
fn ways_to_say(condition: Term) -> Vec<Term> {
    let Some((Op::Eq, [left, right])) = condition.view() else { return vec![condition] };
    let plain = match (left, right) {
        (Term::Bool(true, _), test) | (test, Term::Bool(true, _)) => Some(test.clone()),
        (Term::Bool(false, _), test) | (test, Term::Bool(false, _)) => {
            Some(Term::node(Op::Not, [test.clone()]))
        }
        _ => None,
    };
    let turned = Term::node(Op::Eq, [right.clone(), left.clone()]);
    plain.into_iter().chain([turned, condition.clone()]).collect()
}

fn respelled(term: &Term, spelling: &dyn Fn(Name, Span) -> String) -> Term {
    match term {
        Term::Meta(name, at) => Term::Meta(Name::new(&spelling(*name, *at)), *at),
        _ => term.map_args(|_, arg| respelled(arg, spelling)),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Store,
    /// A piece of program, where `s` is a variable even if a store has that name.
    Syntax,
    Value,
}
