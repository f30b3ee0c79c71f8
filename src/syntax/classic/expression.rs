//! Nests the flat row of operands and operators that pest gives, by precedence climbing.
//!
//! ```text
//! [1] [+] [2] [*] [x]      1 + (2 * x)
//! ```

use super::reader::{Pair, Pairs, Phrase, Reader, Result, Rule, children};
use super::reading::Dialect;
use crate::model::{Fixity, Int, Level, Name, Op, Span, Term, limits};
use crate::syntax::words::plain_name;

impl<'a> Reader<'a> {
    /// The expression that must come next, after the token `after`.
    pub fn expect_expression(&mut self, pairs: &mut Pairs<'a>, after: Span) -> Result<Phrase> {
        match pairs.next() {
            Some(pair) if pair.as_rule() != Rule::missing => self.expression(children(pair)),
            _ => Err(self.missing_operand(after)),
        }
    }

    pub fn expression(&mut self, mut row: Pairs<'a>) -> Result<Phrase> {
        let mut rest = row.clone();
        if let Some(at) = self.take(&mut rest, Rule::variable) {
            self.refuse_foreign_word(at, Some(&rest))?;
        }
        self.climb(&mut row, Level::COMMAND, Span::NONE)
    }

    /// The next expression of `row` that has no operator looser than `loosest`. `after` is the
    /// token before it.
    fn climb(&mut self, row: &mut Pairs<'a>, loosest: Level, after: Span) -> Result<Phrase> {
        let mut left = self.operand(row, after)?;
        // The right side of the comparison that `left` ends in.
        let mut compared: Option<Term> = None;
        while let Some(pair) = row.peek() {
            let rule = pair.as_rule();
            let at = self.span(pair);
            let op = self.operator(rule, at)?;
            let (Fixity::Infix(level), Some(reach)) = (op.operator().fixity, op.operator().reach())
            else {
                break;
            };
            if level < loosest {
                break;
            }
            row.next();
            let chained = if op.is_comparison() { compared.take() } else { None };
            if chained.is_some() && self.reading.dialect != Dialect::Assertion {
                return Err(self.chained_comparison(&left.term, at));
            } else if op == Op::APP {
                self.check_argument(at);
            }
            let right = if reach == level {
                self.nested(at, |reader| reader.climb(row, reach, at))?
            } else {
                self.climb(row, reach, at)?
            };
            let span = left.span.to(right.span);
            if rule == Rule::same {
                self.comparisons.insert(span);
            }
            if op == Op::ASSIGN {
                self.check_targets(&left, &right)?;
            }
            compared = op.is_comparison().then(|| right.term.clone());
            left = match chained {
                _ if rule == Rule::update => self.updated(left, at, right.term, span),
                // In an assertion, `a < b < c` is `a < b && b < c`.
                Some(middle) => {
                    let second = Phrase::node(op, [middle, right.term], span).term;
                    Phrase::node(Op::AND, [left.term, second], span)
                }
                None if op == Op::POWER => power(left, right.term, span),
                None => Phrase::node(op, [left.term, right.term], span),
            };
        }
        Ok(left)
    }

    /// `x := x + a`, for the `+=` or `++` at `sign`.
    fn updated(&self, x: Phrase, sign: Span, a: Term, span: Span) -> Phrase {
        let op = match self.text(sign).chars().next() {
            Some('+') => Op::ADD,
            Some('-') => Op::SUB,
            Some('*') => Op::MUL,
            Some('/') => Op::DIV,
            _ => Op::MOD,
        };
        let value = Phrase::node(op, [x.term.clone(), a], span).term;
        Phrase::node(Op::ASSIGN, [x.term, value], span)
    }

