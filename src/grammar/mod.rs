//! A grammar as the parser runs it: a tree of combinators, with every name resolved to an index.
//!
//! `notation` makes one from a file, and `ebnf` prints it. `shortest` finds the shortest sentence
//! of each expression, and `slots` the place in a rule that comes after it.

mod ebnf;
mod semantics;
mod shortest;
mod slots;
mod terminal;

pub use semantics::{
    Action, Declaration, OwnPrecedence, PrecedenceLevel, Preference, Strategy, ValueType,
};
pub use shortest::ShortestSentences;
pub use slots::{GrammarSlot, SlotTable};
pub use terminal::{Role, Terminal, TerminalForm, TerminalId, all_chars, quote};

use std::fmt;

use crate::source::Span;
use crate::util::{Arena, index_type};

index_type!(RuleId(u16));
index_type!(ExprId(u16));

#[derive(Clone, Debug)]
pub struct Grammar {
    pub rules: Arena<RuleId, Rule>,
    /// Each expression comes after its parts.
    pub exprs: Arena<ExprId, Expr>,
    pub expr_info: Arena<ExprId, ExprInfo>,
    pub terminals: Arena<TerminalId, Terminal>,
    pub start: RuleId,
    /// The call of the start rule, with which every parse begins. It stands in no rule.
    pub root: ExprId,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    /// What messages call it, if the file says.
    pub display: Option<String>,
    /// Its name in the file.
    pub span: Span,
    pub body: ExprId,
    pub alternatives: Vec<ExprId>,
}

#[derive(Clone, Debug)]
pub enum Expr {
    /// `'+'`, `number`, `[a-z]`, `%any`
    Terminal(TerminalId),
    /// `term`
    Call(RuleId),
    /// `a b`
    Sequence(Box<[ExprId]>),
    /// `a | b`
    Choice(Box<[ExprId]>),
    /// `[ a ]`, `{ a }`, `a+`
    Repeat(ExprId, Quantifier),
    /// `&a`, `!a`. It takes no token, so its body is not among its parts.
    Predicate(ExprId, Predicate),
    /// `ε`
    Empty,
    /// `∅`
    Fail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// `[ a ]`, `a?`
    ZeroOrOne,
    /// `{ a }`, `a*`
    ZeroOrMore,
    /// `a+`
    OneOrMore,
}

impl Quantifier {
    pub fn sign(self) -> &'static str {
        match self {
            Self::ZeroOrOne => "?",
            Self::ZeroOrMore => "*",
            Self::OneOrMore => "+",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    /// `&a`: the body must match here.
    And,
    /// `!a`: it must not.
    Not,
}

impl Predicate {
    pub fn sign(self) -> &'static str {
        match self {
            Self::And => "&",
            Self::Not => "!",
        }
    }

    pub fn holds_if(self, body_matches: bool) -> bool {
        body_matches == (self == Self::And)
    }
}

/// How many times something is repeated: `{3}`, `{2,}`, `{2,4}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub min: u32,
    pub max: Option<u32>,
}

impl Count {
    /// The quantifier that says the same, if one does.
    pub fn quantifier(self) -> Option<Quantifier> {
        match (self.min, self.max) {
            (0, Some(1)) => Some(Quantifier::ZeroOrOne),
            (0, None) => Some(Quantifier::ZeroOrMore),
            (1, None) => Some(Quantifier::OneOrMore),
            _ => None,
        }
    }
}

impl From<Quantifier> for Count {
    fn from(quantifier: Quantifier) -> Self {
        Self {
            min: u32::from(quantifier == Quantifier::OneOrMore),
            max: (quantifier == Quantifier::ZeroOrOne).then_some(1),
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.max {
            Some(max) if max == self.min => write!(out, "{{{max}}}"),
            Some(max) => write!(out, "{{{},{max}}}", self.min),
            None => write!(out, "{{{},}}", self.min),
        }
    }
}

/// What the file wrote, where the parser runs something longer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Abbreviation {
    /// `'if'` with no lexer, which runs as `'i' 'f'`.
    Literal(String),
    /// `%i'if'` with no lexer, which runs as `[Ii] [Ff]`.
    Caseless(String),
    /// `a{2,4}`, which runs as `a a [ a [ a ] ]`. The expression is the first `a`.
    Count(ExprId, Count),
}

/// Where an expression stands in the grammar and in its file.
#[derive(Clone, Debug)]
pub struct ExprInfo {
    pub rule: RuleId,
    pub parent: Option<ExprId>,
    pub span: Span,
    /// What it builds in the AST, if it is an alternative with a `{% … %}`.
    pub action: Option<Box<Action>>,
    pub precedence: Option<Box<OwnPrecedence>>,
    pub abbreviation: Option<Box<Abbreviation>>,
    /// It is a loop such as `a*?`. Among parses, the one with fewer rounds of it is preferred.
    pub is_non_greedy: bool,
    /// It is one of its rule's alternatives, and not a part of one.
    pub is_alternative: bool,
}

