//! Recursive descent that follows one alternative at a time: the `predictive` and `ordered`
//! strategies.
//!
//! The manual's page "How the parser works" has this parser as plain recursive functions. Read that
//! first. This one takes the same steps, but keeps its own stack, so that no input can overflow the
//! native one. Each recursive function is therefore cut in two: `begin` is what it does before it
//! parses one of its parts, and `resume` is what it does with the result.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Budget, Event, EventKind, Parse, ParseOptions, ParseOutcome, Trace};
use crate::grammar::{Expr, ExprId, Grammar, Predicate, Quantifier, RuleId, Strategy};
use crate::language::{Language, Operation};
use crate::lexer::{Token, TokenKindId};
use crate::util::Arena;

pub fn parse(
    language: &Language,
    tokens: &[Token],
    options: ParseOptions,
    budget: Budget,
) -> Parse {
    let grammar = &language.grammar;
    let mut parser = Parser {
        language,
        grammar,
        tokens,
        options,
        budget,
        position: 0,
        lookahead: Token::kind_at(tokens, 0),
        furthest: 0,
        open_predicates: 0,
        last_node_step: 0,
        stack: Vec::new(),
        innermost_call_start: grammar.rules.side_table(None),
        memo: FxHashMap::default(),
        trace: Trace::for_tokens(tokens.len()),
    };
    let outcome = parser.run();
    match outcome {
        ParseOutcome::Accepted => parser.record(EventKind::Accept, grammar.root),
        ParseOutcome::Rejected => parser.record(EventKind::Reject, grammar.root),
        ParseOutcome::LeftRecursion | ParseOutcome::OverBudget(_) => {}
    }
    Parse {
        trace: parser.trace,
        outcome,
        furthest: parser.furthest,
        forest: None,
    }
}

struct Parser<'a> {
    language: &'a Language,
    grammar: &'a Grammar,
    tokens: &'a [Token],
    options: ParseOptions,
    budget: Budget<'a>,
    /// How many tokens are consumed.
    position: usize,
    lookahead: TokenKindId,
    /// The furthest position outside a predicate.
    furthest: usize,
    /// How many predicates are looking ahead. Inside one, the strategy is `ordered`.
    open_predicates: usize,
    /// The last step that added a node to the parse tree. An attempt that added none has nothing to
    /// undo, and gets no `Backtrack`.
    last_node_step: u32,
    stack: Vec<Frame<'a>>,
    /// For each rule, the position of its innermost active call. A second call there is left
    /// recursion.
    innermost_call_start: Arena<RuleId, Option<u32>>,
    /// With memoisation on, the result of each rule at each position where it has been called.
    memo: FxHashMap<MemoKey, MemoEntry>,
    trace: Trace,
}

/// A rule, the context of its call, and a position.
type MemoKey = (RuleId, Option<ExprId>, u32);

/// An expression that waits for the result of one of its parts.
enum Frame<'a> {
    Call {
        call: ExprId,
        rule: RuleId,
        start: Checkpoint,
        /// What `innermost_call_start` held for the rule before this call.
        outer_call_start: Option<u32>,
    },
    /// `rest` is the items after the one that is being parsed, and is never empty.
    Sequence { rest: &'a [ExprId] },
    /// The first of the `alternatives` is being tried.
    Choice {
        alternatives: &'a [ExprId],
        start: Checkpoint,
    },
    /// The body is being parsed, in a round that began at `start`.
    Repeat {
        repetition: Repetition,
        start: Checkpoint,
    },
    /// The body of this predicate is being parsed.
    Predicate {
        expr: ExprId,
        predicate: Predicate,
        start: Checkpoint,
    },
    /// A climbing rule is parsing its first operand.
    Operand { call: ExprId },
    /// It is parsing the rest of the first of these `operations`.
    Operation {
        call: ExprId,
        operations: &'a [Operation],
        start: Checkpoint,
    },
}

/// A repetition or an option that is under way.
#[derive(Clone, Copy)]
struct Repetition {
    expr: ExprId,
    body: ExprId,
    /// How many more rounds may come. `x+` becomes `x*` after its first.
    quantifier: Quantifier,
}

/// The state in which an attempt began, so that the parser can go back to it.
#[derive(Clone, Copy)]
struct Checkpoint {
    position: u32,
    step: u32,
    last_node_step: u32,
}

#[derive(Clone, Copy)]
enum MemoEntry {
    Success { end: u32, leave_step: u32 },
    Failure,
}

/// What the main loop does next. These stand for a recursive call, `return true` and
/// `return false`.
enum Next {
    Parse(ExprId),
    Succeed,
    Fail,
    Abort(ParseOutcome),
}

