//! Values, and how they are read and written.

use std::fmt;
use std::sync::Arc;

use dashu_base::{BitTest, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::EvalError;
use crate::grammar::ValueType;
use crate::limits;
use crate::text::clip;

/// [`Value::short`] rounds a number that takes more machine words than this.
const LONGEST_WRITTEN: usize = 8;

/// The bits of the largest number that has [`limits::DIGITS`] digits.
pub const MAX_BITS: usize = limits::DIGITS * 3322 / 1000;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// An exact integer that needs no allocation.
    Small(i64),
    /// Any other exact number.
    Exact(Arc<RBig>),
    Float(f64),
    Bool(bool),
    /// A word, or a list in its written form, so that no value nests.
    Text(Arc<String>),
}

impl Value {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(Arc::new(text.into()))
    }

    pub fn exact(number: RBig) -> Result<Self, EvalError> {
        let bits = number
            .numerator()
            .bit_len()
            .max(number.denominator().bit_len());
        if bits > MAX_BITS {
            return Err(EvalError::TooLarge);
        }
        if number.is_int()
            && let Ok(small) = i64::try_from(number.numerator())
        {
            return Ok(Self::Small(small));
        }
        Ok(Self::Exact(Arc::new(number)))
    }

    pub fn float(number: f64) -> Result<Self, EvalError> {
        if number.is_nan() {
            Err(EvalError::Domain("the result is not a real number"))
        } else if number.is_infinite() {
            Err(EvalError::Overflow("a floating-point number"))
        } else {
            // Adding zero turns -0 into 0.
            Ok(Self::Float(number + 0.0))
        }
    }

    /// Reads `12`, `-1.5`, `.5` or `2e3` exactly. Anything else is no number.
    pub fn number(text: &str) -> Option<Result<Self, EvalError>> {
        if let Ok(small) = text.parse() {
            return Some(Ok(Self::Small(small)));
        }
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let is_digits =
            |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        let digits = [whole, fraction].concat();
        if !is_digits(&digits) || !is_digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent))
        {
            return None;
        }
        let digits = digits.trim_start_matches('0');
        if digits.is_empty() {
            return Some(Ok(Self::Small(0)));
        }
        let Ok(exponent) = exponent.parse::<i32>() else {
            return Some(Err(EvalError::TooLarge));
        };
        // The number is `digits` times ten to the power of `scale`.
        let scale = i64::from(exponent) - fraction.len() as i64;
        if digits.len().max(scale.unsigned_abs() as usize) > limits::DIGITS {
            return Some(Err(EvalError::TooLarge));
        }
        let magnitude: IBig = digits.parse().ok()?;
        let signed = if text.starts_with('-') {
            -magnitude
        } else {
            magnitude
        };
        let power = UBig::from(10_u8).pow(scale.unsigned_abs() as usize);
        Some(Self::exact(if scale < 0 {
            RBig::from_parts(signed, power)
        } else {
            RBig::from(signed * power)
        }))
    }

    /// Reads the value of a binding: a number, a fraction, `true` or `false`.
    pub fn binding(text: &str) -> Option<Self> {
        if let Ok(truth) = text.parse() {
            return Some(Self::Bool(truth));
        }
        let text = text.replace('−', "-");
        let (numerator, denominator) = text.split_once('/').unwrap_or((&text, "1"));
        let read = |part: &str| Self::number(part.trim())?.ok()?.to_exact();
        let numerator = read(numerator)?;
        let denominator = read(denominator)?;
        if denominator.is_zero() {
            return None;
        }
        Self::exact(numerator / denominator).ok()
    }

    /// The value in the type that a language uses, if it fits there.
    pub fn convert_to(self, value_type: ValueType) -> Result<Self, EvalError> {
        match (value_type, &self) {
            (ValueType::Float, Self::Small(_) | Self::Exact(_)) => {
                Self::float(self.to_nearest_float()?)
            }
            (ValueType::Integer | ValueType::Int64, Self::Exact(number)) if !number.is_int() => {
                Err(EvalError::Domain("this language has only integers"))
            }
            (ValueType::Integer | ValueType::Int64, Self::Float(_)) => {
                Err(EvalError::Domain("this language has only integers"))
            }
            (ValueType::Int64, Self::Exact(_)) => Err(EvalError::Overflow("a 64-bit integer")),
            _ => Ok(self),
        }
    }

    pub fn to_exact(&self) -> Option<RBig> {
        match self {
            Self::Small(small) => Some(RBig::from(*small)),
            Self::Exact(number) => Some(RBig::clone(number)),
            _ => None,
        }
    }

    pub fn to_float(&self) -> Result<f64, EvalError> {
        match self {
            Self::Small(small) => Ok(*small as f64),
            Self::Exact(number) => {
                match number.to_f64().value() {
                    // Zero itself is `Small`.
                    0.0 => Err(EvalError::Underflow),
                    float if float.is_finite() => Ok(float),
                    _ => Err(EvalError::Overflow("a floating-point number")),
                }
            }
            Self::Float(float) => Ok(*float),
            Self::Bool(_) | Self::Text(_) => Err(EvalError::NotANumber(self.clone())),
        }
    }

    /// The nearest float, which may be zero. That will do where only the absolute error matters, as
    /// in a sum, and not in a product.
    pub fn to_nearest_float(&self) -> Result<f64, EvalError> {
        match self.to_float() {
            Err(EvalError::Underflow) => Ok(0.0),
            other => other,
        }
    }

    /// A fraction with no finite decimal, as a decimal that is near it.
    pub fn approximation(&self) -> Option<Self> {
        let Self::Exact(number) = self else {
            return None;
        };
        if decimal_places(number.denominator()).is_some() {
            return None;
        }
        self.to_float().ok().map(Self::Float)
    }

    /// The value for a narrow place. A huge number is rounded, which is far quicker than writing it
    /// out.
    pub fn short(&self, columns: usize) -> String {
        match self {
            Self::Exact(number) if self.words() > LONGEST_WRITTEN => {
                let log10 = |whole: &UBig| {
                    let dropped = whole.bit_len().saturating_sub(64);
                    (whole >> dropped).to_f64().value().log10()
                        + dropped as f64 * std::f64::consts::LOG10_2
                };
                let log = log10(&number.numerator().unsigned_abs()) - log10(number.denominator());
                let sign = sign_of(number);
                let exponent = (log + 1e-9).floor();
                format!("≈{sign}{:.4}e{exponent}", 10_f64.powf(log - exponent))
            }
            Self::Text(text) => clip(text, columns),
            _ => clip(&self.to_string(), columns),
        }
    }

    /// The machine words that it takes, as a measure of the work on it.
    pub fn words(&self) -> usize {
        match self {
            Self::Exact(number) => {
                (number.numerator().bit_len() + number.denominator().bit_len()) / 64 + 1
            }
            Self::Text(text) => text.len() / 8 + 1,
            _ => 0,
        }
    }
}