    fn operator(&self, rule: Rule, at: Span) -> Result<Op> {
        Ok(match rule {
            Rule::assign | Rule::update => Op::ASSIGN,
            Rule::implies => Op::IMPLIES,
            Rule::or => Op::OR,
            Rule::and => Op::AND,
            Rule::ne => Op::NE,
            Rule::le => Op::LE,
            Rule::ge => Op::GE,
            Rule::lt => Op::LT,
            Rule::gt => Op::GT,
            Rule::same | Rule::equals => Op::EQ,
            Rule::add => Op::ADD,
            Rule::sub => Op::SUB,
            Rule::mul => Op::MUL,
            Rule::div => Op::DIV,
            Rule::rem => Op::MOD,
            Rule::power if self.reading.dialect == Dialect::Assertion => Op::POWER,
            Rule::power => return Err(self.unexpected_token(at)),
            Rule::any_operator => match self.reading.dialect {
                Dialect::Rule(Some(op)) => op,
                Dialect::Rule(None) => {
                    let hint = "name each one on the bar: `--- LADD for +, LSUB for -`";
                    return self.error(
                        at,
                        "this rule does not say which operators it is for",
                        hint,
                    );
                }
                _ => return Err(self.unexpected_token(at)),
            },
            _ => Op::APP,
        })
    }

    fn operand(&mut self, row: &mut Pairs<'a>, after: Span) -> Result<Phrase> {
        let Some(pair) = row.next().filter(|pair| pair.as_rule() != Rule::missing) else {
            return Err(self.missing_operand(after));
        };
        let at = self.span(&pair);
        let (op, mut heads, end) = match pair.as_rule() {
            Rule::negate => (Op::NEG, vec![vec![]], at),
            Rule::not => (Op::NOT, vec![vec![]], at),
            Rule::function | Rule::quantifier => self.binders(pair)?,
            Rule::let_head => {
                let (x, value, end) = self.nested(at, |reader| reader.let_head(pair))?;
                (Op::LET, vec![vec![x, value]], end)
            }
            Rule::step => {
                let x = self.operand(row, at)?;
                let span = at.to(x.span);
                return Ok(self.updated(x, at, Term::Small(1, at), span));
            }
            Rule::conditional | Rule::if_zero => return self.conditional(pair, row),
            _ => {
                let atom = self.atom(pair, row)?;
                return self.suffixed(atom, row);
            }
        };
        let level = op.operator().reach().expect("a prefix ends in an operand");
        let mut phrase = self.nested(at, |reader| reader.climb(row, level, end))?;
        while let Some(head) = heads.pop() {
            phrase = Phrase::node(op, head.into_iter().chain([phrase.term]), at.to(phrase.span));
        }
        Ok(phrase)
    }

    /// An `if` inside an expression, which needs both branches.
    fn conditional(&mut self, pair: Pair<'a>, row: &mut Pairs<'a>) -> Result<Phrase> {
        let (op, separators, hint) = match pair.as_rule() {
            Rule::if_zero => (Op::IF_ZERO, [(Rule::comma, ","); 2], "write `IF E1, E2, E3`"),
            _ => {
                let hint = "inside an expression, write `if b then a1 else a2`";
                (Op::IF, [(Rule::then, "then"), (Rule::else_, "else")], hint)
            }
        };
        let mut parts = children(pair);
        let start = self.take(&mut parts, Rule::if_).unwrap_or(Span::NONE);
        self.nested(start, |reader| {
            let mut args = Vec::new();
            let mut after = start;
            for (rule, word) in separators {
                let part = reader.expect_expression(&mut parts, after)?;
                let Some(separator) = reader.take(&mut parts, rule) else {
                    return reader.error(part.span.after(), format!("expected `{word}`"), hint);
                };
                args.push(part.term);
                after = separator;
            }
            let last = match op {
                Op::IF_ZERO => reader.expect_expression(&mut parts, after)?,
                _ => reader.climb(row, Level::COMMAND, after)?,
            };
            Ok(Phrase::node(op, args.into_iter().chain([last.term]), start.to(last.span)))
        })
    }

