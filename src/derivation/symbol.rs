//! The symbols of a derivation and of the LL(1) table, and the productions of each.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Expr, ExprId, Grammar, Quantifier, Rule, Terminal};
use crate::language::Language;
use crate::lexer::TokenKindId;
use crate::text::{Highlight, Line, is_invisible};

/// A legend writes a group or a loop out up to this width.
const WIDEST_PART: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A terminal, a call, a group, an option or a loop.
    Written(ExprId),
    /// What `a+` is after its first round: `{ a }`.
    LaterRounds(ExprId),
}

/// One way to replace a symbol.
#[derive(Clone, Debug)]
pub struct Branch {
    /// The alternative, or the body of the repetition. None leaves the repetition.
    pub expr: Option<ExprId>,
    pub symbols: Vec<Symbol>,
}

impl Symbol {
    pub fn expr(self) -> ExprId {
        let (Self::Written(expr) | Self::LaterRounds(expr)) = self;
        expr
    }

    /// The symbols that an expression is a row of. `ε` and a predicate are none.
    pub fn all_in(grammar: &Grammar, expr: ExprId) -> Vec<Self> {
        match &grammar.exprs[expr] {
            Expr::Sequence(items) => items
                .iter()
                .flat_map(|&item| Self::all_in(grammar, item))
                .collect(),
            Expr::Empty | Expr::Predicate(..) => Vec::new(),
            _ => vec![Self::Written(expr)],
        }
    }

    pub fn branches(self, grammar: &Grammar) -> Vec<Branch> {
        match grammar.exprs[self.expr()] {
            Expr::Call(rule) => Branch::of_alternatives(grammar, &grammar.rules[rule].alternatives),
            Expr::Choice(ref options) => Branch::of_alternatives(grammar, options),
            Expr::Repeat(body, quantifier) => {
                let mut round = Branch::of_alternatives(grammar, &[body]);
                round[0].symbols.extend(match quantifier {
                    Quantifier::ZeroOrOne => None,
                    Quantifier::ZeroOrMore => Some(self),
                    Quantifier::OneOrMore => Some(Self::LaterRounds(self.expr())),
                });
                if quantifier != Quantifier::OneOrMore || matches!(self, Self::LaterRounds(_)) {
                    round.push(Branch {
                        expr: None,
                        symbols: Vec::new(),
                    });
                }
                round
            }
            _ => Vec::new(),
        }
    }

    /// The groups, options and loops of a rule, in the order in which they begin.
    pub fn parts_of(grammar: &Grammar, rule: &Rule) -> Vec<Self> {
        let mut parts = Vec::new();
        let mut pending: Vec<ExprId> = rule.alternatives.iter().rev().copied().collect();
        while let Some(expr) = pending.pop() {
            if matches!(grammar.exprs[expr], Expr::Choice(_) | Expr::Repeat(..)) {
                parts.push(Self::Written(expr));
            }
            if matches!(grammar.exprs[expr], Expr::Repeat(_, Quantifier::OneOrMore)) {
                parts.push(Self::LaterRounds(expr));
            }
            pending.extend(grammar.exprs[expr].parts().iter().rev());
        }
        parts
    }
}

/// Writes symbols. A group, an option or a loop is named after its rule, as in `sum₁`.
#[derive(Debug)]
pub struct SymbolNames<'a> {
    grammar: &'a Grammar,
    /// Counting from 1 in each rule.
    numbers: FxHashMap<Symbol, usize>,
}

impl<'a> SymbolNames<'a> {
    pub fn of(grammar: &'a Grammar) -> Self {
        let numbered = grammar
            .rules
            .iter()
            .flat_map(|rule| Symbol::parts_of(grammar, rule).into_iter().zip(1..));
        Self {
            grammar,
            numbers: numbered.collect(),
        }
    }

    /// As the JSON of `check` spells it, with no quotes.
    pub fn name(&self, symbol: Symbol) -> String {
        let grammar = self.grammar;
        match (self.numbers.get(&symbol), &grammar.exprs[symbol.expr()]) {
            (Some(number), _) => format!(
                "{}{}",
                grammar.rule_name_of(symbol.expr()),
                subscript(*number)
            ),
            (None, &Expr::Terminal(terminal)) => grammar.terminals[terminal].name.clone(),
            (None, _) => grammar.to_ebnf(symbol.expr()),
        }
    }

    pub fn line(&self, symbol: Symbol) -> Line {
        match self.grammar.terminal(symbol.expr()) {
            Some(terminal) => terminal_line(Some(&self.grammar.terminals[terminal])),
            None => Line::of(Highlight::Rule, self.name(symbol)),
        }
    }

    /// Symbols with spaces between them, or `ε` for none.
    pub fn row(&self, symbols: &[Symbol]) -> Line {
        if symbols.is_empty() {
            return Line::plain("ε");
        }
        Line::joined(symbols.iter().map(|&symbol| self.line(symbol)), " ")
    }

    /// `E → T E'`
    pub fn production(&self, head: Symbol, body: &[Symbol]) -> Line {
        self.line(head)
            .with(Highlight::Plain, " → ")
            .then(self.row(body))
    }

    /// A line for each of some symbols that is named after its rule: `sum₁ is { '+' term }`.
    pub fn legend(&self, symbols: impl IntoIterator<Item = Symbol>) -> Vec<Line> {
        let grammar = self.grammar;
        let mut seen = FxHashSet::default();
        let parts = symbols
            .into_iter()
            .filter(|symbol| self.numbers.contains_key(symbol) && seen.insert(*symbol));
        let line = |symbol: Symbol| {
            let written = match (symbol, &grammar.exprs[symbol.expr()]) {
                (Symbol::LaterRounds(_), &Expr::Repeat(body, _)) => {
                    format!("{{ {} }}", grammar.to_short_ebnf(body, WIDEST_PART))
                }
                _ => grammar.to_short_ebnf(symbol.expr(), WIDEST_PART),
            };
            self.line(symbol)
                .with(Highlight::Faint, " is ")
                .with(Highlight::Plain, written)
        };
        parts.map(line).collect()
    }
}

fn subscript(number: usize) -> String {
    let lowered = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    number.to_string().chars().filter_map(lowered).collect()
}

impl Branch {
    pub fn of_alternatives(grammar: &Grammar, alternatives: &[ExprId]) -> Vec<Self> {
        let branch = |&expr| Self {
            expr: Some(expr),
            symbols: Symbol::all_in(grammar, expr),
        };
        alternatives.iter().map(branch).collect()
    }

    /// Whether the LL(1) table has it for a lookahead. `owner` is the expression that it replaces.
    pub fn is_predicted(&self, language: &Language, owner: ExprId, kind: TokenKindId) -> bool {
        match self.expr {
            Some(expr) => language.sets.in_predict(expr, kind),
            None => language.sets.in_follow(owner, kind),
        }
    }
}

/// A terminal as a blackboard has it, in quotes only if it cannot be seen. None is the end, `$`.
pub fn terminal_line(terminal: Option<&Terminal>) -> Line {
    let name = match terminal {
        None => "$".to_owned(),
        Some(terminal)
            if terminal
                .name
                .contains(|c: char| c.is_whitespace() || is_invisible(c)) =>
        {
            terminal.to_ebnf()
        }
        Some(terminal) => terminal.name.clone(),
    };
    Line::of(Highlight::Quoted, name)
}
