//! Repairs that add parentheses: for a chain of operators that do not group, and for infix that was
//! typed into a prefix language.

use std::ops::Range;

use super::brackets::enclosing_in;
use super::candidate::{Candidate, Suggestion};
use super::cost::Cost;
use super::fix::spell;
use super::site::ErrorSite;
use super::vocabulary::Pair;
use crate::diagnostic::Code;
use crate::grammar::{Expr, Role, RuleId};
use crate::language::{Associativity, Language};
use crate::lexer::{Token, TokenKindId};
use crate::parser::Recogniser;
use crate::source::{Edit, Span};
use crate::text::words::quoted;

/// How much of the parser's state is searched for the rule of an operator.
const MAX_THREADS: usize = 8;
const MAX_STACK_DEPTH: usize = 64;

/// The most tokens that are rewritten as prefix. That recurses, so it must stay small.
const LONGEST_INFIX: usize = 200;

/// A second non-associative operator after a first, as in `1 < 2 < 3`.
struct Chain {
    /// Where the first operation starts among the repaired tokens.
    start: usize,
    first_operator: Token,
}

pub fn candidates(site: &ErrorSite, recogniser: &Recogniser) -> Vec<Candidate> {
    let lexer = &site.language.lexer;
    let (Some(opener), Some(closer)) = (lexer.kind_of("("), lexer.kind_of(")")) else {
        return Vec::new();
    };
    let parentheses = Pair { opener, closer };
    let mut candidates = Vec::new();
    candidates.extend(chained(site, recogniser, parentheses));
    if is_prefix(site.language) {
        candidates.extend(as_prefix(site, parentheses));
        candidates.extend(bare_prefix(site, parentheses));
    }
    candidates
}

/// Whether some rule is `'(' operator … ')'`.
fn is_prefix(Language { grammar, sets, .. }: &Language) -> bool {
    let is_all = |expr, role: Role| {
        sets.first(expr).next().is_some()
            && sets
                .first(expr)
                .all(|first| grammar.terminals[first].role == role)
    };
    grammar
        .rules
        .iter()
        .flat_map(|rule| &rule.alternatives)
        .any(|alternative| match grammar.items(alternative) {
            [open, rest @ ..] if is_all(*open, Role::Open) => rest
                .iter()
                .find(|&&item| !is_all(item, Role::Separator))
                .is_some_and(|&next| is_all(next, Role::Operator)),
            _ => false,
        })
}

/// Whether a rule is `a [ op b ]` with an operator of this kind, and does not call itself for `b`.
pub fn is_non_associative(language: &Language, rule: RuleId, kind: TokenKindId) -> bool {
    let grammar = &language.grammar;
    grammar.rules[rule].alternatives.iter().any(|alternative| {
        let operator = match grammar.items(alternative) {
            [_, rest]
                if matches!(
                    grammar.exprs[*rest],
                    Expr::Repeat(..) | Expr::Choice(_) | Expr::Call(_)
                ) =>
            {
                *rest
            }
            [left, operator, right]
                if grammar.callee(*left).is_some()
                    && grammar.callee(*left) == grammar.callee(*right) =>
            {
                *operator
            }
            _ => return false,
        };
        language.sets.in_first(operator, kind)
            && language.shapes.associativity(grammar, rule, *alternative) == Associativity::Neither
    })
}

/// The chain that the operator at the error would continue, if there is one.
fn chain_at(site: &ErrorSite, recogniser: &Recogniser) -> Option<Chain> {
    let second = site.token(site.at)?;
    let previous = site.buffer.taken().last()?;
    let follows_operand = matches!(site.kind(previous.kind).role, Role::Operand | Role::Close);
    if site.role(site.at) != Some(Role::Operator) || !follows_operand {
        return None;
    }
    let group_start = site.open_brackets().next().map_or(0, |bracket| bracket + 1);
    for &thread in site.threads(site.at).iter().take(MAX_THREADS) {
        for (rule, start) in recogniser.stack(thread).take(MAX_STACK_DEPTH) {
            if start >= group_start
                && is_non_associative(site.language, rule, second.kind)
                && let Some(first_operator) = own_operator(site, rule, start)
            {
                return Some(Chain {
                    start,
                    first_operator,
                });
            }
        }
    }
    None
}

/// The non-associative operator that a call of `rule` has taken since the token `start`.
fn own_operator(site: &ErrorSite, rule: RuleId, start: usize) -> Option<Token> {
    let role = |token: &Token| site.kind(token.kind).role;
    // Operators at the very start are signs.
    let after_signs = site.buffer.taken()[start..]
        .iter()
        .skip_while(|token| role(token) == Role::Operator);
    let mut depth = 0;
    for token in after_signs {
        depth += role(token).nesting();
        if depth == 0
            && role(token) == Role::Operator
            && is_non_associative(site.language, rule, token.kind)
        {
            return Some(*token);
        }
    }
    None
}

