//! Answers questions about how an expression is written: is it one sign, is it only optional
//! separators, can it begin with a name, is it a copy of another?

use std::ops::RangeInclusive;

use crate::grammar::{
    Expr, ExprId, Grammar, Quantifier, Role, RuleId, ShortestSentences, TerminalForm, TerminalId,
};
use crate::language::LookaheadSets;
use crate::lexer::{TokenKind, TokenKindId};
use crate::util::{Arena, Id, graph};

/// A choice of more signs than this is an ordinary rule. Otherwise a long chain of such rules would
/// take quadratic room.
pub const MAX_SIGNS: usize = 100;

pub struct Patterns<'a> {
    pub grammar: &'a Grammar,
    pub shortest: &'a ShortestSentences,
    pub sets: &'a LookaheadSets,
    token_kinds: &'a Arena<TokenKindId, TokenKind>,
    classes: Arena<ExprId, Class>,
    /// The kinds of token that fit each terminal.
    pub kinds: Arena<TerminalId, Vec<TokenKindId>>,
    /// The keywords that are a whole alternative somewhere, as `true` is.
    is_constant: Arena<TerminalId, bool>,
}

#[derive(Clone)]
enum Class {
    /// Nothing, or separators that may all be missing: `ε`, `[ ';' ]`, `{ ' ' }`.
    Blank,
    /// At most one token that counts, which is no operand: `'+' | '-'`, `';' { ' ' }`, `'\n'+`.
    Token(Vec<TerminalId>),
    Other,
}

impl<'a> Patterns<'a> {
    pub fn new(
        grammar: &'a Grammar,
        shortest: &'a ShortestSentences,
        sets: &'a LookaheadSets,
        token_kinds: &'a Arena<TokenKindId, TokenKind>,
    ) -> Self {
        let mut patterns = Self {
            grammar,
            shortest,
            sets,
            token_kinds,
            classes: grammar.exprs.side_table(Class::Other),
            kinds: grammar.terminals.side_table(Vec::new()),
            is_constant: grammar.terminals.side_table(false),
        };
        for (id, kind) in token_kinds.entries() {
            for &terminal in &kind.terminals {
                patterns.kinds[terminal].push(id);
            }
        }
        let mut callees = vec![Vec::new(); grammar.rules.len()];
        for (id, info) in grammar.expr_info.entries() {
            match grammar.exprs[id] {
                Expr::Call(rule) => callees[info.rule.index()].push(rule.index()),
                Expr::Terminal(terminal) if info.is_alternative => {
                    patterns.is_constant[terminal] = true;
                }
                _ => {}
            }
        }
        for rule in graph::components(&callees).concat() {
            // `ws ::= ' ' ws | ε` is blank on the assumption that its own call is.
            let body = grammar.rules[RuleId::new(rule)].body;
            patterns.classify(body, &Class::Blank);
            if !patterns.is_separators(body) {
                patterns.classify(body, &Class::Other);
            }
        }
        patterns
    }

    fn classify(&mut self, expr: ExprId, own_call: &Class) {
        let grammar = self.grammar;
        let parts = grammar.exprs[expr].parts();
        for &part in parts {
            self.classify(part, own_call);
        }
        let is_separators = parts.iter().all(|&part| self.is_separators(part));
        let mut counted = parts.iter().filter(|&&part| !self.is_blank(part));
        self.classes[expr] = match grammar.exprs[expr] {
            _ if grammar.expr_info[expr].action.is_some() => Class::Other,
            Expr::Fail => Class::Other,
            Expr::Terminal(terminal) if self.role(terminal) == Role::Operand => Class::Other,
            Expr::Terminal(terminal) => Class::Token(vec![terminal]),
            Expr::Call(rule) if rule == grammar.expr_info[expr].rule => own_call.clone(),
            Expr::Call(rule) => self.class_of_call(rule),
            _ if is_separators && self.shortest.is_nullable(expr) => Class::Blank,
            Expr::Sequence(_) if counted.nth(1).is_some() => Class::Other,
            Expr::Repeat(_, Quantifier::ZeroOrMore | Quantifier::OneOrMore) if !is_separators => {
                Class::Other
            }
            _ => self.class_of_any(parts),
        };
    }