impl Expr {
    pub fn parts(&self) -> &[ExprId] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(body, _) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// Its parts, or the body of a predicate.
    pub fn children(&self) -> &[ExprId] {
        match self {
            Self::Predicate(body, _) => std::slice::from_ref(body),
            _ => self.parts(),
        }
    }
}

impl Grammar {
    pub fn is_predicate(&self, expr: ExprId) -> bool {
        matches!(self.exprs[expr], Expr::Predicate(..))
    }

    pub fn has_predicates(&self) -> bool {
        self.exprs.ids().any(|expr| self.is_predicate(expr))
    }

    /// `expr` and all that is inside it, in no particular order.
    pub fn descendants(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        let mut pending = vec![expr];
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|&next| pending.extend(self.exprs[next].children()))
        })
    }

    pub fn callee(&self, expr: ExprId) -> Option<RuleId> {
        if let Expr::Call(rule) = self.exprs[expr] {
            Some(rule)
        } else {
            None
        }
    }

    pub fn terminal(&self, expr: ExprId) -> Option<TerminalId> {
        if let Expr::Terminal(terminal) = self.exprs[expr] {
            Some(terminal)
        } else {
            None
        }
    }

    /// The rule that `expr` calls, or else the one that it stands in.
    pub fn rule_of_call(&self, expr: ExprId) -> RuleId {
        self.callee(expr).unwrap_or(self.expr_info[expr].rule)
    }

    /// The name of the rule that `expr` stands in.
    pub fn rule_name_of(&self, expr: ExprId) -> &str {
        &self.rules[self.expr_info[expr].rule].name
    }

    /// An expression seen as a sequence: `ε` has no items, and any other non-sequence has one.
    pub fn items<'a>(&'a self, expr: &'a ExprId) -> &'a [ExprId] {
        match &self.exprs[*expr] {
            Expr::Sequence(items) => items,
            Expr::Empty => &[],
            _ => std::slice::from_ref(expr),
        }
    }

    /// The expression that `expr` is a part of, and which part it is.
    pub fn parent_and_index(&self, expr: ExprId) -> Option<(ExprId, usize)> {
        let parent = self.expr_info[expr].parent?;
        let index = self.exprs[parent].parts().binary_search(&expr).ok()?;
        Some((parent, index))
    }

    /// The choice that `expr` is an alternative of, and which alternative it is.
    pub fn choice_and_index(&self, expr: ExprId) -> Option<(ExprId, usize)> {
        let (parent, index) = self.parent_and_index(expr)?;
        match self.exprs[parent] {
            Expr::Choice(_) => Some((parent, index)),
            _ => None,
        }
    }

    /// The alternative of its rule that `expr` stands in.
    pub fn alternative_of(&self, expr: ExprId) -> Option<ExprId> {
        self.enclosing(expr)
            .find(|&outer| self.expr_info[outer].is_alternative)
    }

    /// The symbols that can stand last in `expr`, where all that is optional is there.
    pub fn last_symbols(&self, expr: ExprId) -> Vec<ExprId> {
        match &self.exprs[expr] {
            Expr::Sequence(items) => self.last_symbols(items[items.len() - 1]),
            other if other.parts().is_empty() => vec![expr],
            other => other
                .parts()
                .iter()
                .flat_map(|&part| self.last_symbols(part))
                .collect(),
        }
    }

    /// `expr` and the expressions around it, innermost first.
    pub fn enclosing(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(Some(expr), |&inner| self.expr_info[inner].parent)
    }

    /// Whether two runs of items are written alike.
    pub fn are_alike(&self, left: &[ExprId], right: &[ExprId]) -> bool {
        let is_alike =
            |(&left, &right): (&ExprId, &ExprId)| match (&self.exprs[left], &self.exprs[right]) {
                (Expr::Terminal(left), Expr::Terminal(right)) => left == right,
                (Expr::Call(left), Expr::Call(right)) => left == right,
                (Expr::Repeat(_, left), Expr::Repeat(_, right)) if left != right => false,
                (&Expr::Predicate(left, left_kind), &Expr::Predicate(right, right_kind)) => {
                    left_kind == right_kind && self.are_alike(&[left], &[right])
                }
                (left, right) => {
                    std::mem::discriminant(left) == std::mem::discriminant(right)
                        && self.are_alike(left.parts(), right.parts())
                }
            };
        left.len() == right.len() && left.iter().zip(right).all(is_alike)
    }
}
