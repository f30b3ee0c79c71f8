//! The head symbols of terms.

/// One alphabet serves programs, assertions and the mathematics in side conditions, so one printer
/// and one typesetter serve them too. The comments give the order of the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Neg,
    /// `⌜n⌝`
    Numeral,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Not,
    And,
    Or,
    Skip,
    /// `x := a`
    Assign,
    Seq,
    /// `if b then t1 else t2`
    If,
    /// `while b do c`
    While,
    /// `repeat c until b`
    Repeat,
    /// `for x := a1 to a2 do c`
    For,
    Print,
    /// `let x = a in t`
    Let,
    /// `fun x -> a`
    Fun,
    App,
    Par,
    Choice,
    /// `name(t1, …, tn)`: the name, as a label, and then the arguments.
    Call,

    // The calculator.
    /// `ON S`
    On,
    /// `E TOTAL S`
    Total,
    Off,
    /// `IF E1, E2, E3`
    IfZero,

    // Assertions.
    Implies,
    /// `forall i. A`
    Forall,
    /// `exists i. A`
    Exists,
    /// `sum(m, low, high, a)`
    Sum,
    /// `fact(a)`
    Fact,
    /// `while b invariant I do c`
    Annotated,
    /// `{A} c`
    Asserted,
    /// `c {A}`, at the end of a sequence.
    Concluded,

    // Mathematics.
    /// `n × m`, the product that the symbol `*` stands for.
    Times,
    /// `σ(x)`
    Lookup,
    /// `σ[x ↦ n]`
    Update,
    /// `t[v/x]`
    Subst,
    /// `A⟦t⟧σ`: the function's name, as a label, then `t` and whatever it is applied to.
    Meaning,
    /// `[n1, …, nk]`
    List,
    /// `n :: list`
    Cons,
    /// `x renamed to y`, a note on a substitution.
    Renamed,
}

impl Op {
    pub const COUNT: usize = Op::Renamed as usize + 1;

    pub fn is_arithmetic(self) -> bool {
        matches!(self, Op::Add | Op::Sub | Op::Mul | Op::Times | Op::Div | Op::Mod)
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge)
    }

    /// Whether this comparison holds between two things in this order.
    #[inline]
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Op::Eq => order.is_eq(),
            Op::Ne => order.is_ne(),
            Op::Lt => order.is_lt(),
            Op::Le => order.is_le(),
            Op::Gt => order.is_gt(),
            _ => order.is_ge(),
        }
    }

    pub fn is_loop(self) -> bool {
        matches!(self, Op::While | Op::Annotated | Op::Repeat | Op::For)
    }

    /// Whether the first argument is a variable that is bound in the last.
    #[inline]
    pub fn binds(self) -> bool {
        matches!(self, Op::Let | Op::Fun | Op::Forall | Op::Exists | Op::Sum)
    }

    /// Whether the first argument is a variable that is written, not read.
    pub fn assigns(self) -> bool {
        matches!(self, Op::Assign | Op::For)
    }

    /// The construct in a user's words, for messages.
    pub fn description(self) -> &'static str {
        match self {
            Op::Add => "an addition",
            Op::Sub => "a subtraction",
            Op::Mul | Op::Times => "a multiplication",
            Op::Div => "a division",
            Op::Mod => "a remainder",
            Op::Neg => "a unary minus",
            Op::Numeral => "a numeral",
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => "a comparison",
            Op::Not => "a negation",
            Op::And => "a conjunction",
            Op::Or => "a disjunction",
            Op::Skip => "`skip`",
            Op::Assign => "an assignment",
            Op::Seq => "a sequence",
            Op::If | Op::IfZero => "a conditional",
            Op::While | Op::Annotated => "a `while` loop",
            Op::Repeat => "a `repeat` loop",
            Op::For => "a `for` loop",
            Op::Print => "a `print` command",
            Op::Let => "a `let`",
            Op::Fun => "a function",
            Op::App => "a function application",
            Op::Par => "a parallel composition",
            Op::Choice => "a choice",
            Op::Call => "a call",
            Op::On | Op::Total | Op::Off => "a calculator key",
            Op::Asserted | Op::Concluded => "an assertion",
            Op::Implies => "an implication",
            Op::Forall | Op::Exists => "a quantifier",
            Op::Sum => "a sum",
            Op::Fact => "a factorial",
            Op::Lookup => "a lookup",
            Op::Update => "a store update",
            Op::Subst | Op::Renamed => "a substitution",
            Op::Meaning => "a denotation",
            Op::List | Op::Cons => "a list",
        }
    }
}
