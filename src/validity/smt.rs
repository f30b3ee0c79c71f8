//! Builds a query in SMT-LIB 2, and translates terms into it.
//!
//! ```text
//! forall i. i < n ==> x / 2 != i
//!
//! (forall ((i.1 Int)) (=> (< i.1 v.n) (distinct (quotient v.x 2) i.1)))
//! ```

use crate::model::{Binders, Name, Op, Term, deep};
use rpds::RedBlackTreeMap;
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// What each variable holds, as a symbol or a numeral of the query.
pub type SymbolicStore = RedBlackTreeMap<Name, String>;

/// SMT-LIB's `div` and `mod` are Euclidean; ours truncate. Dividing by 0 has a separate function,
/// or the change of sign would relate the unknown `1/0` to the unknown `-1/0`.
const QUOTIENT: &str = "(declare-fun quotient-by-0 (Int) Int)\n\
    (define-fun quotient ((a Int) (b Int)) Int \
    (ite (= b 0) (quotient-by-0 a) (ite (>= a 0) (div a b) (- (div (- a) b)))))";
const REMAINDER: &str = "(declare-fun remainder-by-0 (Int) Int)\n\
    (define-fun remainder ((a Int) (b Int)) Int \
    (ite (= b 0) (remainder-by-0 a) (ite (>= a 0) (mod a b) (- (mod (- a) b)))))";
const FACTORIAL: &str = "(define-fun-rec fact ((n Int)) Int (ite (<= n 0) 1 (* n (fact (- n 1)))))";

const POWER: &str = "(define-fun-rec power ((a Int) (n Int)) Int \
    (ite (<= n 0) 1 (* a (power a (- n 1)))))";
const MINIMUM: &str = "(define-fun minimum ((a Int) (b Int)) Int (ite (<= a b) a b))";
const MAXIMUM: &str = "(define-fun maximum ((a Int) (b Int)) Int (ite (>= a b) a b))";
/// A solver cannot do the inductions that a recursive `gcd` would need, so it has only its laws.
const GCD: &str = "(declare-fun divisor (Int Int) Int)";

/// What is asserted of each use of a function, whose operands are `A` and `B`. All of it is true of
/// all integers.
const LAWS: [(Op, &str); 2] = [
    (
        Op::POWER,
        "(and (=> (> A 0) (> (power A B) 0)) \
        (=> (and (> B 0) (= (mod B 2) 0)) (= (power A B) (power (* A A) (div B 2)))) \
        (=> (and (> B 0) (= (mod B 2) 1)) (= (power A B) (* A (power (* A A) (div B 2))))))",
    ),
    (
        Op::GCD,
        "(and (>= (divisor A B) 0) \
        (= (divisor A B) (divisor B A) (divisor (- A B) B) (divisor A (- B A)) \
        (divisor B (- A B)) (divisor (- B A) A) (divisor (abs A) (abs B))) \
        (=> (or (= B 0) (= A B)) (= (divisor A B) (abs A))) (=> (= A 0) (= (divisor A B) (abs B))) \
        (=> (distinct B 0) (and (<= 1 (divisor A B) (abs B)) \
        (= (divisor A B) (divisor B (remainder A B)) (divisor (remainder A B) B)))) \
        (=> (distinct A 0) (and (<= 1 (divisor A B) (abs A)) \
        (= (divisor A B) (divisor A (remainder B A)) (divisor (remainder B A) A)))))",
    ),
];

/// The question whether some store over `variables` satisfies all that has been asserted.
pub struct Query {
    pub variables: Vec<Name>,
    /// The declarations of the functions that `body` uses.
    functions: Vec<String>,
    /// The name of the recursive function for each shape of sum.
    sums: FxHashMap<Term, String>,
    body: String,
    /// How many fresh symbols have been made.
    symbols: usize,
    /// How many quantifiers and sums are round the term that is being written.
    binders: usize,
}

/// The SMT symbol for `x`. A variable may be called `div`, `and` or `größe`, so the symbol has a
/// prefix that no keyword has, and other characters are escaped.
pub fn symbol(x: Name) -> String {
    let spelled = |c: char| {
        if c.is_ascii_alphanumeric() || c == '_' {
            c.to_string()
        } else {
            format!("${:x}$", c as u32)
        }
    };
    format!("v.{}", x.as_str().chars().map(spelled).collect::<String>())
}

