//! This module describes the constructs of the built-in grammar as data.
//!
//! One alphabet serves programs, assertions and the mathematics in side conditions, so one printer
//! serves them too. Each template gives the order of its arguments. The parser climbs these levels,
//! and the printer places its brackets by them.

use super::TemplateSymbol::{Function, Keyword, Operands, Prose, Sign, Space};
use super::{
    Advice, Arithmetic, Comparison, Fixity, Level, Name, Op, Operand, OperandEnd, Operator,
    Purpose, Statements, TemplateSymbol, Term,
};

/// The built-in levels are far apart, so that a rule file can put its levels between them.
impl Level {
    const CHOICE: Level = Level::LOOSEST;
    const PAR: Level = Level(2_000);
    pub const SEQ: Level = Level(3_000);
    pub const COMMAND: Level = Level(4_000);
    const IMPLIES: Level = Level(5_000);
    const OR: Level = Level(6_000);
    const AND: Level = Level(7_000);
    pub const NOT: Level = Level(8_000);
    const COMPARE: Level = Level(9_000);
    pub const SUM: Level = Level(10_000);
    const PRODUCT: Level = Level(11_000);
    pub const NEGATE: Level = Level(12_000);
    pub const APPLY: Level = Level(13_000);
}

const fn operand(loosest: Level, end: OperandEnd, statements: Statements) -> TemplateSymbol {
    TemplateSymbol::Operand(Operand { loosest, end, statements })
}

/// An expression that a keyword or a bracket ends.
pub const INNER: TemplateSymbol = operand(Level::COMMAND, OperandEnd::Delimiter, Statements::No);
/// Any term, which a keyword or a bracket ends.
pub const ENCLOSED: TemplateSymbol = TemplateSymbol::Operand(Operand::ENCLOSED);
/// One command, which a keyword or a bracket ends.
const BRANCH: TemplateSymbol =
    operand(Level::COMMAND, OperandEnd::Delimiter, Statements::AsOutside);
/// One command, open to the right.
const BODY: TemplateSymbol = operand(Level::COMMAND, OperandEnd::Open, Statements::AsOutside);
/// An expression, open to the right.
pub const LAST: TemplateSymbol = last(Level::COMMAND);
/// A term that needs brackets wherever a function's argument would.
pub const TIGHT: TemplateSymbol = operand(Level::ATOM, OperandEnd::Delimiter, Statements::No);

/// An expression that is open to the right, and binds no looser than `loosest`.
pub const fn last(loosest: Level) -> TemplateSymbol {
    operand(loosest, OperandEnd::Open, Statements::No)
}

/// A sign that is the same in Unicode and in ASCII.
pub const fn sign(text: &'static str) -> TemplateSymbol {
    Sign(text, text)
}

/// How an infix operator binds.
pub struct Infix {
    /// The loosest level that the left operand may have.
    left: Level,
    level: Level,
    /// The loosest level that the right operand may have.
    right: Level,
}

const TUPLE: Infix = Infix { left: Level::COMMAND, level: Level::TUPLE, right: Level::TUPLE };
const CHOICE: Infix = Infix { left: Level::PAR, level: Level::CHOICE, right: Level::CHOICE };
const PAR: Infix = Infix { left: Level::SEQ, level: Level::PAR, right: Level::PAR };
const SEQ: Infix = Infix { left: Level::COMMAND, level: Level::SEQ, right: Level::SEQ };
const ASSIGN: Infix = Infix { left: Level::IMPLIES, level: Level::COMMAND, right: Level::COMMAND };
const IMPLIES: Infix = Infix { left: Level::OR, level: Level::IMPLIES, right: Level::IMPLIES };
const OR: Infix = Infix { left: Level::OR, level: Level::OR, right: Level::AND };
const AND: Infix = Infix { left: Level::AND, level: Level::AND, right: Level::NOT };
pub const COMPARE: Infix = Infix { left: Level::SUM, level: Level::COMPARE, right: Level::SUM };
const SUM: Infix = Infix { left: Level::SUM, level: Level::SUM, right: Level::PRODUCT };
const PRODUCT: Infix = Infix { left: Level::PRODUCT, level: Level::PRODUCT, right: Level::NEGATE };
const POWER: Infix =
    Infix { left: Level::APPLY, level: Level(Level::NEGATE.0 + 500), right: Level::NEGATE };
