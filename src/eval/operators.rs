//! What each operator means. A result is exact wherever it can be, and a float only where it must
//! be.

use std::cmp::Ordering;

use dashu_base::{BitTest, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::value::MAX_BITS;
use super::{EvalError, Value};
use crate::grammar::ValueType;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Division that rounds down.
    Quotient,
    /// The remainder of [`Self::Quotient`]. It has the sign of the right operand.
    Remainder,
}

pub fn infix(
    operator: &str,
    left: &Value,
    right: &Value,
    value_type: ValueType,
) -> Result<Value, EvalError> {
    let ordered = |test: fn(Ordering) -> bool| Ok(Value::Bool(test(compare(left, right)?)));
    match operator {
        "^" | "**" | "↑" => power(left, right),
        "<" => ordered(Ordering::is_lt),
        "<=" | "≤" => ordered(Ordering::is_le),
        ">" => ordered(Ordering::is_gt),
        ">=" | "≥" => ordered(Ordering::is_ge),
        "==" => equal(left, right).map(Value::Bool),
        "!=" | "≠" | "<>" => equal(left, right).map(|same| Value::Bool(!same)),
        "and" | "&&" | "∧" => Ok(Value::Bool(truth(left)? & truth(right)?)),
        "or" | "||" | "∨" => Ok(Value::Bool(truth(left)? | truth(right)?)),
        _ => Arithmetic::of(operator, value_type)
            .ok_or(EvalError::NoMeaning)?
            .apply(left, right),
    }
}

/// Arithmetic on two small integers, if its result is one too.
#[inline]
pub fn on_small(operator: &str, left: i64, right: i64, value_type: ValueType) -> Option<i64> {
    Arithmetic::of(operator, value_type)?.on_small(left, right)
}

pub fn prefix(operator: &str, operand: &Value) -> Result<Value, EvalError> {
    match operator {
        "-" | "−" | "–" | "minus" => Arithmetic::Subtract.apply(&Value::Small(0), operand),
        "+" => Arithmetic::Add.apply(&Value::Small(0), operand),
        "not" | "!" | "¬" => Ok(Value::Bool(!truth(operand)?)),
        _ => Err(EvalError::NoMeaning),
    }
}

pub fn postfix(operator: &str, operand: &Value) -> Result<Value, EvalError> {
    if operator == "!" {
        factorial(operand)
    } else {
        Err(EvalError::NoMeaning)
    }
}

impl Arithmetic {
    #[inline(always)]
    fn of(operator: &str, value_type: ValueType) -> Option<Self> {
        Some(match operator {
            "+" | "plus" => Self::Add,
            "-" | "−" | "–" | "minus" => Self::Subtract,
            "*" | "×" | "·" | "∗" | "times" => Self::Multiply,
            "/" | "÷" if !matches!(value_type, ValueType::Integer | ValueType::Int64) => {
                Self::Divide
            }
            "/" | "÷" | "//" | "div" => Self::Quotient,
            "%" | "mod" => Self::Remainder,
            _ => return None,
        })
    }

    fn apply(self, left: &Value, right: &Value) -> Result<Value, EvalError> {
        if let (Value::Small(a), Value::Small(b)) = (left, right)
            && let Some(small) = self.on_small(*a, *b)
        {
            return Ok(Value::Small(small));
        }
        let divides = matches!(self, Self::Divide | Self::Quotient | Self::Remainder);
        if let (Some(a), Some(b)) = (left.to_exact(), right.to_exact()) {
            return if divides && b.is_zero() {
                Err(EvalError::DivisionByZero)
            } else {
                Value::exact(self.on_exact(a, b))
            };
        }
        let to_float = match self {
            Self::Add | Self::Subtract => Value::to_nearest_float,
            _ => Value::to_float,
        };
        let (a, b) = (to_float(left)?, to_float(right)?);
        if divides && b == 0.0 {
            Err(EvalError::DivisionByZero)
        } else {
            Value::float(self.on_floats(a, b))
        }
    }

    /// The result, if it is a small integer too.
    fn on_small(self, a: i64, b: i64) -> Option<i64> {
        // Rust's `/` rounds towards zero, which is up when the exact quotient is negative.
        let rounds_up = || {
            a.checked_rem(b)
                .map(|rest| rest != 0 && (rest < 0) != (b < 0))
        };
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => (a.checked_rem(b)? == 0).then(|| a / b),
            Self::Quotient => rounds_up().map(|up| a / b - i64::from(up)),
            Self::Remainder => rounds_up().map(|up| a % b + if up { b } else { 0 }),
        }
    }

    fn on_exact(self, a: RBig, b: RBig) -> RBig {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Quotient => RBig::from((a / b).floor()),
            Self::Remainder => &a - RBig::from((&a / &b).floor()) * b,
        }
    }

    fn on_floats(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Quotient => (a / b).floor(),
            Self::Remainder if a % b != 0.0 && (a < 0.0) != (b < 0.0) => a % b + b,
            Self::Remainder => a % b,
        }
    }
}

