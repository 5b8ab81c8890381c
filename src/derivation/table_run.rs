//! The run of a table-driven parser, as rows of stack, input and action. Where a cell of the table
//! has several productions, the row takes that of the parse that is shown, and says so.

use super::{Derivation, Move, NodeId, Rows, Symbol, terminal_line};
use crate::analysis::Analysis;
use crate::lexer::Token;
use crate::text::{Grid, Highlight, Line};
use crate::util::Id;

#[derive(Debug)]
pub struct RunRow {
    /// Before the action, with the top first.
    pub stack: Vec<Symbol>,
    /// The index of the lookahead.
    pub token: usize,
    pub action: Line,
    /// The table has other productions in the same cell.
    pub is_conflict: bool,
    /// The parser's step that does the same.
    pub step: usize,
}

impl Derivation<'_> {
    pub fn table_run(&self, most_symbols: usize) -> Rows<RunRow> {
        let language = &*self.analysis.language;
        let grammar = &language.grammar;
        let tokens = self.analysis.tokens();
        let symbols_of = |nodes: &[NodeId]| -> Vec<Symbol> {
            nodes.iter().map(|&node| self.nodes[node].symbol).collect()
        };
        let top_first = |stack: &[NodeId]| symbols_of(stack).into_iter().rev().collect();
        let mut stack = vec![NodeId::new(0)];
        let mut rows = Vec::new();
        let mut symbols = 0;
        for &Move { node, token } in &self.moves {
            symbols += stack.len() + tokens.len() - token + 1;
            if symbols > most_symbols {
                return Rows {
                    rows,
                    is_cut_short: true,
                };
            }
            let node = &self.nodes[node];
            let kind = Token::kind_at(tokens, token);
            let branches = node.symbol.branches(grammar);
            let predicted = branches
                .iter()
                .filter(|branch| branch.is_predicted(language, node.symbol.expr(), kind));
            rows.push(RunRow {
                stack: top_first(&stack),
                token,
                action: match &node.children {
                    Some(children) => self.names.production(node.symbol, &symbols_of(children)),
                    None => Line::plain("match ").then(self.names.line(node.symbol)),
                },
                is_conflict: predicted.count() > 1,
                step: node.step,
            });
            stack.pop();
            stack.extend(node.children.iter().flatten().rev());
        }
        rows.push(RunRow {
            stack: top_first(&stack),
            token: self.consumed,
            action: self.last_action(stack.last().map(|&top| self.nodes[top].symbol)),
            is_conflict: false,
            step: usize::MAX,
        });
        Rows {
            rows,
            is_cut_short: false,
        }
    }

    fn last_action(&self, top: Option<Symbol>) -> Line {
        let language = &*self.analysis.language;
        let grammar = &language.grammar;
        if self.analysis.is_accepted() {
            return Line::of(Highlight::Value, "accept");
        }
        let kind = Token::kind_at(self.analysis.tokens(), self.consumed);
        let error = |text: &str| Line::of(Highlight::Error, "error: ").with(Highlight::Plain, text);
        match top {
            None => error("expected ").then(terminal_line(None)),
            Some(top) if language.sets.in_predict(top.expr(), kind) => {
                error("the parser goes no further")
            }
            Some(top) if grammar.terminal(top.expr()).is_some() => {
                error("expected ").then(self.names.line(top))
            }
            Some(top) => error("no entry for ")
                .then(self.names.line(top))
                .with(Highlight::Plain, " on ")
                .then(lookahead_line(self.analysis, self.consumed)),
        }
    }
}

/// A token as the terminal that it is, or as its text if it is none. Past the last comes `$`.
fn lookahead_line(analysis: &Analysis, index: usize) -> Line {
    let language = &analysis.language;
    let Some(token) = analysis.tokens().get(index) else {
        return terminal_line(None);
    };
    match language.lexer.kinds[token.kind].terminal() {
        Some(terminal) => terminal_line(Some(&language.grammar.terminals[terminal])),
        None => Line::of(Highlight::Error, token.span.of(&analysis.text)),
    }
}

impl RunRow {
    /// The stack and the input as JSON spells them. Both end in `$`.
    pub fn names(&self, derivation: &Derivation) -> [Vec<String>; 2] {
        let analysis = derivation.analysis;
        let language = &analysis.language;
        let name = |token: &Token| match language.lexer.kinds[token.kind].terminal() {
            Some(terminal) => language.grammar.terminals[terminal].name.clone(),
            None => token.span.of(&analysis.text).to_owned(),
        };
        let stack = self
            .stack
            .iter()
            .map(|&symbol| derivation.names.name(symbol));
        let input = analysis.tokens()[self.token..].iter().map(name);
        let end = || "$".to_owned();
        [
            stack.chain([end()]).collect(),
            input.chain([end()]).collect(),
        ]
    }

    pub fn grid(rows: &[Self], derivation: &Derivation) -> Grid {
        let Derivation {
            analysis, names, ..
        } = derivation;
        let input: Vec<Line> = (0..=analysis.tokens().len())
            .map(|index| lookahead_line(analysis, index))
            .collect();
        let cells = |row: &Self| {
            let stack = row.stack.iter().map(|&symbol| names.line(symbol));
            vec![
                Line::joined(stack.chain([terminal_line(None)]), " "),
                Line::joined(input[row.token..].iter().cloned(), " "),
                row.action
                    .clone()
                    .with(Highlight::Error, if row.is_conflict { " ✗" } else { "" }),
            ]
        };
        let mut grid = Grid::new(
            ["stack", "input", "action"].map(Line::plain),
            rows.iter().map(cells),
        );
        grid.notes = names.legend(rows.iter().flat_map(|row| row.stack.iter().copied()));
        if rows.iter().any(|row| row.is_conflict) {
            grid.notes.push(Line::of(
                Highlight::Faint,
                "✗ marks a conflict, where the table alone cannot choose",
            ));
        }
        grid
    }
}