const COMPOSE: Infix = Infix { left: Level::APPLY, level: Level::NEGATE, right: Level::NEGATE };
pub const APPLY: Infix = Infix { left: Level::APPLY, level: Level::APPLY, right: Level::ATOM };

impl Infix {
    pub const fn left(&self) -> TemplateSymbol {
        operand(self.left, OperandEnd::Operator(self.level), self.statements())
    }

    pub const fn right(&self) -> TemplateSymbol {
        operand(self.right, OperandEnd::Open, self.statements())
    }

    const fn statements(&self) -> Statements {
        if self.level.0 <= Level::SEQ.0 { Statements::Yes } else { Statements::No }
    }
}

/// An infix operator. A single symbol gets a space on each side. A list of symbols in square
/// brackets is all that stands between the operands.
macro_rules! infix {
    ($description:literal, $infix:ident, [$($between:expr),*]) => {
        Operator::new(
            $description,
            Fixity::Infix($infix.level),
            &[$infix.left(), $($between,)* $infix.right()],
        )
    };
    ($description:literal, $infix:ident, $symbol:expr) => {
        infix!($description, $infix, [Space, $symbol, Space])
    };
}

/// An operator whose symbols have spaces between them.
macro_rules! spaced {
    ($description:literal, $fixity:ident, [$first:expr $(, $later:expr)*]) => {
        Operator::new($description, $fixity, &[$first $(, Space, $later)*])
    };
}

const PHRASE: Fixity = Fixity::Phrase;
const PREFIX: Fixity = Fixity::Prefix(Level::COMMAND);
const STATEMENT: Fixity = Fixity::Statement(Level::COMMAND);

const fn closed(description: &'static str, template: &'static [TemplateSymbol]) -> Operator {
    Operator::new(description, Fixity::Closed, template)
}

