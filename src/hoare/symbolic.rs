//! Running a command on every store at once, with each loop unrolled a few times.

use super::goals::not;
use super::smt::{Query, Values};
use crate::denotation::counting;
use crate::model::{Name, Op, Term, deep};

/// Past this many bytes of query, a loop is not unrolled further.
const LARGEST_QUERY: usize = 300_000;

/// Variables that no program can spell, which carry the rest of the state.
pub struct Ghosts {
    /// 0 while running, 1 once stuck, 2 after a loop outlasted its unrolling.
    pub fate: Name,
    /// How many numbers are printed, and which stands at one arbitrary place. Two outputs are
    /// equal exactly when the counts are, and the numbers at every place.
    pub count: Name,
    pub number: Name,
    pub place: Name,
    /// How many numbers have been read.
    pub taken: Name,
}

impl Ghosts {
    pub fn new() -> Ghosts {
        let [fate, count, number, place, taken] =
            ["#fate", "#count", "#number", "#place", "#taken"].map(Name::new);
        Ghosts { fate, count, number, place, taken }
    }
}

/// The values after `c`, from the query's inputs, which must include the ghost `place`.
pub fn execute(query: &mut Query, c: &Term, turns: usize) -> Values {
    let ghosts = Ghosts::new();
    let start = [ghosts.fate, ghosts.count, ghosts.number, ghosts.taken]
        .into_iter()
        .fold(query.inputs(), |values, x| values.insert(x, "0".into()));
    Run { query, ghosts, turns }.command(c, start)
}

struct Run<'a> {
    query: &'a mut Query,
    ghosts: Ghosts,
    turns: usize,
}

impl Run<'_> {
    fn command(&mut self, c: &Term, values: Values) -> Values {
        deep(|| match c.view() {
            Some((Op::SEQ, [c0, c1])) => {
                let middle = self.command(c0, values);
                self.command(c1, middle)
            }
            Some((Op::ASSIGN, [x, a])) => {
                let values = self.evaluated(a, values);
                self.query.all_assigned(&values, x, a)
            }
            Some((Op::READ, [Term::Var(x, _)])) => {
                let values = values.insert(*x, self.query.input(&values[&self.ghosts.taken]));
                self.counted(self.ghosts.taken, &values)
            }
            Some((Op::ABORT, _)) => self.doomed("true", 1, &values),
            Some((Op::FOR, [x, first, last, body])) => {
                // A loop is larger than any inside it, so each has a ghost of its own.
                let bound = Name::new(&format!("#last{}", c.size()));
                let values = self.assign(bound, last, values);
                self.command(&counting(x, first, &Term::var(bound), body), values)
            }
            Some((Op::LET, [Term::Var(x, _), a, c])) => {
                let inner = self.assign(*x, a, values.clone());
                let after = self.command(c, inner);
                values
                    .get(x)
                    .map_or_else(|| after.remove(x), |outer| after.insert(*x, outer.clone()))
            }
            Some((Op::PRINT, [a])) => {
                let Ghosts { fate, count, number, place, .. } = self.ghosts;
                let values = self.evaluated(a, values);
                let is_here = format!("(= {} {})", values[&count], values[&place]);
                let printed = self.query.assigned(&values, number, a);
                let printed = self.query.merged(&is_here, &printed, &values);
                let printed = self.counted(count, &printed);
                // A run that is stuck prints no more.
                self.query.merged(&format!("(= {} 0)", values[&fate]), &printed, &values)
            }
            Some((Op::IF, [b, c0, c1])) => {
                let (test, values) = self.test(b, values);
                let (yes, no) = (self.command(c0, values.clone()), self.command(c1, values));
                self.query.merged(&test, &yes, &no)
            }
            Some((Op::WHILE, [b, c])) => self.unrolled(b, c, values, self.turns),
            Some((Op::REPEAT, [c, b])) => {
                let once = self.command(c, values);
                self.unrolled(&not(b), c, once, self.turns)
            }
            _ => values,
        })
    }

    fn unrolled(&mut self, b: &Term, c: &Term, values: Values, turns: usize) -> Values {
        let (test, values) = self.test(b, values);
        let yes = match turns.checked_sub(1).filter(|_| self.query.size() < LARGEST_QUERY) {
            Some(fewer) => {
                let next = self.command(c, values.clone());
                self.unrolled(b, c, next, fewer)
            }
            None => self.doomed("true", 2, &values),
        };
        self.query.merged(&test, &yes, &values)
    }

    fn counted(&mut self, count: Name, values: &Values) -> Values {
        self.query.assigned(values, count, &Term::node(Op::ADD, [Term::var(count), Term::int(1)]))
    }

    fn assign(&mut self, x: Name, a: &Term, values: Values) -> Values {
        let values = self.evaluated(a, values);
        self.query.assigned(&values, x, a)
    }

    fn test(&mut self, b: &Term, values: Values) -> (String, Values) {
        let test = self.query.term(b, &values);
        (self.query.define("Bool", test), self.evaluated(b, values))
    }

    /// Notes each division by zero that evaluating `term` meets.
    fn evaluated(&mut self, term: &Term, values: Values) -> Values {
        deep(|| match term.view() {
            Some((op @ (Op::AND | Op::OR), [left, right])) => {
                let first = self.evaluated(left, values);
                let both = self.evaluated(right, first.clone());
                if both == first {
                    return first;
                }
                let (test, (yes, no)) = (
                    self.query.term(left, &first),
                    if op == Op::AND { (both, first) } else { (first, both) },
                );
                self.query.merged(&test, &yes, &no)
            }
            view => {
                let values =
                    term.args().iter().fold(values, |values, arg| self.evaluated(arg, values));
                let Some((Op::DIV | Op::MOD, [_, divisor])) = view else { return values };
                let is_zero = format!("(= {} 0)", self.query.term(divisor, &values));
                self.doomed(&is_zero, 1, &values)
            }
        })
    }

    /// The first fate is the one that counts.
    fn doomed(&mut self, condition: &str, fate: u8, values: &Values) -> Values {
        let old = &values[&self.ghosts.fate];
        values.insert(
            self.ghosts.fate,
            self.query.define("Int", format!("(ite (and (= {old} 0) {condition}) {fate} {old})")),
        )
    }
}