impl Query {
    pub fn new(variables: &[Name]) -> Query {
        let body =
            variables.iter().map(|&x| format!("(declare-const {} Int)\n", symbol(x))).collect();
        Query {
            variables: variables.to_vec(),
            functions: Vec::new(),
            sums: FxHashMap::default(),
            body,
            symbols: 0,
            binders: 0,
        }
    }

    pub fn script(&self) -> String {
        let functions: String =
            self.functions.iter().map(|function| format!("{function}\n")).collect();
        format!("(set-logic ALL)\n{functions}{}(check-sat)\n", self.body)
    }

    /// Whether every store that satisfies it is one that was asked for. With `gcd`, only some are.
    pub fn is_exact(&self) -> bool {
        !self.functions.iter().any(|function| function == GCD)
    }

    /// The length of the declarations and assertions so far, in bytes.
    pub fn size(&self) -> usize {
        self.body.len()
    }

    /// The store that is asked for, in which each variable holds its symbol.
    pub fn inputs(&self) -> SymbolicStore {
        self.variables.iter().map(|&x| (x, symbol(x))).collect()
    }

    pub fn assert(&mut self, formula: &str) {
        _ = writeln!(self.body, "(assert {formula})");
    }

    /// A symbol for `value`, so that using it twice does not copy it.
    pub fn define(&mut self, sort: &str, value: String) -> String {
        if !value.starts_with('(') {
            return value;
        }
        let name = self.fresh("t");
        _ = writeln!(self.body, "(declare-const {name} {sort})\n(assert (= {name} {value}))");
        name
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.symbols += 1;
        format!("{stem}.{}", self.symbols)
    }

    /// The store `values` after `x := a`.
    pub fn assigned(&mut self, values: &SymbolicStore, x: Name, a: &Term) -> SymbolicStore {
        let value = self.term(a, values);
        values.insert(x, self.define("Int", value))
    }

    /// The store `values` after the simultaneous assignment `targets := sources`. Each side is one
    /// term or a tuple.
    pub fn all_assigned(
        &mut self,
        values: &SymbolicStore,
        targets: &Term,
        sources: &Term,
    ) -> SymbolicStore {
        let pairs = targets.components().filter_map(Term::as_var).zip(sources.components());
        pairs.fold(values.clone(), |after, (x, a)| {
            after.insert(x, self.assigned(values, x, a)[&x].clone())
        })
    }

    /// A fresh symbol for an unconstrained integer.
    pub fn unknown(&mut self) -> String {
        let name = self.fresh("u");
        _ = writeln!(self.body, "(declare-const {name} Int)");
        name
    }

    /// A symbol for the number of the input that comes after `count` others.
    pub fn input(&mut self, count: &str) -> String {
        self.require("(declare-fun input (Int) Int)");
        self.define("Int", format!("(input {count})"))
    }

    /// Adds the `definition` of a function, unless the query has it already.
    fn require(&mut self, definition: &str) {
        if !self.functions.iter().any(|function| function == definition) {
            self.functions.push(definition.to_string());
        }
    }

    /// The store that is `yes` where `test` holds, and `no` elsewhere.
    pub fn merged(&mut self, test: &str, yes: &SymbolicStore, no: &SymbolicStore) -> SymbolicStore {
        yes.iter().fold(no.clone(), |all, (x, in_yes)| match no.get(x) {
            Some(in_no) if in_no != in_yes => {
                all.insert(*x, self.define("Int", format!("(ite {test} {in_yes} {in_no})")))
            }
            _ => all,
        })
    }

    /// `term` in SMT-LIB, with its variables taken from `values`.
    pub fn term(&mut self, term: &Term, values: &SymbolicStore) -> String {
        let mut out = String::new();
        self.write_term(&mut out, term, values);
        out
    }