    fn atom(&mut self, pair: Pair<'a>, row: &mut Pairs<'a>) -> Result<Phrase> {
        let at = self.span(&pair);
        Ok(match pair.as_rule() {
            Rule::number => Phrase::leaf(Term::int_at(self.number(at)?, at)),
            Rule::true_ => Phrase::leaf(Term::Bool(true, at)),
            Rule::false_ => Phrase::leaf(Term::Bool(false, at)),
            Rule::skip => Phrase::node(Op::SKIP, [], at),
            Rule::abort => Phrase::node(Op::ABORT, [], at),
            Rule::let_block => self.nested(at, |reader| reader.let_block(pair))?,
            Rule::last_answer => Phrase::leaf(Term::Var(Name::new("LASTANSWER"), at)),
            Rule::variable => match self.call(at, row)? {
                Some(call) => call,
                None => Phrase::leaf(self.variable(at)?),
            },
            Rule::quoted if self.in_rule() => {
                Phrase::leaf(Term::Var(Name::new(self.text(at).trim_matches('"')), at))
            }
            Rule::numeral => {
                let inner = pair.into_inner().nth(1).map(|inner| self.atom(inner, row));
                Phrase::node(Op::NUMERAL, inner.transpose()?.map(|inner| inner.term), at)
            }
            Rule::meaning if self.in_rule() => self.meaning(pair)?,
            Rule::brackets | Rule::braces | Rule::group => self.enclosed(pair)?,
            _ => return Err(self.unexpected_token(at)),
        })
    }