/// Numbers the operators, and makes a constant of [`Op`] for each.
macro_rules! operators {
    ($($name:ident = $operator:expr;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Index { $($name),* }

        impl Op {
            $(pub const $name: Op = Op(Index::$name as u32);)*
        }

        pub(super) const COUNT: usize = [$(Op::$name),*].len();
        pub(super) static OPERATORS: [Operator; COUNT] = [$($operator.named(stringify!($name))),*];
    };
}

operators! {
    ADD = infix!("an addition", SUM, sign("+"));
    SUB = infix!("a subtraction", SUM, sign("-"));
    MUL = infix!("a multiplication", PRODUCT, sign("*"));
    DIV = infix!("a division", PRODUCT, sign("/"));
    MOD = infix!("a remainder", PRODUCT, sign("%"));
    NEG = Operator::new(
        "a unary minus", Fixity::Prefix(Level::NEGATE), &[sign("-"), last(Level::NEGATE)]
    );
    NUMERAL = closed("a numeral", &[Sign("⌜", "[|"), ENCLOSED, Sign("⌝", "|]")]);
    EQ = infix!("a comparison", COMPARE, sign("="));
    NE = infix!("a comparison", COMPARE, Sign("≠", "!="));
    CONGRUENT = infix!("a comparison", COMPARE, Sign("≡", "==="));
    LT = infix!("a comparison", COMPARE, sign("<"));
    LE = infix!("a comparison", COMPARE, Sign("≤", "<="));
    GT = infix!("a comparison", COMPARE, sign(">"));
    GE = infix!("a comparison", COMPARE, Sign("≥", ">="));
    NOT = Operator::new("a negation", Fixity::Prefix(Level::NOT), &[sign("!"), last(Level::NOT)]);
    AND = infix!("a conjunction", AND, sign("&&"));
    OR = infix!("a disjunction", OR, sign("||"));

    // Commands.
    SKIP = Operator::new("`skip`", Fixity::Phrase, &[Keyword("skip")]).with(Purpose::Unit);
    ASSIGN = infix!("an assignment", ASSIGN, sign(":=")).writing();
    SEQ = infix!("a sequence", SEQ, [sign(";"), Space]);
    IF = spaced!("a conditional", PREFIX, [
        Keyword("if"), INNER, Keyword("then"), BRANCH, Keyword("else"), BODY
    ]);
    WHILE = spaced!("a `while` loop", STATEMENT, [Keyword("while"), INNER, Keyword("do"), BODY])
        .with(Purpose::Loop);
    REPEAT = spaced!("a `repeat` loop", STATEMENT, [
        Keyword("repeat"), ENCLOSED, Keyword("until"), LAST
    ]).with(Purpose::Loop);
    FOR = spaced!("a `for` loop", STATEMENT, [
        Keyword("for"), INNER, sign(":="), INNER, Keyword("to"), INNER, Keyword("do"), BODY
    ]).with(Purpose::Loop).writing();
    PRINT = spaced!("a `print` command", STATEMENT, [Keyword("print"), LAST]);
    READ = spaced!("a `read` command", STATEMENT, [Keyword("read"), LAST]).writing();
    ABORT = Operator::new("`abort`", Fixity::Phrase, &[Keyword("abort")]);
    // Each side of a multiple assignment.
    TUPLE = infix!("a tuple", TUPLE, [sign(","), Space]);
    PAR = infix!("a parallel composition", PAR, Keyword("par"));
    CHOICE = infix!("a choice", CHOICE, sign("[]"));

    // Functions.
    LET = spaced!("a `let`", PREFIX, [Keyword("let"), INNER, sign("="), INNER, Keyword("in"), BODY])
        .with(Purpose::Local);
    FUN = spaced!("a function", PREFIX, [Keyword("fun"), INNER, sign("->"), LAST]);
    APP = infix!("a function application", APPLY, [Space]);

    // The calculator.
    ON = closed("a calculator key", &[Keyword("ON"), Space, last(Level::SEQ)]);
    TOTAL = infix!("a calculator key", SEQ, Keyword("TOTAL"));
    OFF = closed("a calculator key", &[Keyword("OFF")]);
    IF_ZERO = Operator::new("a conditional", PREFIX, &[
        Keyword("IF"), Space, INNER, sign(","), Space, INNER, sign(","), Space, LAST
    ]);

    // Assertions.
    IMPLIES = infix!("an implication", IMPLIES, Sign("⇒", "==>"));
    FORALL = Operator::new("a quantifier", PREFIX, &[sign("∀"), INNER, sign("."), Space, LAST]);
    EXISTS = Operator::new("a quantifier", PREFIX, &[sign("∃"), INNER, sign("."), Space, LAST]);
    // sum(m, low, high, a)
    SUM = closed("a sum", &[
        Keyword("sum"), sign("("), INNER, sign(","), Space, INNER, sign(","), Space,
        INNER, sign(","), Space, INNER, sign(")")
    ]);
    FACT = closed("a factorial", &[Keyword("fact"), sign("("), INNER, sign(")")]);
    // Only to be shown: `INVARIANT` round a `while`, as it is usually written.
    ANNOTATED = spaced!("a `while` loop", STATEMENT, [
        Keyword("while"), INNER, Keyword("invariant"), INNER, Keyword("do"), BODY
    ]);
    // Each of these two stands round a loop.
    INVARIANT = closed("an invariant", &[
        sign("("), sign("{"), Keyword("invariant"), Space, ENCLOSED, sign("}"), Space, ENCLOSED,
        sign(")")
    ]);
    VARIANT = closed("a variant", &[
        sign("("), sign("{"), Keyword("variant"), Space, ENCLOSED, sign("}"), Space, ENCLOSED,
        sign(")")
    ]);
    ASSERTED = closed("an assertion", &[
        sign("("), sign("{"), ENCLOSED, sign("}"), Space, ENCLOSED, sign(")")
    ]);
    // At the end of a sequence.
    CONCLUDED = closed("an assertion", &[
        sign("("), ENCLOSED, Space, sign("{"), ENCLOSED, sign("}"), sign(")")
    ]);

    // Mathematics. `PLUS` adds two integers, and `ADD` is the construct that is written alike.
    PLUS = infix!("an addition", SUM, sign("+")).computed();
    MINUS = infix!("a subtraction", SUM, sign("-")).computed();
    TIMES = infix!("a multiplication", PRODUCT, Sign("×", "*")).computed();
    QUOTIENT = infix!("a division", PRODUCT, sign("/")).computed();
    REMAINDER = infix!("a remainder", PRODUCT, sign("%")).computed();
    NEGATIVE = Operator::new(
        "a unary minus", Fixity::Prefix(Level::NEGATE), &[sign("-"), last(Level::NEGATE)]
    ).computed();
    // The truth value of a formula, which is made of comparisons and connectives.
    TRUTH = closed("a comparison", &[sign("("), ENCLOSED, sign(")")]).computed();
    LOOKUP = closed("a lookup", &[TIGHT, sign("("), INNER, sign(")")]).computed();
    UPDATE = closed("a store update", &[
        TIGHT, sign("["), INNER, Space, Sign("↦", "->"), Space, INNER, sign("]")
    ]).computed();
    IS_SET = closed("a test of a store", &[
        TIGHT, Space, Sign("∈", "in"), Space, Keyword("dom"), sign("("), INNER, sign(")")
    ]).computed();
    IS_UNSET = closed("a test of a store", &[
        TIGHT, Space, Sign("∉", "notin"), Space, Keyword("dom"), sign("("), INNER, sign(")")
    ]).computed();
    SUBST = closed("a substitution", &[TIGHT, sign("["), TIGHT, sign("/"), INNER, sign("]")])
        .computed();
    OUTPUT = closed("an output", &[Keyword("output"), sign("("), Operands, sign(")")]).computed();
    NEXT = closed("the next input", &[Keyword("next"), sign("("), INNER, sign(")")]).computed();
    REST = closed("the rest of the input", &[Keyword("rest"), sign("("), INNER, sign(")")])
        .computed();
    // What it is applied to may follow as a third argument.
    MEANING = Operator::new("a denotation", Fixity::Phrase, &[
        Function, Sign("⟦", "[["), ENCLOSED, Sign("⟧", "]]")
    ]).computed();
    // A term and a store, when one name in an answer stands for both.
    PAIR = closed("a configuration", &[Sign("⟨", "<"), Operands, Sign("⟩", ">")]);
    LIST = closed("a list", &[sign("["), Operands, sign("]")]);
    CONS = infix!("a list", IMPLIES, sign("::"));
    RENAMED = infix!(
        "a substitution", ASSIGN, [Space, Prose("renamed"), Space, Prose("to"), Space]
    );

    // What a rule says of its families. An index is a label, and so is a range of them.
    ELLIPSIS = closed("an ellipsis", &[Sign("…", "...")]);
    // The last argument of each of these three is how many lines it governs, and is not printed.
    FOR_EACH = spaced!("`for each`", PHRASE, [Prose("for"), Prose("each"), ENCLOSED]);
    FOR_EACH_IN = spaced!("`for each`", PHRASE, [
        Prose("for"), Prose("each"), ENCLOSED, Sign("∈", "in"), ENCLOSED
    ]);
    FOR_MEMBERS = Operator::new("a quantifier", PHRASE, &[
        Sign("∀", "forall "), ENCLOSED, sign("."),
    ]);
    INDEX_BETWEEN = spaced!("a range", PHRASE, [
        ENCLOSED, Sign("≤", "<="), ENCLOSED, Sign("≤", "<="), ENCLOSED
    ]);
    INDEX_IN = spaced!("a range", PHRASE, [ENCLOSED, Sign("∈", "in"), ENCLOSED]);
    // The two built-in judgements, where one follows `not`.
    STEPS = infix!("a transition", ASSIGN, Sign("→", "->"));
    EVALUATES = infix!("a transition", ASSIGN, Sign("⇓", "=>"));
    PROVIDED = spaced!("a final configuration", PHRASE, [ENCLOSED, Prose("if"), ENCLOSED]);
    UNDERIVABLE = spaced!("a negated premise", PHRASE, [Prose("not"), ENCLOSED]);

    // More that an assertion may have.
    POWER = infix!("a power", POWER, sign("^"));
    MIN = closed("a minimum", &[
        Keyword("min"), sign("("), INNER, sign(","), Space, INNER, sign(")")
    ]);
    MAX = closed("a maximum", &[
        Keyword("max"), sign("("), INNER, sign(","), Space, INNER, sign(")")
    ]);
    GCD = closed("a common divisor", &[
        Keyword("gcd"), sign("("), INNER, sign(","), Space, INNER, sign(")")
    ]);
    ABS = closed("an absolute value", &[Keyword("abs"), sign("("), INNER, sign(")")]);
    // Two side conditions of Hoare rules: that a formula is valid, and that a command assigns no
    // variable of a term.
    VALID = spaced!("a valid formula", PHRASE, [Sign("⊨", "|="), ENCLOSED]).computed();
    KEEPS = spaced!("`keeps`", PHRASE, [TIGHT, Prose("keeps"), ENCLOSED]).computed();

    // The metalanguage of semantic equations. It shares arithmetic and stores with the rules.
    APPLIED = infix!("an application", APPLY, [Space]).computed();
    CALL = closed("a call", &[Function, sign("("), Operands, sign(")")]).computed();
    LAMBDA = Operator::new("a function", PREFIX, &[Sign("λ", "\\"), INNER, sign("."), Space, LAST]);
    CONDITIONAL = spaced!("a conditional", PREFIX, [
        Keyword("if"), INNER, Keyword("then"), BRANCH, Keyword("else"), BODY
    ]).computed();
    LET_IN = spaced!("a `let`", PREFIX, [
        Keyword("let"), INNER, sign("="), INNER, Keyword("in"), BODY
    ]).computed();
    COMPOSED = infix!("a composition", COMPOSE, Sign("∘", "o"));
    IDENTITY = closed("the identity", &[Keyword("id")]);
    FIX = spaced!("a fixed point", PHRASE, [Keyword("fix"), TIGHT]);
    BOTTOM = closed("⊥", &[Sign("⊥", "bottom")]).computed();
    // ⊥ as an argument, which is the function that is nowhere defined.
    NOWHERE = closed("⊥", &[Sign("⊥", "bottom")]);
    ABORTED = closed("`abort`", &[Keyword("abort")]).computed();
    TUPLED = closed("a tuple", &[sign("("), Operands, sign(")")]);
    IS_EQUAL = infix!("a comparison", COMPARE, sign("=")).computed();
    IS_UNEQUAL = infix!("a comparison", COMPARE, Sign("≠", "!=")).computed();
    IS_LESS = infix!("a comparison", COMPARE, sign("<")).computed();
    IS_AT_MOST = infix!("a comparison", COMPARE, Sign("≤", "<=")).computed();
    IS_GREATER = infix!("a comparison", COMPARE, sign(">")).computed();
    IS_AT_LEAST = infix!("a comparison", COMPARE, Sign("≥", ">=")).computed();
    NEGATION = Operator::new(
        "a negation", Fixity::Prefix(Level::NOT), &[sign("!"), last(Level::NOT)]
    ).computed();
    BOTH = infix!("a conjunction", AND, sign("&&")).computed();
    EITHER = infix!("a disjunction", OR, sign("||")).computed();
    // An expression of the metalanguage in a line of a rule.
    DENOTED = Operator::new("a denotation", PHRASE, &[LAST]).computed();
    // Only the evaluator has these two: a function with some of its arguments, and Γⁿ(⊥).
    CLOSURE = closed("a function", &[Sign("⟨", "<"), Operands, Sign("⟩", ">")]);
    ITERATE = closed("an iterate", &[Sign("⟨", "<"), Operands, Sign("⟩", ">")]);
}

/// The constructs that bind their first argument in their last, with their numbers of arguments.
pub(super) const BINDERS: [(Op, usize); 5] =
    [(Op::FUN, 2), (Op::LET, 3), (Op::FORALL, 2), (Op::EXISTS, 2), (Op::SUM, 4)];

impl Op {
    /// What this symbol means on integers.
    #[inline]
    pub fn arithmetic(self) -> Option<Arithmetic> {
        match self {
            Op::ADD | Op::PLUS => Some(Arithmetic::Add),
            Op::SUB | Op::MINUS => Some(Arithmetic::Subtract),
            Op::MUL | Op::TIMES => Some(Arithmetic::Multiply),
            Op::DIV | Op::QUOTIENT => Some(Arithmetic::Divide),
            Op::MOD | Op::REMAINDER => Some(Arithmetic::Remainder),
            _ => None,
        }
    }

    #[inline]
    pub fn comparison(self) -> Option<Comparison> {
        match self {
            Op::EQ | Op::CONGRUENT => Some(Comparison::Equal),
            Op::NE => Some(Comparison::Unequal),
            Op::LT => Some(Comparison::Less),
            Op::LE => Some(Comparison::AtMost),
            Op::GT => Some(Comparison::Greater),
            Op::GE => Some(Comparison::AtLeast),
            _ => None,
        }
    }

    /// Whether this head is a command that no language has as an expression.
    pub fn is_command(self) -> bool {
        matches!(self, Op::SKIP | Op::ASSIGN | Op::SEQ | Op::PAR | Op::CHOICE)
            || matches!(self, Op::PRINT | Op::READ | Op::ABORT)
            || matches!(self, Op::WHILE | Op::REPEAT | Op::FOR)
    }

    /// What would help where argument `index` of this construct is the unset variable `x`.
    pub fn advice(self, index: usize, x: Name) -> Advice {
        match (self, index) {
            (Op::DIV | Op::MOD, 1) => Advice::GiveDivisor(x),
            (Op::APP | Op::IF | Op::WHILE | Op::NOT | Op::AND | Op::OR, 0) => Advice::Define(x),
            _ => Advice::Give(x),
        }
    }

    /// The head that computes what this construct is written like, such as `PLUS` for `ADD`.
    pub fn as_mathematics(self) -> Option<Op> {
        match self {
            Op::ADD => Some(Op::PLUS),
            Op::SUB => Some(Op::MINUS),
            Op::MUL => Some(Op::TIMES),
            Op::DIV => Some(Op::QUOTIENT),
            Op::MOD => Some(Op::REMAINDER),
            Op::NEG => Some(Op::NEGATIVE),
            _ => None,
        }
    }

    /// Whether this is a comparison or a connective, of which formulas are made.
    pub fn is_logical(self) -> bool {
        self.is_comparison() || matches!(self, Op::NOT | Op::AND | Op::OR)
    }

    pub fn is_arithmetic(self) -> bool {
        self.arithmetic().is_some()
    }

    pub fn is_comparison(self) -> bool {
        self.comparison().is_some()
    }
}

impl Term {
    /// `output(σ, n)`
    pub fn output(store: Term, n: Term) -> Term {
        Term::node(Op::OUTPUT, [store, n])
    }

    /// The σ and n of `output(σ, n)`.
    pub fn as_output(&self) -> Option<&[Term; 2]> {
        let (Op::OUTPUT, args) = self.view()? else { return None };
        args.try_into().ok()
    }

    /// The x of `σ[x ↦ n]`.
    pub fn updated_variable(&self) -> Option<&Term> {
        let (Op::UPDATE, args) = self.view()? else { return None };
        args.get(1)
    }

    /// This term with each multiple assignment cut down to one value for each variable, and each
    /// variable once. Sorts cannot say that, so a term that is generated from sorts alone needs it.
    pub fn with_balanced_assignments(&self) -> Term {
        let Some((Op::ASSIGN, [targets, values])) =
            self.view().filter(|(_, args)| args.first().and_then(Term::op) == Some(Op::TUPLE))
        else {
            return self.map_args(|_, arg| arg.with_balanced_assignments());
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let pairs = targets.components().zip(values.components()).filter(|(x, _)| seen.insert(*x));
        let (targets, values): (Vec<_>, Vec<_>) =
            pairs.map(|(x, a)| (x.clone(), a.clone())).unzip();
        let tuple = |items: Vec<Term>| {
            items.into_iter().rev().reduce(|rest, first| Term::node(Op::TUPLE, [first, rest]))
        };
        Term::node(Op::ASSIGN, [targets, values].into_iter().filter_map(tuple))
    }

    /// The items of a tuple, or else this term alone.
    pub fn components(&self) -> impl Iterator<Item = &Term> {
        let split = |term| match Term::view(term) {
            Some((Op::TUPLE, [first, rest])) => (first, Some(rest)),
            _ => (term, None),
        };
        std::iter::successors(Some(split(self)), move |(_, rest)| rest.map(split))
            .map(|(first, _)| first)
    }
}