    fn write_term(&mut self, out: &mut String, term: &Term, values: &SymbolicStore) {
        let Some((op, args)) = term.view() else {
            return out.push_str(&match (term, term.as_int().map(|n| n.to_string())) {
                (_, Some(n)) => n.strip_prefix('-').map_or(n.clone(), |size| format!("(- {size})")),
                (Term::Var(x, _), _) => values.get(x).cloned().unwrap_or_else(|| symbol(*x)),
                _ => (*term == Term::truth(true)).to_string(),
            });
        };
        if let Some((_, laws)) = LAWS.iter().find(|(other, _)| *other == op && self.binders == 0) {
            let function = self.function(op);
            let [a, b] = [0, 1].map(|index| {
                let operand = deep(|| self.term(&args[index], values));
                self.define("Int", operand)
            });
            let filled = |c: char| match c {
                'A' => a.clone(),
                'B' => b.clone(),
                _ => c.into(),
            };
            self.assert(&String::from_iter(laws.chars().map(filled)));
            return out.push_str(&format!("({function} {a} {b})"));
        }
        let binds = usize::from(matches!(op, Op::FORALL | Op::EXISTS | Op::SUM));
        self.binders += binds;
        let (head, args, values) = match (op, args) {
            (Op::FORALL | Op::EXISTS, [Term::Var(i, _), body]) => {
                let quantifier = if op == Op::FORALL { "forall" } else { "exists" };
                let bound = self.fresh("i");
                (
                    format!("{quantifier} (({bound} Int))"),
                    vec![body.clone()],
                    values.insert(*i, bound),
                )
            }
            (Op::SUM, [Term::Var(m, _), low, high, summand]) => {
                let mut args = vec![low.clone(), high.clone()];
                let summand = abstracted(summand, &[*m], &mut args);
                (self.sum(*m, &summand, args.len()), args, values.clone())
            }
            _ => (self.function(op).to_string(), args.to_vec(), values.clone()),
        };
        _ = write!(out, "({head}");
        for arg in &args {
            out.push(' ');
            deep(|| self.write_term(out, arg, &values));
        }
        out.push(')');
        self.binders -= binds;
    }

    /// The SMT function for `op`, which is defined in the query if it is not built in.
    fn function(&mut self, op: Op) -> &'static str {
        let (name, definition) = match op {
            Op::DIV => ("quotient", QUOTIENT),
            Op::MOD => ("remainder", REMAINDER),
            Op::FACT => ("fact", FACTORIAL),
            Op::POWER => ("power", POWER),
            Op::MIN => ("minimum", MINIMUM),
            Op::MAX => ("maximum", MAXIMUM),
            Op::GCD => {
                self.require(REMAINDER);
                ("divisor", GCD)
            }
            Op::ABS => return "abs",
            Op::ADD | Op::NUMERAL => return "+",
            Op::SUB | Op::NEG => return "-",
            Op::MUL => return "*",
            Op::NE => return "distinct",
            Op::LT => return "<",
            Op::LE => return "<=",
            Op::GT => return ">",
            Op::GE => return ">=",
            Op::NOT => return "not",
            Op::AND => return "and",
            Op::OR => return "or",
            Op::IMPLIES => return "=>",
            _ => return "=",
        };
        self.require(definition);
        name
    }

    /// The name of the recursive function that sums `summand` over `m`. Sums of one shape must
    /// share a function for the solver to relate them.
    fn sum(&mut self, m: Name, summand: &Term, arity: usize) -> String {
        let shape =
            Binders::built_in().canonical(&Term::node(Op::FORALL, [Term::var(m), summand.clone()]));
        if let Some(known) = self.sums.get(&shape) {
            return known.clone();
        }
        let name = self.fresh("sum");
        let last = self.term(summand, &SymbolicStore::new().insert(m, "high".into()));
        let parameters = (2..arity).map(|index| symbol(parameter(index)));
        let (declared, passed): (String, String) =
            parameters.map(|p| (format!(" ({p} Int)"), format!(" {p}"))).unzip();
        self.functions.push(format!(
            "(define-fun-rec {name} ((low Int) (high Int){declared}) Int \
             (ite (< high low) 0 (+ ({name} low (- high 1){passed}) {last})))"
        ));
        self.sums.insert(shape, name.clone());
        name
    }
}

/// The name of a parameter of a sum's function, which no program can spell.
fn parameter(index: usize) -> Name {
    Name::new(&format!("@{index}"))
}

/// `summand` with a parameter for each part that has variables, none of them in `bound`. Those
/// parts are added to `args`.
fn abstracted(summand: &Term, bound: &[Name], args: &mut Vec<Term>) -> Term {
    let free = Binders::built_in().free_variables(summand);
    if !free.is_empty() && !bound.iter().any(|m| free.contains(m)) {
        args.push(summand.clone());
        return Term::var(parameter(args.len() - 1));
    }
    let inner_binder = match summand.view() {
        Some((Op::SUM, [m, ..])) => m.as_var(),
        _ => None,
    };
    summand.map_args(|index, arg| match (inner_binder, index) {
        (Some(_), 0) => arg.clone(),
        (Some(m), 3) => abstracted(arg, &[bound, &[m][..]].concat(), args),
        _ => abstracted(arg, bound, args),
    })
}
