//! The errors of evaluation, and their messages.

use super::Value;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::Span;
use crate::text::words::{counted, grouped, quoted};

#[derive(Clone, Debug, PartialEq)]
pub enum EvalError {
    DivisionByZero,
    /// The result does not fit in the type that this names: "a 64-bit integer".
    Overflow(&'static str),
    /// An exact number is too close to zero to be a float.
    Underflow,
    /// An exact number is over the limit of digits.
    TooLarge,
    /// All the work on large values is over its limit.
    TooMuchWork,
    /// An operand is outside the domain of its operation, as in `sqrt(-1)`. This is the message.
    Domain(&'static str),
    NotANumber(Value),
    NotABool(Value),
    Unbound,
    UnknownFunction,
    /// A function takes `wanted` arguments, and was given `given`.
    Arguments {
        wanted: &'static str,
        given: usize,
    },
    /// The evaluator does not know this operator, or this shape of node.
    NoMeaning,
}

impl EvalError {
    /// Whether it only shows that the tree is not arithmetic, which in a plain grammar is no error.
    pub fn is_not_arithmetic(&self) -> bool {
        !matches!(
            self,
            Self::DivisionByZero
                | Self::Overflow(_)
                | Self::Underflow
                | Self::TooLarge
                | Self::TooMuchWork
                | Self::Domain(_)
        )
    }

    /// The error at a node that has this label and span.
    pub fn diagnostic(&self, label: &str, span: Span) -> Diagnostic {
        let label = quoted(label);
        let (code, message) = match self {
            Self::DivisionByZero => (Code::DivisionByZero, "division by zero".to_owned()),
            Self::Overflow(number_type) => (
                Code::Overflow,
                format!("overflow: this does not fit in {number_type}"),
            ),
            Self::Underflow => (
                Code::Overflow,
                "underflow: a number here is too close to zero for floating point".to_owned(),
            ),
            Self::TooLarge => (
                Code::Limit,
                format!(
                    "this number is over the limit of {} digits",
                    grouped(limits::DIGITS)
                ),
            ),
            Self::TooMuchWork => (
                Code::Limit,
                "the work on large values is over its limit".to_owned(),
            ),
            Self::Domain(reason) => (Code::Domain, (*reason).to_owned()),
            Self::NotANumber(value) => (
                Code::WrongType,
                format!("{label} needs a number, not {}", quoted(&value.short(40))),
            ),
            Self::NotABool(value) => (
                Code::WrongType,
                format!(
                    "{label} needs true or false, not {}",
                    quoted(&value.short(40))
                ),
            ),
            Self::Unbound => (
                Code::UnboundName,
                format!("the name {label} is not bound to a value"),
            ),
            Self::UnknownFunction => (Code::UnboundName, format!("there is no function {label}")),
            Self::Arguments { wanted, given } => (
                Code::Arity,
                format!(
                    "{label} takes {wanted}, but is given {}",
                    counted(*given, "argument")
                ),
            ),
            Self::NoMeaning => (
                Code::WrongType,
                format!("{label} has no meaning as a value here"),
            ),
        };
        Diagnostic::error(code, span, message)
    }
}