/// A float is compared as the exact number that it is, so that no size is out of range.
pub fn compare(left: &Value, right: &Value) -> Result<Ordering, EvalError> {
    Ok(to_fraction(left)?.cmp(&to_fraction(right)?))
}

/// Any number as a fraction. A float is a fraction too, with a power of two below.
pub fn to_fraction(value: &Value) -> Result<RBig, EvalError> {
    match value.to_exact() {
        Some(exact) => Ok(exact),
        None => Ok(RBig::try_from(value.to_float()?).unwrap_or_default()),
    }
}

fn equal(left: &Value, right: &Value) -> Result<bool, EvalError> {
    match (left, right) {
        (Value::Bool(_), Value::Bool(_)) | (Value::Text(_), Value::Text(_)) => Ok(left == right),
        _ => compare(left, right).map(Ordering::is_eq),
    }
}

fn truth(value: &Value) -> Result<bool, EvalError> {
    if let Value::Bool(truth) = value {
        Ok(*truth)
    } else {
        Err(EvalError::NotABool(value.clone()))
    }
}

pub fn power(base: &Value, exponent: &Value) -> Result<Value, EvalError> {
    if let (Some(base), Some(exponent)) = (base.to_exact(), exponent.to_exact())
        && let Some(root) = exact_root(&base, exponent.denominator())
    {
        return whole_power(root, exponent.numerator());
    }
    // As a float, a huge exponent would lose its fraction and its parity.
    let exact_exponent = to_fraction(exponent)?;
    let base = base.to_float()?;
    let exponent = exponent.to_nearest_float()?;
    if base == 0.0 && exponent < 0.0 {
        return Err(EvalError::DivisionByZero);
    }
    if base < 0.0 && !exact_exponent.is_int() {
        return Err(EvalError::Domain(
            "a negative number can be raised only to a whole power",
        ));
    }
    let magnitude = base.abs().powf(exponent);
    let is_negative = base < 0.0 && exact_exponent.numerator().bit(0);
    Value::float(if is_negative { -magnitude } else { magnitude })
}

/// The root of this degree, if it is rational: 2/3 for the square root of 4/9.
fn exact_root(number: &RBig, degree: &UBig) -> Option<RBig> {
    if degree.is_one() {
        return Some(number.clone());
    }
    let degree = usize::try_from(degree).ok()?;
    if degree > 64 || number.numerator().is_negative() {
        return None;
    }
    let root = |whole: &UBig| {
        if whole.is_zero() {
            return Some(UBig::ZERO);
        }
        let root = whole.nth_root(degree);
        (root.pow(degree) == *whole).then_some(root)
    };
    Some(RBig::from_parts(
        root(&number.numerator().unsigned_abs())?.into(),
        root(number.denominator())?,
    ))
}

fn whole_power(mut base: RBig, exponent: &IBig) -> Result<Value, EvalError> {
    if exponent.is_negative() {
        if base.is_zero() {
            return Err(EvalError::DivisionByZero);
        }
        base = RBig::ONE / base;
    }
    let numerator_bits = base.numerator().unsigned_abs().bit_len();
    let bits = numerator_bits.max(base.denominator().bit_len());
    let times = exponent.unsigned_abs();
    let times = match usize::try_from(&times) {
        Ok(times) if (bits - 1).saturating_mul(times) <= MAX_BITS && times <= MAX_BITS => times,
        // Of 0, 1 and -1, it only matters whether the exponent is odd.
        _ if bits == 1 => 2 + usize::from(times.bit(0)),
        _ => return Err(EvalError::TooLarge),
    };
    Value::exact(base.pow(times as isize))
}

fn factorial(operand: &Value) -> Result<Value, EvalError> {
    let exact = operand.to_exact();
    let float = match operand.to_nearest_float() {
        Ok(float) => float,
        Err(_) if exact.is_some() => return Err(EvalError::TooLarge),
        Err(error) => return Err(error),
    };
    let is_whole = match exact {
        Some(exact) => exact.is_int(),
        None => float.fract() == 0.0,
    };
    if float < 0.0 || !is_whole {
        return Err(EvalError::Domain(
            "a factorial needs a whole number that is not negative",
        ));
    }
    let mut product = UBig::ONE;
    for factor in 2..=float as u64 {
        product *= factor;
        if product.bit_len() > MAX_BITS {
            return Err(EvalError::TooLarge);
        }
    }
    Value::exact(product.into())
}
