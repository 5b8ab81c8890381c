//! The functions and constants that a calculator knows.

use dashu_base::Abs;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::operators::{compare, power, to_fraction};
use super::{EvalError, Value};

pub const NAMES: [&str; 12] = [
    "abs", "ceil", "cos", "exp", "floor", "ln", "max", "min", "round", "sin", "sqrt", "tan",
];

pub fn constant(name: &str) -> Option<Value> {
    match name {
        "pi" => Some(Value::Float(std::f64::consts::PI)),
        "e" => Some(Value::Float(std::f64::consts::E)),
        _ => None,
    }
}

/// Checks the name of a call and its number of arguments.
pub fn check(name: &str, given: usize) -> Result<(), EvalError> {
    match (name, given) {
        _ if !NAMES.contains(&name) => Err(EvalError::UnknownFunction),
        ("min" | "max", 0) => Err(EvalError::Arguments {
            wanted: "at least 1 argument",
            given,
        }),
        ("min" | "max", _) | (_, 1) => Ok(()),
        _ => Err(EvalError::Arguments {
            wanted: "1 argument",
            given,
        }),
    }
}

pub fn call(name: &str, arguments: &[&Value]) -> Result<Value, EvalError> {
    let [first, rest @ ..] = arguments else {
        return Err(EvalError::NoMeaning);
    };
    let sign = compare(first, &Value::Small(0))?;
    let rounded = |round: fn(&RBig) -> IBig| Value::exact(round(&to_fraction(first)?).into());
    // Each transcendental function has one argument with a rational result, as in `cos(0) = 1`.
    let inexact = |function: fn(f64) -> f64, argument: i64, result: i64| match first {
        Value::Small(small) if *small == argument => Ok(Value::Small(result)),
        // Near zero, only a function that is not zero there can do with a zero.
        _ if argument == 0 && result != 0 => Value::float(function(first.to_nearest_float()?)),
        _ => Value::float(function(first.to_float()?)),
    };
    match name {
        "min" | "max" => {
            let mut best = *first;
            for &next in rest {
                let is_less = compare(next, best)?.is_lt();
                let is_better = if name == "min" { is_less } else { !is_less };
                if is_better {
                    best = next;
                }
            }
            Ok(best.clone())
        }
        "abs" => match first.to_exact() {
            Some(exact) => Value::exact(exact.abs()),
            None => Value::float(first.to_float()?.abs()),
        },
        "floor" => rounded(RBig::floor),
        "ceil" => rounded(RBig::ceil),
        "round" => rounded(RBig::round),
        "sqrt" if sign.is_lt() => Err(EvalError::Domain(
            "`sqrt` needs a number that is not negative",
        )),
        "sqrt" => match power(first, &Value::exact(RBig::ONE / RBig::from(2))?)? {
            Value::Float(_) => Value::float(first.to_float()?.sqrt()),
            exact => Ok(exact),
        },
        "ln" if sign.is_le() => Err(EvalError::Domain("`ln` needs a number above zero")),
        "ln" => inexact(f64::ln, 1, 0),
        "exp" => inexact(f64::exp, 0, 1),
        "sin" => inexact(f64::sin, 0, 0),
        "cos" => inexact(f64::cos, 0, 1),
        "tan" => inexact(f64::tan, 0, 0),
        _ => Err(EvalError::UnknownFunction),
    }
}
