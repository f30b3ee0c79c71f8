//! This module implements unbounded integers. An integer is a machine word where it fits in one,
//! and otherwise a shared big integer.

use super::{Advice, Limit, Name, Reason, limits};
use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

/// `Big` never holds a value that fits `Small`, so equality can be derived.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    Big(Rc<IBig>),
}

/// Why a piece of mathematics has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    Unset(Name),
    DivisionByZero,
    /// A quotient that no decimal writes exactly.
    EndlessDecimal,
    NoInput,
    Aborted,
    /// No equation of the function with this name fits a call.
    NoEquation(Name),
    /// A denotation is ⊥.
    Bottom,
    /// An operand is not the integer or truth value that the operation needs.
    WrongKind,
    Limit(Limit),
}

/// Division truncates toward zero, and a remainder has the dividend's sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Arithmetic {
    /// The result on `n` and `m`, or `None` if it is undefined or is not a machine word.
    #[inline]
    pub fn on_words(self, n: i64, m: i64) -> Option<i64> {
        match self {
            Arithmetic::Add => n.checked_add(m),
            Arithmetic::Subtract => n.checked_sub(m),
            Arithmetic::Multiply => n.checked_mul(m),
            Arithmetic::Divide => n.checked_div(m),
            Arithmetic::Remainder => n.checked_rem(m),
        }
    }

    /// Whether the operation is undefined when its second operand is 0.
    pub fn divides(self) -> bool {
        matches!(self, Arithmetic::Divide | Arithmetic::Remainder)
    }
}

impl Comparison {
    #[inline]
    pub fn holds<T: Ord>(self, left: &T, right: &T) -> bool {
        let order = left.cmp(right);
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::Unequal => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        }
    }
}

impl Int {
    pub const ZERO: Int = Int::Small(0);

    /// Reads an optional `-` and decimal digits. `None` if malformed or past the limit.
    pub fn parse(digits: &str) -> Option<Int> {
        if let Ok(small) = digits.parse() {
            return Some(Int::Small(small));
        }
        // A digit carries over three bits, so this refuses long input before reading it.
        if digits.trim_start_matches(['-', '0']).len() * 3 > limits::INTEGER_BITS {
            return None;
        }
        Int::from_big(digits.parse().ok()?).ok()
    }

    #[inline]
    pub fn arithmetic(&self, operation: Arithmetic, other: &Int) -> Result<Int, Undefined> {
        if let (&Int::Small(n), &Int::Small(m)) = (self, other)
            && let Some(p) = operation.on_words(n, m)
        {
            return Ok(Int::Small(p));
        }
        self.big_arithmetic(operation, other)
    }

    #[cold]
    fn big_arithmetic(&self, operation: Arithmetic, other: &Int) -> Result<Int, Undefined> {
        let n = self.big();
        let m = other.big();
        if operation.divides() && m.is_zero() {
            return Err(Undefined::DivisionByZero);
        }
        Int::from_big(match operation {
            Arithmetic::Add => &*n + &*m,
            Arithmetic::Subtract => &*n - &*m,
            Arithmetic::Multiply => &*n * &*m,
            Arithmetic::Divide => &*n / &*m,
            Arithmetic::Remainder => &*n % &*m,
        })
    }

    #[cold]
    fn big_order(&self, other: &Int) -> Ordering {
        self.big().cmp(&other.big())
    }

    pub fn negated(&self) -> Result<Int, Undefined> {
        Int::ZERO.arithmetic(Arithmetic::Subtract, self)
    }

    /// This integer as a machine word, if it fits in one.
    pub fn word(&self) -> Option<i64> {
        if let Int::Small(n) = self { Some(*n) } else { None }
    }

    /// The machine words that a big integer takes, and 0 for a small one.
    #[inline]
    pub fn words(&self) -> u64 {
        match self {
            Int::Small(_) => 0,
            Int::Big(n) => n.as_sign_words().1.len() as u64,
        }
    }

    pub fn is_negative(&self) -> bool {
        *self < Int::ZERO
    }

    /// The nearest float, for plotting.
    pub fn approximate(&self) -> f64 {
        self.big().to_f64().value()
    }

    /// A hash that takes constant time however large the number is.
    #[inline]
    pub(super) fn digest(&self) -> u32 {
        match self {
            Int::Small(n) => Int::small_digest(*n),
            Int::Big(n) => {
                let words = n.as_sign_words().1;
                let ends = words[0] ^ words[words.len() - 1].rotate_left(7);
                super::mix(words.len() as u32, Int::small_digest(ends as i64))
            }
        }
    }

    #[inline]
    pub(super) fn small_digest(n: i64) -> u32 {
        ((n as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }

    fn big(&self) -> Cow<'_, IBig> {
        match self {
            Int::Small(n) => Cow::Owned(IBig::from(*n)),
            Int::Big(n) => Cow::Borrowed(n),
        }
    }

    fn from_big(n: IBig) -> Result<Int, Undefined> {
        if let Ok(small) = i64::try_from(&n) {
            return Ok(Int::Small(small));
        }
        let may_be_too_long = size_of_val(n.as_sign_words().1) * 8 > limits::INTEGER_BITS;
        if may_be_too_long && (&n).unsigned_abs().bit_len() > limits::INTEGER_BITS {
            return Err(Undefined::Limit(Limit::IntegerBits));
        }
        Ok(Int::Big(Rc::new(n)))
    }
}

impl From<i64> for Int {
    fn from(n: i64) -> Int {
        Int::Small(n)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Int::Small(n), Int::Small(m)) => n.cmp(m),
            _ => self.big_order(other),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Int::Small(n) => n.fmt(f),
            Int::Big(n) => n.fmt(f),
        }
    }
}

impl Undefined {
    pub fn reason(self) -> Reason {
        match self {
            Undefined::Unset(x) => {
                Reason::advising(format!("{x} is not in the store"), Advice::Give(x))
            }
            Undefined::DivisionByZero => Reason::new("division by zero"),
            Undefined::NoInput => {
                Reason::advising("there is no input left to read", Advice::GiveInput)
            }
            Undefined::EndlessDecimal => Reason::new("the quotient has no exact decimal"),
            Undefined::Aborted => Reason::new("the program aborts"),
            Undefined::NoEquation(function) => {
                Reason::new(format!("no equation of {function} fits"))
            }
            Undefined::Bottom => {
                Reason::new("a loop comes back to the same store, so no iterate is defined there")
            }
            Undefined::WrongKind => Reason::new("an operand is of the wrong kind"),
            Undefined::Limit(limit) => limit.reason(),
        }
    }
}

impl fmt::Display for Undefined {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.reason().fmt(f)
    }
}

impl From<std::convert::Infallible> for Undefined {
    fn from(never: std::convert::Infallible) -> Undefined {
        match never {}
    }
}