fn sign_of(number: &RBig) -> &'static str {
    if number.numerator().is_negative() {
        "-"
    } else {
        ""
    }
}

/// How many places a fraction with this denominator has as a decimal, if it ends.
fn decimal_places(denominator: &UBig) -> Option<usize> {
    let twos = denominator.trailing_zeros()?;
    let mut rest = denominator >> twos;
    let fives = rest.remove(&UBig::from(5_u8))?;
    rest.is_one().then_some(twos.max(fives))
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Small(small) => small.fmt(out),
            Self::Exact(number) => match decimal_places(number.denominator()) {
                Some(0) | None => number.fmt(out),
                Some(places) => {
                    let scaled = number.numerator().unsigned_abs() * UBig::from(10_u8).pow(places)
                        / number.denominator();
                    let digits = scaled.to_string();
                    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
                    let (whole, fraction) = digits.split_at(digits.len() - places);
                    write!(out, "{}{whole}.{fraction}", sign_of(number))
                }
            },
            Self::Float(float) if *float != 0.0 && !(1e-7..1e16).contains(&float.abs()) => {
                write!(out, "{float:e}")
            }
            Self::Float(float) => float.fmt(out),
            Self::Bool(truth) => truth.fmt(out),
            Self::Text(text) => text.fmt(out),
        }
    }
}