    /// The class of something that matches one of these parts.
    fn class_of_any(&self, parts: &[ExprId]) -> Class {
        let mut terminals = Vec::new();
        for &part in parts {
            match &self.classes[part] {
                Class::Token(more) => terminals.extend(more),
                // An optional separator in place of a sign must not be taken for the sign.
                Class::Blank if self.has_sibling_in_its_place(part) => return Class::Other,
                Class::Blank => {}
                Class::Other => return Class::Other,
            }
        }
        terminals.sort();
        terminals.dedup();
        if terminals.iter().all(|&each| self.is_white_space(each)) {
            terminals.truncate(1);
        }
        if (1..=MAX_SIGNS).contains(&terminals.len()) {
            Class::Token(terminals)
        } else {
            Class::Other
        }
    }

    fn has_sibling_in_its_place(&self, blank: ExprId) -> bool {
        let parent = self.grammar.expr_info[blank].parent;
        parent.is_some_and(|parent| matches!(self.grammar.exprs[parent], Expr::Choice(_)))
            && !matches!(self.grammar.exprs[blank], Expr::Empty)
    }

    /// A rule stands for a token only if its terminals could all play the same part.
    fn class_of_call(&self, rule: RuleId) -> Class {
        let class = &self.classes[self.grammar.rules[rule].body];
        let is_uniform = match class {
            Class::Token(terminals) if terminals.len() > 1 => {
                let is_word_or_sign =
                    |&each: &TerminalId| matches!(self.role(each), Role::Operator | Role::Keyword);
                terminals.iter().all(is_word_or_sign)
                    || terminals.iter().all(|&each| self.is_separator(each))
            }
            _ => true,
        };
        if is_uniform && rule != self.grammar.start {
            class.clone()
        } else {
            Class::Other
        }
    }

    pub fn role(&self, terminal: TerminalId) -> Role {
        self.grammar.terminals[terminal].role
    }