    pub fn number(&self, at: Span) -> Result<Int> {
        if let Ok(word) = self.text(at).parse() {
            return Ok(Int::Small(word));
        }
        let text = self.text(at).replace('−', "-");
        let digits = text.trim_start_matches('-');
        if digits.contains('.') {
            return self.error(at, "numbers here are integers", "leave out the decimal point");
        }
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let hint = "write `2 * x` for a product; a variable cannot start with a digit";
            return self.error(at, "this is neither a number nor a variable", hint);
        }
        Int::parse(&text).ok_or_else(|| {
            let bits = limits::INTEGER_BITS;
            self.source.error(at, format!("this integer is larger than the limit of {bits} bits"))
        })
    }

    fn variable(&self, at: Span) -> Result<Term> {
        self.refuse_foreign_word(at, None)?;
        Ok(self.named(at))
    }

    /// The variable at `at`, which a `let`, a function or a quantifier binds.
    pub fn binder(&mut self, at: Span) -> Term {
        self.bound.insert(Name::new(self.text(at)));
        self.named(at)
    }

    fn named(&self, at: Span) -> Term {
        if !self.in_rule() {
            return Term::Var(Name::new(self.text(at)), at);
        }
        Term::Meta(Name::new(&plain_name(self.text(at))), at)
    }

    /// `name(t1, …, tn)`, if the variable at `at` starts one.
    fn call(&mut self, at: Span, row: &mut Pairs<'a>) -> Result<Option<Phrase>> {
        if row.peek().is_none_or(|next| next.as_rule() != Rule::apply) {
            return Ok(None);
        }
        let Some(list) = row.clone().nth(1).filter(|next| next.as_rule() == Rule::brackets) else {
            return Ok(None);
        };
        let (Term::Var(name, _) | Term::Meta(name, _)) = self.variable(at)? else {
            return Ok(None);
        };
        let built_in = match (self.reading.dialect, name.as_str()) {
            (Dialect::Assertion, "sum") => Some((Op::SUM, 4, "write `sum(m, low, high, a)`")),
            (Dialect::Assertion, "fact") => Some((Op::FACT, 1, "write `fact(a)`")),
            (Dialect::Assertion, "abs") => Some((Op::ABS, 1, "write `abs(a)`")),
            (Dialect::Assertion, "min") => Some((Op::MIN, 2, "write `min(a, b)`")),
            (Dialect::Assertion, "max") => Some((Op::MAX, 2, "write `max(a, b)`")),
            (Dialect::Assertion, "gcd") => Some((Op::GCD, 2, "write `gcd(a, b)`")),
            _ => None,
        };
        let inside = list.clone().into_inner();
        let is_tuple =
            inside.len() == 2 || inside.clone().any(|pair| pair.as_rule() == Rule::comma);
        if !is_tuple && built_in.is_none() && !(self.reading.is_constructor)(name) {
            return Ok(None);
        }
        row.nth(1);
        let (args, end) = self.arguments(list)?;
        let span = at.to(end);
        Ok(Some(match built_in {
            None => Phrase::node(Op::constructor(name), args, span),
            Some((op, arity, _))
                if args.len() == arity && (op != Op::SUM || args[0].as_var().is_some()) =>
            {
                Phrase::node(op, args, span)
            }
            Some((.., hint)) => {
                return self.error(span, format!("`{name}` has the wrong arguments"), hint);
            }
        }))
    }

    /// `n!`, `k++` and `k := input`
    fn suffixed(&mut self, base: Phrase, row: &mut Pairs<'a>) -> Result<Phrase> {
        let base = self.indexed(base, row)?;
        let is_suffix =
            |pair: &Pair| matches!(pair.as_rule(), Rule::factorial | Rule::step | Rule::from_input);
        let Some(suffix) = row.next_if(is_suffix) else { return Ok(base) };
        let at = self.span(&suffix);
        let span = base.span.to(self.span(&suffix));
        let whole = match suffix.as_rule() {
            Rule::step => self.updated(base, at, Term::Small(1, at), span),
            Rule::from_input => Phrase::node(Op::READ, [base.term], span),
            _ if suffix.get_input()[suffix.as_span().end()..].starts_with("==") => {
                let hint = "write `a != b` for unequal, or `a! = b` for a factorial";
                return self.error(at, "`!==` has two meanings", hint);
            }
            _ if self.reading.dialect == Dialect::Assertion => {
                Phrase::node(Op::FACT, [base.term], span)
            }
            _ => {
                return self.error(
                    at,
                    "only an assertion has factorials",
                    "compute it with a loop",
                );
            }
        };
        self.nested(at, |reader| reader.suffixed(whole, row))
    }

    /// `t[v/x]` and `σ[x ↦ n]`
    fn indexed(&mut self, mut base: Phrase, row: &mut Pairs<'a>) -> Result<Phrase> {
        const HINT: &str = "write `e[v/x]` to substitute, or `σ[x ↦ n]` to update";
        while let Some(pair) = row.next_if(|pair| pair.as_rule() == Rule::index) {
            let at = self.span(&pair);
            if !self.in_rule() {
                return Err(self.unexpected_token(at));
            }
            let mut parts = children(pair);
            let first = self.nested(at, |reader| reader.expect_expression(&mut parts, at))?.term;
            let (op, args) = match (self.take(&mut parts, Rule::maps_to), first.view()) {
                (Some(arrow), _) => {
                    let value =
                        self.nested(at, |reader| reader.expect_expression(&mut parts, arrow))?;
                    (Op::UPDATE, [base.term, first, value.term])
                }
                (None, Some((Op::DIV, [value, x]))) => {
                    (Op::SUBST, [base.term, value.clone(), x.clone()])
                }
                _ => return self.error(at, "expected `/` or `↦` in these brackets", HINT),
            };
            let Some(end) = self.take(&mut parts, Rule::close_square) else {
                let hint = "each pair of brackets holds one change: `σ[x ↦ m][y ↦ n]`, `e[v/x]`";
                return self.error(at, "expected `]` after the first change in this `[`", hint);
            };
            base = Phrase::node(op, args, base.span.to(end));
        }
        Ok(base)
    }

    /// `A⟦a⟧σ`, or `A⟦a⟧` in a language with no store.
    fn meaning(&mut self, pair: Pair<'a>) -> Result<Phrase> {
        let at = self.span(&pair);
        let mut parts = children(pair);
        let open = self.take(&mut parts, Rule::semantic).unwrap_or(at);
        let subject = self.nested(at, |reader| reader.expect_expression(&mut parts, open))?;
        if self.take(&mut parts, Rule::close_double).is_none() {
            return self.error(subject.span.after(), "expected `⟧`", "write `A⟦a⟧σ`");
        }
        let store = parts.next().map(|store| self.atom(store, &mut parts)).transpose()?;
        let function = Term::Label(Name::new(&self.text(open)[..1]));
        let args = [function, subject.term].into_iter().chain(store.map(|store| store.term));
        Ok(Phrase::node(Op::MEANING, args, at))
    }
}

/// `base ^ exponent`. The sign of a literal that has no brackets is outside its power.
fn power(base: Phrase, exponent: Term, span: Span) -> Phrase {
    let negative = base.term.as_int().filter(|n| n.is_negative() && base.term.span() == base.span);
    match negative.and_then(|n| n.negated().ok()) {
        Some(n) => {
            let power = Phrase::node(Op::POWER, [Term::int_at(n, base.span), exponent], span);
            Phrase::node(Op::NEG, [power.term], span)
        }
        None => Phrase::node(Op::POWER, [base.term, exponent], span),
    }
}