impl<'a> Parser<'a> {
    fn run(&mut self) -> ParseOutcome {
        let mut next = Next::Parse(self.grammar.root);
        loop {
            next = match next {
                Next::Parse(expr) => self.begin(expr),
                Next::Abort(outcome) => return outcome,
                // A predictive parser never goes back, so its first failure is its last.
                Next::Fail if self.is_predictive() => return ParseOutcome::Rejected,
                Next::Succeed | Next::Fail => {
                    let succeeded = matches!(next, Next::Succeed);
                    match self.stack.pop() {
                        Some(frame) => self.resume(frame, succeeded),
                        None if succeeded && self.may_end_here() => return ParseOutcome::Accepted,
                        None => return ParseOutcome::Rejected,
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn begin(&mut self, expr: ExprId) -> Next {
        match &self.grammar.exprs[expr] {
            Expr::Terminal(terminal) if self.language.lexer.matches(self.lookahead, *terminal) => {
                self.move_to(self.position + 1);
                self.record_node(EventKind::Match, expr);
                Next::Succeed
            }
            Expr::Terminal(_) | Expr::Fail => {
                self.record(EventKind::Mismatch, expr);
                Next::Fail
            }
            Expr::Empty => {
                self.record_node(EventKind::Empty, expr);
                Next::Succeed
            }
            Expr::Call(rule) => self.begin_call(expr, *rule),
            &Expr::Predicate(body, predicate) => {
                self.stack.push(Frame::Predicate {
                    expr,
                    predicate,
                    start: self.checkpoint(),
                });
                self.open_predicates += 1;
                self.record(EventKind::LookAhead, expr);
                Next::Parse(body)
            }
            Expr::Sequence(items) => self.parse_items(items),
            Expr::Choice(alternatives) => self.choose(expr, alternatives),
            &Expr::Repeat(body, quantifier) => self.begin_round(Repetition {
                expr,
                body,
                quantifier,
            }),
        }
    }

    #[inline(always)]
    fn resume(&mut self, frame: Frame<'a>, succeeded: bool) -> Next {
        match frame {
            Frame::Call {
                call,
                rule,
                start,
                outer_call_start,
            } => {
                self.innermost_call_start[rule] = outer_call_start;
                self.end_call(call, rule, start, succeeded)
            }
            Frame::Sequence { rest } if succeeded => self.parse_items(rest),
            Frame::Sequence { .. } => Next::Fail,
            Frame::Choice { .. } if succeeded => Next::Succeed,
            Frame::Choice {
                alternatives,
                start,
            } => {
                self.backtrack(alternatives[0], start);
                self.try_alternatives(&alternatives[1..])
            }
            Frame::Repeat { repetition, start } => self.end_round(repetition, start, succeeded),
            Frame::Predicate {
                expr,
                predicate,
                start,
            } => self.end_predicate(expr, start, predicate.holds_if(succeeded)),
            Frame::Operand { call } | Frame::Operation { call, .. } if succeeded => {
                self.climb(call)
            }
            Frame::Operand { .. } => Next::Fail,
            Frame::Operation {
                call,
                operations,
                start,
            } => {
                self.backtrack(operations[0].alternative, start);
                self.try_operations(call, &operations[1..])
                    .unwrap_or(Next::Succeed)
            }
        }
    }

    /// A predicate only looks, so it gives back whatever its body took.
    fn end_predicate(&mut self, expr: ExprId, start: Checkpoint, holds: bool) -> Next {
        self.backtrack(expr, start);
        self.open_predicates -= 1;
        if holds {
            self.record(EventKind::Hold, expr);
            Next::Succeed
        } else {
            self.record(EventKind::Mismatch, expr);
            Next::Fail
        }
    }

    /// Parses the first of a sequence's items, ready to come back for the rest.
    #[inline(always)]
    fn parse_items(&mut self, items: &'a [ExprId]) -> Next {
        if items.len() > 1 {
            self.stack.push(Frame::Sequence { rest: &items[1..] });
        }
        Next::Parse(items[0])
    }

    fn begin_call(&mut self, call: ExprId, rule: RuleId) -> Next {
        if let Err(outcome) = self.budget.check(self.trace.len()) {
            return Next::Abort(outcome);
        }
        if let Some(result) = self.known_result(call, rule) {
            return result;
        }
        let start = self.checkpoint();
        self.record(EventKind::Enter, call);
        let outer_call_start = self.innermost_call_start[rule].replace(start.position);
        if outer_call_start == Some(start.position) {
            self.record(EventKind::LeftRecursion, call);
            return Next::Abort(ParseOutcome::LeftRecursion);
        }
        self.stack.push(Frame::Call {
            call,
            rule,
            start,
            outer_call_start,
        });
        let body = self.grammar.rules[rule].body;
        match self.language.precedence.climbing(rule) {
            Some(climbing) => {
                self.stack.push(Frame::Operand { call });
                self.choose(body, &climbing.operands)
            }
            None => Next::Parse(body),
        }
    }

    /// The loop of precedence climbing: the call goes on while the lookahead is an operator that
    /// binds tighter than its minimum.
    fn climb(&mut self, call: ExprId) -> Next {
        let climbing = self
            .language
            .precedence
            .climbing(self.grammar.rule_of_call(call));
        let operations = climbing.map_or(&[][..], |rule| &rule.by_lookahead[self.lookahead]);
        if let Some(next) = self.try_operations(call, operations) {
            return next;
        }
        match operations.first() {
            Some(&operation) if self.compare(operation, call).is_eq() => {
                self.record(EventKind::DeadEnd, operation.left_operand);
                return Next::Fail;
            }
            Some(operation) => self.record(EventKind::Decline, operation.left_operand),
            None => {}
        }
        Next::Succeed
    }

    /// Begins the first of the operations that binds tightly enough, if any does.
    fn try_operations(&mut self, call: ExprId, operations: &'a [Operation]) -> Option<Next> {
        let first = operations
            .iter()
            .position(|&operation| self.compare(operation, call).is_gt())?;
        let operations = &operations[first..];
        self.stack.push(Frame::Operation {
            call,
            operations,
            start: self.checkpoint(),
        });
        self.record_node(EventKind::Climb, operations[0].left_operand);
        Some(self.parse_items(&self.grammar.items(&operations[0].alternative)[1..]))
    }

    fn compare(&self, operation: Operation, call: ExprId) -> Ordering {
        self.language
            .precedence
            .compare(&self.language.sets, operation, self.lookahead, call)
    }

    #[inline(always)]
    fn choose(&mut self, choice: ExprId, alternatives: &'a [ExprId]) -> Next {
        if self.is_predictive() {
            self.predict(choice, alternatives)
        } else {
            self.try_alternatives(alternatives)
        }
    }

    fn end_call(&mut self, call: ExprId, rule: RuleId, start: Checkpoint, succeeded: bool) -> Next {
        if succeeded {
            self.record_node(EventKind::Leave, call);
        } else {
            // A rule that fails leaves the input where it found it.
            if self.position > start.position as usize {
                self.backtrack(self.grammar.rules[rule].body, start);
            }
            self.last_node_step = start.last_node_step;
            self.record(EventKind::Fail, call);
        }
        self.remember_result(call, rule, start, succeeded);
        if succeeded { Next::Succeed } else { Next::Fail }
    }

    /// `predictive`: takes the first alternative that the lookahead allows.
    fn predict(&mut self, choice: ExprId, alternatives: &[ExprId]) -> Next {
        let sets = &self.language.sets;
        let first_for = |kind| {
            alternatives
                .iter()
                .copied()
                .find(|&each| sets.in_predict(each, kind))
        };
        let mut chosen = first_for(self.lookahead);
        if chosen.is_none() && self.options.partial {
            // A partial parse may end anywhere, as if the input did.
            chosen = first_for(TokenKindId::end());
        }
        let Some(alternative) = chosen else {
            self.record(EventKind::DeadEnd, choice);
            return Next::Fail;
        };
        self.record(EventKind::Try, alternative);
        Next::Parse(alternative)
    }

    /// `ordered`: tries the first of the alternatives, ready to come back for the next.
    fn try_alternatives(&mut self, alternatives: &'a [ExprId]) -> Next {
        let Some(&alternative) = alternatives.first() else {
            return Next::Fail;
        };
        self.stack.push(Frame::Choice {
            alternatives,
            start: self.checkpoint(),
        });
        // In a group such as `( '+' | '-' )`, trying a terminal and matching it are one step.
        let is_terminal_in_group = !self.grammar.expr_info[alternative].is_alternative
            && self.grammar.terminal(alternative).is_some();
        if !is_terminal_in_group {
            self.record(EventKind::Try, alternative);
        }
        Next::Parse(alternative)
    }

    fn begin_round(&mut self, repetition: Repetition) -> Next {
        if let Err(outcome) = self.budget.check(self.trace.len()) {
            return Next::Abort(outcome);
        }
        let may_stop = repetition.quantifier != Quantifier::OneOrMore;
        if self.is_predictive()
            && may_stop
            && !self.language.sets.in_first(repetition.body, self.lookahead)
        {
            return self.stop(repetition);
        }
        self.stack.push(Frame::Repeat {
            repetition,
            start: self.checkpoint(),
        });
        self.record(EventKind::Repeat, repetition.expr);
        Next::Parse(repetition.body)
    }

    #[inline(always)]
    fn end_round(&mut self, repetition: Repetition, start: Checkpoint, succeeded: bool) -> Next {
        match repetition.quantifier {
            Quantifier::OneOrMore if !succeeded => Next::Fail,
            _ if !succeeded => {
                self.backtrack(repetition.body, start);
                self.stop(repetition)
            }
            Quantifier::ZeroOrOne => Next::Succeed,
            // A round that consumed no token would be followed by the same round for ever.
            _ if self.position == start.position as usize => self.stop(repetition),
            _ => self.begin_round(Repetition {
                quantifier: Quantifier::ZeroOrMore,
                ..repetition
            }),
        }
    }

    fn stop(&mut self, repetition: Repetition) -> Next {
        self.record(EventKind::Stop, repetition.expr);
        Next::Succeed
    }

    /// Gives up the attempt at `expr` that began at `start`.
    fn backtrack(&mut self, expr: ExprId, start: Checkpoint) {
        if self.last_node_step != start.last_node_step {
            self.last_node_step = start.last_node_step;
            self.move_to(start.position as usize);
            let event = Event::new(EventKind::Backtrack, expr, self.position);
            self.trace.push_referring_to(event, start.step);
        }
    }

    /// The result of a call that need not be run. With memoisation on, such a call is one step that
    /// the user sees. With it off, the trace may still know a short call, and records all of its
    /// steps at once.
    #[inline]
    fn known_result(&mut self, call: ExprId, rule: RuleId) -> Option<Next> {
        if self.options.memo {
            return self.look_up_memo(call, rule);
        }
        if !self.may_cache() {
            return None;
        }
        let last = self
            .trace
            .events
            .push_cached_call(call, self.tokens, self.position)?;
        if last.kind == EventKind::Fail {
            return Some(Next::Fail);
        }
        self.move_to(last.consumed());
        self.last_node_step = self.trace.len() as u32 - 1;
        Some(Next::Succeed)
    }

    #[cold]
    fn look_up_memo(&mut self, call: ExprId, rule: RuleId) -> Option<Next> {
        let key = (
            rule,
            self.language.precedence.context_of(call),
            self.position as u32,
        );
        match *self.memo.get(&key)? {
            MemoEntry::Success { end, leave_step } => {
                self.move_to(end as usize);
                self.last_node_step = self.trace.len() as u32;
                let event = Event::new(EventKind::MemoHit, call, self.position);
                self.trace.push_referring_to(event, leave_step);
                Some(Next::Succeed)
            }
            MemoEntry::Failure => {
                self.record(EventKind::MemoFailure, call);
                Some(Next::Fail)
            }
        }
    }

    #[inline]
    fn remember_result(&mut self, call: ExprId, rule: RuleId, start: Checkpoint, succeeded: bool) {
        if !self.options.memo {
            let consumed_tokens = self.position - start.position as usize;
            if self.may_cache() {
                self.trace
                    .offer_call(start.step, consumed_tokens, self.tokens);
            }
            return;
        }
        let entry = if succeeded {
            MemoEntry::Success {
                end: self.position as u32,
                leave_step: self.trace.len() as u32 - 1,
            }
        } else {
            MemoEntry::Failure
        };
        self.memo.insert(
            (
                rule,
                self.language.precedence.context_of(call),
                start.position,
            ),
            entry,
        );
    }

    fn is_predictive(&self) -> bool {
        self.options.strategy == Strategy::Predictive && self.open_predicates == 0
    }

    /// Under `predictive`, a call takes other steps inside a predicate than outside.
    fn may_cache(&self) -> bool {
        self.open_predicates == 0 || self.options.strategy == Strategy::Ordered
    }

    fn may_end_here(&self) -> bool {
        self.options.partial || self.position == self.tokens.len()
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            position: self.position as u32,
            step: self.trace.len() as u32,
            last_node_step: self.last_node_step,
        }
    }

    fn move_to(&mut self, position: usize) {
        self.position = position;
        if self.open_predicates == 0 {
            self.furthest = self.furthest.max(position);
        }
        self.lookahead = Token::kind_at(self.tokens, position);
    }

    /// Records a step that adds a node to the parse tree.
    fn record_node(&mut self, kind: EventKind, expr: ExprId) {
        self.last_node_step = self.trace.len() as u32;
        self.record(kind, expr);
    }

    fn record(&mut self, kind: EventKind, expr: ExprId) {
        self.trace.push(Event::new(kind, expr, self.position));
    }
}
