//! Symbolic execution runs a command on every store at once, and gives each variable's final value
//! as a term of an SMT query.
//!
//! As in bounded model checking, each loop is unrolled a fixed number of times and the branches of
//! an `if` are merged (Clarke, Kroening and Lerda, "A Tool for Checking ANSI-C Programs", 2004).
//!
//! ```text
//! if x < 0 then y := 0 - x else y := x
//!
//! t.1 = (< v.x 0)    t.2 = (- 0 v.x)    t.3 = (ite t.1 t.2 v.x)    and y holds t.3
//! ```

use super::goals::not;
use crate::model::{Name, Op, Term, deep};
use crate::validity::{Query, SymbolicStore};

/// Past this many bytes of query, a loop is not unrolled further.
const LARGEST_QUERY: usize = 300_000;

/// The values of the ghost variable `status`.
pub const RUNNING: u8 = 0;
pub const STUCK: u8 = 1;
pub const UNROLLING_EXCEEDED: u8 = 2;

/// Variables that no program can spell, which carry the part of the state that is not the store.
pub struct GhostVariables {
    /// [`RUNNING`], [`STUCK`] or [`UNROLLING_EXCEEDED`].
    pub status: Name,
    /// How many numbers have been printed.
    pub printed_count: Name,
    /// The number that was printed at `output_index`.
    pub printed_number: Name,
    /// A position in the output, which the solver chooses. Two outputs are equal exactly when
    /// their lengths are equal, and their numbers are equal at every choice of this position.
    pub output_index: Name,
    /// How many numbers have been read.
    pub read_count: Name,
}

impl GhostVariables {
    pub fn new() -> GhostVariables {
        GhostVariables {
            status: Name::new("#fate"),
            printed_count: Name::new("#count"),
            printed_number: Name::new("#number"),
            output_index: Name::new("#place"),
            read_count: Name::new("#taken"),
        }
    }
}

/// The symbolic store after `c`, with each loop unrolled `unrollings` times. The run starts from
/// the variables of `query`, which must include the ghost variable `output_index`.
pub fn execute(query: &mut Query, c: &Term, unrollings: usize) -> SymbolicStore {
    let ghosts = GhostVariables::new();
    let start = [ghosts.status, ghosts.printed_count, ghosts.printed_number, ghosts.read_count]
        .into_iter()
        .fold(query.inputs(), |values, x| values.insert(x, "0".into()));
    SymbolicExecutor { query, ghosts, unrollings }.command(c, start)
}

struct SymbolicExecutor<'a> {
    query: &'a mut Query,
    ghosts: GhostVariables,
    unrollings: usize,
}

impl SymbolicExecutor<'_> {
    fn command(&mut self, c: &Term, values: SymbolicStore) -> SymbolicStore {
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
                let values = values.insert(*x, self.query.input(&values[&self.ghosts.read_count]));
                self.incremented(self.ghosts.read_count, &values)
            }
            Some((Op::ABORT, _)) => self.stopped_if("true", STUCK, &values),
            Some((Op::FOR, [x, first, last, body])) => {
                // A loop is larger than any loop inside it, so their bounds get different names.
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
                let GhostVariables { status, printed_count, printed_number, output_index, .. } =
                    self.ghosts;
                let values = self.evaluated(a, values);
                let is_at_index =
                    format!("(= {} {})", values[&printed_count], values[&output_index]);
                let printed = self.query.assigned(&values, printed_number, a);
                let printed = self.query.merged(&is_at_index, &printed, &values);
                let printed = self.incremented(printed_count, &printed);
                // A run that is stuck prints no more.
                self.query.merged(&format!("(= {} {RUNNING})", values[&status]), &printed, &values)
            }
            Some((Op::IF, [b, c0, c1])) => {
                let (test, values) = self.test(b, values);
                let yes = self.command(c0, values.clone());
                let no = self.command(c1, values);
                self.query.merged(&test, &yes, &no)
            }
            Some((Op::WHILE, [b, c])) => self.unrolled(b, c, values, self.unrollings),
            Some((Op::REPEAT, [c, b])) => {
                let once = self.command(c, values);
                self.unrolled(&not(b), c, once, self.unrollings)
            }
            _ => values,
        })
    }

    /// The store after at most `unrollings` iterations of `while b do c`.
    fn unrolled(
        &mut self,
        b: &Term,
        c: &Term,
        values: SymbolicStore,
        unrollings: usize,
    ) -> SymbolicStore {
        let (test, values) = self.test(b, values);
        let yes = if unrollings > 0 && self.query.size() < LARGEST_QUERY {
            let next = self.command(c, values.clone());
            self.unrolled(b, c, next, unrollings - 1)
        } else {
            self.stopped_if("true", UNROLLING_EXCEEDED, &values)
        };
        self.query.merged(&test, &yes, &values)
    }

    fn incremented(&mut self, count: Name, values: &SymbolicStore) -> SymbolicStore {
        self.query.assigned(values, count, &Term::node(Op::ADD, [Term::var(count), Term::int(1)]))
    }

    fn assign(&mut self, x: Name, a: &Term, values: SymbolicStore) -> SymbolicStore {
        let values = self.evaluated(a, values);
        self.query.assigned(&values, x, a)
    }

    /// A symbol for the truth of `b`, and the store after evaluating `b`.
    fn test(&mut self, b: &Term, values: SymbolicStore) -> (String, SymbolicStore) {
        let test = self.query.term(b, &values);
        (self.query.define("Bool", test), self.evaluated(b, values))
    }

    /// `values`, with the status [`STUCK`] wherever evaluating `term` divides by zero.
    fn evaluated(&mut self, term: &Term, values: SymbolicStore) -> SymbolicStore {
        deep(|| match term.view() {
            Some((op @ (Op::AND | Op::OR), [left, right])) => {
                let first = self.evaluated(left, values);
                let both = self.evaluated(right, first.clone());
                if both == first {
                    return first;
                }
                let test = self.query.term(left, &first);
                let (yes, no) = if op == Op::AND { (both, first) } else { (first, both) };
                self.query.merged(&test, &yes, &no)
            }
            view => {
                let values =
                    term.args().iter().fold(values, |values, arg| self.evaluated(arg, values));
                let Some((Op::DIV | Op::MOD, [_, divisor])) = view else { return values };
                let is_zero = format!("(= {} 0)", self.query.term(divisor, &values));
                self.stopped_if(&is_zero, STUCK, &values)
            }
        })
    }

    /// `values`, with this `status` wherever `condition` holds and the run has not stopped yet.
    fn stopped_if(&mut self, condition: &str, status: u8, values: &SymbolicStore) -> SymbolicStore {
        let old = &values[&self.ghosts.status];
        let new = format!("(ite (and (= {old} {RUNNING}) {condition}) {status} {old})");
        values.insert(self.ghosts.status, self.query.define("Int", new))
    }
}

/// `x := first; while x ≤ last do (c; x := x + 1)`, which is `for` once `last` is a number.
fn counting(x: &Term, first: &Term, last: &Term, c: &Term) -> Term {
    let node = |op, args: [&Term; 2]| Term::node(op, args.map(Term::clone));
    let next = node(Op::ASSIGN, [x, &node(Op::ADD, [x, &Term::int(1)])]);
    let the_loop = node(Op::WHILE, [&node(Op::LE, [x, last]), &node(Op::SEQ, [c, &next])]);
    node(Op::SEQ, [&node(Op::ASSIGN, [x, first]), &the_loop])
}
