//! Unbounded integers: a machine word where it fits, a shared big integer behind it.

use super::{Limit, Name, Op, limits};
use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

/// `Big` never holds a value that fits `Small`, so equality can be derived.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Int {
    Small(i64),
    Big(Rc<IBig>),
}

/// Why a piece of mathematics has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    Unset(Name),
    DivisionByZero,
    /// An operand is not the integer or truth value that the operation needs.
    WrongKind,
    Limit(Limit),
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

    /// `self op other`. Division truncates toward zero, and `%` has the dividend's sign.
    #[inline]
    pub fn arithmetic(&self, op: Op, other: &Int) -> Result<Int, Undefined> {
        if let (&Int::Small(n), &Int::Small(m)) = (self, other)
            && let Some(p) = Int::word_arithmetic(op, n, m)
        {
            return Ok(Int::Small(p));
        }
        self.big_arithmetic(op, other)
    }

    /// `None` if the result is not a machine word.
    #[inline]
    pub fn word_arithmetic(op: Op, n: i64, m: i64) -> Option<i64> {
        match op {
            Op::Add => n.checked_add(m),
            Op::Sub => n.checked_sub(m),
            Op::Mul | Op::Times => n.checked_mul(m),
            Op::Div => n.checked_div(m),
            Op::Mod => n.checked_rem(m),
            _ => None,
        }
    }

    #[cold]
    fn big_arithmetic(&self, op: Op, other: &Int) -> Result<Int, Undefined> {
        let (n, m) = (self.big(), other.big());
        Int::from_big(match op {
            Op::Add => &*n + &*m,
            Op::Sub => &*n - &*m,
            Op::Mul | Op::Times => &*n * &*m,
            Op::Div | Op::Mod if m.is_zero() => return Err(Undefined::DivisionByZero),
            Op::Div => &*n / &*m,
            Op::Mod => &*n % &*m,
            _ => return Err(Undefined::WrongKind),
        })
    }

    pub fn negated(&self) -> Result<Int, Undefined> {
        Int::ZERO.arithmetic(Op::Sub, self)
    }

    /// Whether `self op other` holds, for one of the six comparisons.
    #[inline]
    pub fn compare(&self, op: Op, other: &Int) -> bool {
        op.holds(self.cmp(other))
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

    fn big(&self) -> Rc<IBig> {
        match self {
            Int::Small(n) => Rc::new(IBig::from(*n)),
            Int::Big(n) => n.clone(),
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
            _ => self.big().cmp(&other.big()),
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

impl fmt::Display for Undefined {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Undefined::Unset(x) => write!(f, "{x} is not in the store; give it with --store {x}=0"),
            Undefined::DivisionByZero => f.write_str("division by zero"),
            Undefined::WrongKind => f.write_str("an operand is of the wrong kind"),
            Undefined::Limit(limit) => limit.fmt(f),
        }
    }
}