/// `1 < 2 < 3` becomes `(1 < 2) < 3`.
fn chained(site: &ErrorSite, recogniser: &Recogniser, parentheses: Pair) -> Option<Candidate> {
    let chain = chain_at(site, recogniser)?;
    if chain.start < site.buffer.floor() {
        return None;
    }
    let suggestion = chain_suggestion(site, recogniser)?;
    Some(parenthesise(site, chain.start..site.at, parentheses, suggestion).guess())
}

/// The words for an error at which a chain would go on.
pub fn chain_suggestion(site: &ErrorSite, recogniser: &Recogniser) -> Option<Suggestion> {
    let first = chain_at(site, recogniser)?.first_operator;
    let message = format!(
        "{} cannot be chained after {}: these operators group neither left nor right",
        quoted(site.text(site.at)),
        quoted(site.text_of(first))
    );
    let suggestion = Suggestion::new(Code::Chained, "say with parentheses which comes first");
    Some(
        suggestion
            .message(message)
            .related(first.span, "the first one"),
    )
}

/// `(1 + 2)` or `1 + 2 * 3`, where the error is at the first operand or the first operator.
fn as_prefix(site: &ErrorSite, parentheses: Pair) -> Option<Candidate> {
    let most_starts = if site.role(site.at) == Some(Role::Operator) {
        LONGEST_INFIX
    } else {
        2
    };
    let starts = (site.buffer.floor()..=site.at).rev().take(most_starts);
    let rewrites = starts.filter_map(|start| {
        let mut infix = InfixParser {
            site,
            parentheses,
            start,
            next: start,
            is_infix: false,
        };
        let tokens = infix.expression(0)?;
        (infix.next > site.at && infix.is_infix).then_some((start..infix.next, tokens))
    });
    // The widest rewrite takes in the parentheses that the user already has.
    let (range, tokens) = rewrites.max_by_key(|(range, _)| range.len())?;
    let help = "this language is prefix: an operator comes before its operands, inside parentheses";
    let suggestion = Suggestion {
        edit: Some(Edit::new(site.span_of(range.clone()), spell(site, &tokens))),
        ..Suggestion::new(Code::InfixInPrefix, help)
    };
    Some(Candidate::new(range, tokens, Cost::KNOWN).suggesting(suggestion))
}

/// `+ 1 2`, in a language that wants `(+ 1 2)`.
fn bare_prefix(site: &ErrorSite, parentheses: Pair) -> Option<Candidate> {
    if site.role(site.at) != Some(Role::Operator) || site.role(site.at + 2) == Some(Role::Operator)
    {
        return None;
    }
    // The operands run to the bracket that closes the enclosing group.
    let mut end = site.at + 1;
    let mut depth = 0;
    while end < site.buffer.len() && end - site.at <= LONGEST_INFIX {
        depth += site.role(end).map_or(0, Role::nesting);
        if depth < 0 {
            break;
        }
        end += 1;
    }
    if end <= site.at + 2 {
        return None;
    }
    let help = "an operation stands inside parentheses";
    let suggestion = Suggestion::new(Code::InfixInPrefix, help);
    Some(parenthesise(site, site.at..end, parentheses, suggestion))
}

fn parenthesise(
    site: &ErrorSite,
    range: Range<usize>,
    parentheses: Pair,
    suggestion: Suggestion,
) -> Candidate {
    let span = site.span_of(range.clone());
    let ends = [span.start(), span.end()].map(Span::at);
    enclosing_in(site, parentheses, range, ends, Cost::KNOWN, suggestion)
}

/// Reads school arithmetic by precedence climbing, and writes it as prefix.
struct InfixParser<'a> {
    site: &'a ErrorSite<'a>,
    parentheses: Pair,
    start: usize,
    next: usize,
    /// It has met an infix operator.
    is_infix: bool,
}

impl InfixParser<'_> {
    fn expression(&mut self, min_precedence: u8) -> Option<Vec<Token>> {
        let site = self.site;
        let mut left = self.operand()?;
        while site.role(self.next) == Some(Role::Operator) {
            let precedence = u8::from(!matches!(site.text(self.next), "+" | "-"));
            if precedence < min_precedence {
                break;
            }
            let operator = site.token(self.next)?;
            self.next += 1;
            self.is_infix = true;
            let right = self.expression(precedence + 1)?;
            let start = Span::at(left[0].span.start());
            let end = Span::at(right[right.len() - 1].span.end());
            let open = Token::supplied(self.parentheses.opener, start);
            let close = Token::supplied(self.parentheses.closer, end);
            left = [vec![open, operator], left, right, vec![close]].concat();
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<Vec<Token>> {
        if self.next - self.start >= LONGEST_INFIX {
            return None;
        }
        let token = self.site.token(self.next)?;
        self.next += 1;
        match self.site.role(self.next - 1)? {
            Role::Operand => Some(vec![token]),
            Role::Open => {
                let inside = self.expression(0)?;
                self.next += 1;
                (self.site.role(self.next - 1) == Some(Role::Close)).then_some(inside)
            }
            _ => None,
        }
    }
}