    pub fn name(&self, terminal: TerminalId) -> &'a str {
        &self.grammar.terminals[terminal].name
    }

    /// A quote is dropped where it can be, but it separates nothing: `x'` is not `x`.
    pub fn is_separator(&self, terminal: TerminalId) -> bool {
        self.role(terminal) == Role::Separator && !matches!(self.name(terminal), "'" | "\"")
    }

    pub fn is_white_space(&self, terminal: TerminalId) -> bool {
        self.is_separator(terminal)
            && !self.name(terminal).contains([',', ';'])
            && self.samples(terminal).all(|text| text.trim().is_empty())
    }

    /// Whether it is a keyword that is no value, as `return` is none.
    pub fn is_reserved_word(&self, terminal: TerminalId) -> bool {
        self.role(terminal) == Role::Keyword && !self.is_constant[terminal]
    }

    fn samples(&self, terminal: TerminalId) -> impl Iterator<Item = &str> {
        let kinds = self.kinds[terminal].iter();
        kinds.map(|&kind| self.token_kinds[kind].sample.as_str())
    }

    pub fn is_word(&self, terminal: TerminalId) -> bool {
        self.samples(terminal)
            .any(|text| text.starts_with(|c: char| c.is_alphabetic() || c == '_'))
    }

    /// Whether an expression is `id`, or a rule that is only a choice of such words.
    pub fn is_name(&self, expr: ExprId) -> bool {
        let is_word = |&expr: &ExprId| {
            let terminal = self.grammar.terminal(expr);
            terminal.is_some_and(|terminal| self.is_word(terminal))
        };
        match self.grammar.callee(expr) {
            Some(rule) => {
                let alternatives = &self.grammar.rules[rule].alternatives;
                alternatives.iter().take(MAX_SIGNS).all(is_word)
            }
            None => is_word(&expr),
        }
    }

    /// Whether an expression is a terminal such as `id`, which stands for many texts.
    pub fn is_open_class(&self, expr: ExprId) -> bool {
        self.grammar.terminal(expr).is_some_and(|terminal| {
            self.role(terminal) == Role::Operand
                && self.grammar.terminals[terminal].form != TerminalForm::Literal
        })
    }

    pub fn is_blank(&self, expr: ExprId) -> bool {
        matches!(self.classes[expr], Class::Blank)
    }

    /// The terminals of an expression that is one keyword, sign or piece of punctuation. Any other
    /// has none.
    pub fn tokens(&self, expr: ExprId) -> &[TerminalId] {
        match &self.classes[expr] {
            Class::Token(terminals) => terminals,
            _ => &[],
        }
    }

    /// Whether an expression is one sign or piece of punctuation.
    pub fn is_symbol(&self, expr: ExprId) -> bool {
        let mut tokens = self.tokens(expr).iter();
        tokens.any(|&token| self.role(token) != Role::Keyword)
    }

    pub fn is_sign(&self, expr: ExprId) -> bool {
        let mut tokens = self.tokens(expr).iter();
        tokens.any(|&token| self.role(token) == Role::Operator)
    }

    /// Whether an expression is this one literal.
    pub fn spells(&self, expr: ExprId, text: &str) -> bool {
        matches!(self.tokens(expr), &[only] if self.name(only) == text)
    }

    pub fn is_separators(&self, expr: ExprId) -> bool {
        match &self.classes[expr] {
            Class::Blank => true,
            Class::Token(terminals) => terminals.iter().all(|&each| self.is_separator(each)),
            Class::Other => false,
        }
    }

    /// The items of a sequence, without the blank ones.
    pub fn items(&self, expr: ExprId) -> Vec<ExprId> {
        let items = self.grammar.items(&expr).iter().copied();
        items.filter(|&item| !self.is_blank(item)).collect()
    }

    /// What stands before `expr` in its alternative, apart from blanks.
    pub fn item_before(&self, expr: ExprId) -> Option<ExprId> {
        self.grammar.enclosing(expr).find_map(|inner| {
            let (parent, index) = self.grammar.parent_and_index(inner)?;
            let Expr::Sequence(items) = &self.grammar.exprs[parent] else {
                return None;
            };
            let mut before = items[..index].iter().copied();
            before.rfind(|&item| !self.is_blank(item))
        })
    }

    /// What stands after `expr` in its alternative, apart from blanks.
    pub fn item_after(&self, expr: ExprId) -> Option<ExprId> {
        self.grammar.enclosing(expr).find_map(|inner| {
            let (parent, index) = self.grammar.parent_and_index(inner)?;
            let Expr::Sequence(items) = &self.grammar.exprs[parent] else {
                return None;
            };
            let mut after = items[index + 1..].iter().copied();
            after.find(|&item| !self.is_blank(item))
        })
    }

    /// The signs that an alternative of a rule can match with nothing else, as the `*` of
    /// `quantifier ::= '*' | '{' num '}'`.
    pub fn lone_signs(&self, rule: RuleId) -> Vec<TerminalId> {
        let mut signs = Vec::new();
        for &alternative in &self.grammar.rules[rule].alternatives {
            let items = self.items(alternative);
            let mut required = items
                .iter()
                .filter(|&&item| !self.shortest.is_nullable(item));
            if let (Some(&only), None) = (required.next(), required.next())
                && self.is_sign(only)
                && !self.is_in_action(alternative)
            {
                signs.extend(self.tokens(only));
            }
        }
        signs
    }

    /// Whether an expression is one of the brackets of `x '[' ']'`.
    pub fn is_in_empty_brackets(&self, expr: ExprId) -> bool {
        let Some((parent, index)) = self.grammar.parent_and_index(expr) else {
            return false;
        };
        let items = self.grammar.items(&parent);
        let around = &items[index.saturating_sub(1).min(items.len())..items.len().min(index + 2)];
        around.windows(2).any(|pair| {
            pair.contains(&expr)
                && self.spells(pair[0], "[")
                && self.spells(pair[1], "]")
                && self.item_before(pair[0]).is_some()
        })
    }

    /// The body of `{ x }` or `x+`.
    pub fn loop_body(&self, expr: ExprId) -> Option<ExprId> {
        match self.grammar.exprs[expr] {
            Expr::Repeat(body, Quantifier::ZeroOrMore | Quantifier::OneOrMore) => Some(body),
            _ => None,
        }
    }

    pub fn is_in_action(&self, expr: ExprId) -> bool {
        let alternative = self.grammar.alternative_of(expr);
        alternative.is_some_and(|found| self.grammar.expr_info[found].action.is_some())
    }

    /// An expression and all that is in it.
    pub fn exprs_in(&self, expr: ExprId) -> Vec<ExprId> {
        let first = self.range_of(&[expr]).start().index();
        (first..=expr.index()).map(ExprId::new).collect()
    }

    /// The numbers of some neighbouring items, and of all that is in them. There is at least one.
    pub fn range_of(&self, items: &[ExprId]) -> RangeInclusive<ExprId> {
        let mut first = items[0];
        while let Some(&part) = self.grammar.exprs[first].parts().first() {
            first = part;
        }
        first..=items[items.len() - 1]
    }
}
