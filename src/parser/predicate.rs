//! Decides a predicate without recording any step. `descent` steps through its predicates; this is
//! for `all` and the recogniser, which follow many ways at once. Inside a predicate, choices are
//! ordered and loops are greedy, whatever the strategy.

use crate::grammar::{Expr, ExprId, Quantifier};
use crate::language::Language;
use crate::lexer::TokenKindId;

/// This matcher recurses, so it gives up at this depth.
const MAX_DEPTH: usize = 600;
/// What [`may_be_empty`] takes from its work at each level, which bounds its depth.
const WORK_PER_LEVEL: usize = 10;

/// The matcher has run out of work, or needs a token that is not known.
#[derive(Clone, Copy, Debug)]
pub struct Undecided;

/// The kind of each token, counting from the lookahead, as far as they are known.
pub type Upcoming<'a> = &'a dyn Fn(usize) -> Option<TokenKindId>;

/// Whether a predicate holds. Each expression that is tried takes one from `work`.
pub fn holds(
    language: &Language,
    predicate: ExprId,
    upcoming: Upcoming,
    work: &mut usize,
) -> Result<bool, Undecided> {
    let mut matcher = Matcher {
        language,
        upcoming,
        work,
    };
    Ok(matcher.end_of(predicate, 0, 0)?.is_some())
}

/// Whether a nullable expression can match nothing before the upcoming tokens. It errs towards yes.
pub fn may_be_empty(
    language: &Language,
    expr: ExprId,
    upcoming: Upcoming,
    work: &mut usize,
) -> bool {
    let Language {
        grammar, shortest, ..
    } = language;
    if !shortest.needs_predicate_to_be_empty(expr) || *work < WORK_PER_LEVEL {
        return shortest.is_nullable(expr);
    }
    *work -= WORK_PER_LEVEL;
    let mut is_empty = |&part: &ExprId| may_be_empty(language, part, upcoming, work);
    match &grammar.exprs[expr] {
        Expr::Predicate(..) => holds(language, expr, upcoming, work).unwrap_or(true),
        &Expr::Call(rule) => is_empty(&grammar.rules[rule].body),
        Expr::Sequence(items) => items.iter().all(is_empty),
        other => other.parts().iter().any(is_empty),
    }
}

struct Matcher<'a> {
    language: &'a Language,
    upcoming: Upcoming<'a>,
    work: &'a mut usize,
}

impl Matcher<'_> {
    /// Where `expr` ends if it matches from `start` on.
    fn end_of(
        &mut self,
        expr: ExprId,
        start: usize,
        depth: usize,
    ) -> Result<Option<usize>, Undecided> {
        let Language { grammar, lexer, .. } = self.language;
        *self.work = self.work.checked_sub(1).ok_or(Undecided)?;
        if depth == MAX_DEPTH {
            return Err(Undecided);
        }
        let mut inner = |part: ExprId, from: usize| self.end_of(part, from, depth + 1);
        match &grammar.exprs[expr] {
            Expr::Empty => Ok(Some(start)),
            Expr::Fail => Ok(None),
            &Expr::Call(rule) => inner(grammar.rules[rule].body, start),
            &Expr::Predicate(body, predicate) => {
                let matched = inner(body, start)?.is_some();
                Ok(predicate.holds_if(matched).then_some(start))
            }
            Expr::Sequence(items) => {
                let mut end = start;
                for &item in items {
                    match inner(item, end)? {
                        Some(further) => end = further,
                        None => return Ok(None),
                    }
                }
                Ok(Some(end))
            }
            Expr::Choice(alternatives) => {
                for &alternative in alternatives {
                    if let Some(end) = inner(alternative, start)? {
                        return Ok(Some(end));
                    }
                }
                Ok(None)
            }
            &Expr::Repeat(body, quantifier) => {
                let mut end = (quantifier != Quantifier::OneOrMore).then_some(start);
                while let Some(further) = inner(body, end.unwrap_or(start))? {
                    let before = end.replace(further).unwrap_or(start);
                    if further == before || quantifier == Quantifier::ZeroOrOne {
                        break;
                    }
                }
                Ok(end)
            }
            &Expr::Terminal(terminal) => {
                let kind = (self.upcoming)(start).ok_or(Undecided)?;
                Ok(lexer.matches(kind, terminal).then_some(start + 1))
            }
        }
    }
}
