//! Writes the expressions of a grammar in plain EBNF.

use super::{Abbreviation, Expr, ExprId, Grammar, Quantifier, TerminalForm, quote};
use crate::text::{Highlight, Line, clip, width};

/// No name or terminal is cut to fewer columns.
const SHORTEST_SYMBOL: usize = 16;

/// Gives some expressions a highlight of their own, such as the one that the parser is at.
type Marker<'a> = &'a dyn Fn(ExprId) -> Option<Highlight>;

impl Grammar {
    /// An expression in plain EBNF.
    pub fn to_ebnf(&self, expr: ExprId) -> String {
        let mut line = Line::default();
        self.write(expr, &|_| None, None, true, &mut line);
        line.to_string()
    }

    /// The same within about so many columns. What is left out leaves no bracket unbalanced.
    pub fn to_short_ebnf(&self, expr: ExprId, columns: usize) -> String {
        let whole = self.to_ebnf(expr);
        if width(&whole) <= columns {
            return whole;
        }
        let first = |parts: &[ExprId]| self.to_short_ebnf(parts[0], columns.saturating_sub(4));
        match &self.exprs[expr] {
            &Expr::Predicate(body, predicate) => {
                format!("{}( {} )", predicate.sign(), first(&[body]))
            }
            Expr::Sequence(items) => format!("{} …", first(items)),
            Expr::Choice(options) => format!("( {} | … )", first(options)),
            &Expr::Repeat(body, quantifier) => match quantifier {
                Quantifier::ZeroOrOne => format!("[ {} ]", first(&[body])),
                Quantifier::ZeroOrMore => format!("{{ {} }}", first(&[body])),
                Quantifier::OneOrMore => format!("( {} )+", first(&[body])),
            },
            _ => clip(&whole, columns.max(SHORTEST_SYMBOL)),
        }
    }

    /// An expression with syntax highlighting, which `marks` overrides. A sequence gives one
    /// [`Line`] for each item, with the space after it, so that a caller can wrap it between items.
    pub fn highlighted(&self, expr: ExprId, marks: Marker) -> Vec<Line> {
        let (Expr::Sequence(items), None) = (&self.exprs[expr], &self.expr_info[expr].abbreviation)
        else {
            let mut line = Line::default();
            self.write(expr, marks, None, true, &mut line);
            return vec![line];
        };
        let marked = marks(expr);
        let mut lines = Vec::new();
        for (index, &item) in items.iter().enumerate() {
            let mut line = Line::default();
            if index == 0 && marked == Some(Highlight::Failed) {
                line.push(Highlight::Error, "✗");
            }
            self.write(item, marks, marked, true, &mut line);
            if index + 1 < items.len() {
                line.push(marked.unwrap_or(Highlight::Plain), " ");
            }
            lines.push(line);
        }
        if let Some(precedence) = &self.expr_info[expr].precedence {
            lines.push(Line::of(Highlight::Faint, format!(" {precedence}")));
        }
        lines
    }

    /// Whether an expression needs no parentheses under a sign.
    fn is_one_symbol(&self, expr: ExprId) -> bool {
        match self.expr_info[expr].abbreviation.as_deref() {
            Some(abbreviation) => !matches!(abbreviation, Abbreviation::Count(..)),
            None => self.exprs[expr].children().is_empty(),
        }
    }

    fn write_operand(
        &self,
        expr: ExprId,
        marks: Marker,
        marked: Option<Highlight>,
        line: &mut Line,
    ) {
        let (open, close) = if self.is_one_symbol(expr) {
            ("", "")
        } else {
            ("( ", " )")
        };
        line.push(marked.unwrap_or(Highlight::Plain), open);
        self.write(expr, marks, marked, false, line);
        line.push(marked.unwrap_or(Highlight::Plain), close);
    }

    fn write_abbreviation(
        &self,
        abbreviation: &Abbreviation,
        marked: Option<Highlight>,
        line: &mut Line,
    ) {
        let quoted = marked.unwrap_or(Highlight::Quoted);
        match abbreviation {
            Abbreviation::Literal(text) => line.push(quoted, quote(text)),
            Abbreviation::Caseless(text) => line.push(quoted, format!("%i{}", quote(text))),
            &Abbreviation::Count(body, count) => {
                self.write_operand(body, &|_| None, marked, line);
                line.push(marked.unwrap_or(Highlight::Plain), count.to_string());
            }
        }
    }

    /// `marked` is the highlight that `marks` gave to an enclosing expression.
    fn write(
        &self,
        expr: ExprId,
        marks: Marker,
        marked: Option<Highlight>,
        wants_parentheses: bool,
        line: &mut Line,
    ) {
        let has_failed = marks(expr) == Some(Highlight::Failed);
        let marked = marks(expr).or(marked);
        let put = |line: &mut Line, highlight: Highlight, text: &str| {
            line.push(marked.unwrap_or(highlight), text)
        };
        if has_failed {
            line.push(Highlight::Error, "✗");
        }
        if let Some(abbreviation) = self.expr_info[expr].abbreviation.as_deref() {
            let marked = marked.or_else(|| self.descendants(expr).find_map(marks));
            return self.write_abbreviation(abbreviation, marked, line);
        }
        let (open, between, close) = match &self.exprs[expr] {
            &Expr::Predicate(body, predicate) => {
                put(line, Highlight::Operator, predicate.sign());
                return self.write_operand(body, marks, marked, line);
            }
            &Expr::Repeat(body, quantifier) if self.expr_info[expr].is_non_greedy => {
                self.write_operand(body, marks, marked, line);
                return put(line, Highlight::Plain, &format!("{}?", quantifier.sign()));
            }
            Expr::Terminal(terminal) if self.terminals[*terminal].form == TerminalForm::Literal => {
                return put(
                    line,
                    Highlight::Quoted,
                    &self.terminals[*terminal].to_ebnf(),
                );
            }
            Expr::Terminal(terminal) => {
                return put(line, Highlight::Name, &self.terminals[*terminal].name);
            }
            Expr::Call(rule) => return put(line, Highlight::Rule, &self.rules[*rule].name),
            Expr::Empty => return put(line, Highlight::Plain, "ε"),
            Expr::Fail => return put(line, Highlight::Plain, "∅"),
            Expr::Choice(_) if wants_parentheses => ("( ", " | ", " )"),
            Expr::Choice(_) => ("", " | ", ""),
            Expr::Sequence(_) => ("", " ", ""),
            Expr::Repeat(_, Quantifier::ZeroOrOne) => ("[ ", "", " ]"),
            Expr::Repeat(_, Quantifier::ZeroOrMore) => ("{ ", "", " }"),
            Expr::Repeat(body, Quantifier::OneOrMore) if self.is_one_symbol(*body) => ("", "", "+"),
            Expr::Repeat(_, Quantifier::OneOrMore) => ("( ", "", " )+"),
        };
        put(line, Highlight::Plain, open);
        for (index, &part) in self.exprs[expr].parts().iter().enumerate() {
            if index > 0 {
                put(line, Highlight::Plain, between);
            }
            self.write(part, marks, marked, !between.is_empty(), line);
        }
        put(line, Highlight::Plain, close);
    }
}
