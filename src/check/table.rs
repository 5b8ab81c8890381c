//! The LL(1) table: for each rule and each lookahead, the alternatives that the parser could take.
//! A group, an option and a loop are choices too, so each has a row under its rule.

use rustc_hash::FxHashMap;

use super::sets::Lookahead;
use crate::derivation::{Branch, Symbol, SymbolNames, terminal_line};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::ExprId;
use crate::language::Language;
use crate::lexer::TokenKindId;
use crate::limits;
use crate::source::Span;
use crate::text::words::grouped;
use crate::text::{Grid, Highlight, Line};

#[derive(Debug)]
pub struct Ll1Table {
    /// Its first column has the names of the rows.
    pub grid: Grid,
    rows: Vec<RowKey>,
    columns: Vec<Lookahead>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RowKey {
    /// A rule, by its body.
    Rule(ExprId),
    Part(Symbol),
}

impl Ll1Table {
    pub fn of(language: &Language) -> Result<Self, Box<Diagnostic>> {
        Self::within(language, limits::TABLE_CELLS).ok_or_else(|| {
            let message = format!(
                "the LL(1) table is over the limit of {} cells",
                grouped(limits::TABLE_CELLS)
            );
            Diagnostic::error(Code::Limit, Span::at(0), message).into()
        })
    }

    /// None if it has more cells.
    pub fn within(language: &Language, most_cells: usize) -> Option<Self> {
        let Language { grammar, lexer, .. } = language;
        let mut kinds_by_column: FxHashMap<Lookahead, Vec<TokenKindId>> = FxHashMap::default();
        for (id, kind) in lexer
            .kinds
            .entries()
            .filter(|&(id, kind)| id == TokenKindId::end() || !kind.is_bad())
        {
            kinds_by_column.entry(kind.terminal()).or_default().push(id);
        }
        let mut columns: Vec<Lookahead> = kinds_by_column.keys().copied().collect();
        columns.sort_unstable_by_key(|&column| (column.is_none(), column));
        let mut rows = Vec::new();
        for rule in grammar.rules.iter() {
            rows.push(RowKey::Rule(rule.body));
            rows.extend(
                Symbol::parts_of(grammar, rule)
                    .into_iter()
                    .map(RowKey::Part),
            );
        }
        if rows.len() * columns.len() > most_cells {
            return None;
        }

        let names = SymbolNames::of(grammar);
        let cells = rows.iter().map(|&row| {
            let (name, owner, branches) = match row {
                RowKey::Rule(body) => {
                    let rule = &grammar.rules[grammar.expr_info[body].rule];
                    (
                        Line::of(Highlight::Rule, &rule.name),
                        body,
                        Branch::of_alternatives(grammar, &rule.alternatives),
                    )
                }
                RowKey::Part(symbol) => {
                    (names.line(symbol), symbol.expr(), symbol.branches(grammar))
                }
            };
            let cell = |column: &Lookahead| {
                cell(language, &names, owner, &branches, &kinds_by_column[column])
            };
            std::iter::once(name)
                .chain(columns.iter().map(cell))
                .collect()
        });
        let headings = columns
            .iter()
            .map(|column| terminal_line(column.map(|id| &grammar.terminals[id])));
        let mut grid = Grid::new(std::iter::once(Line::default()).chain(headings), cells);
        if grid
            .rows
            .iter()
            .flatten()
            .any(|cell| cell.has(Highlight::Error))
        {
            grid.notes.push(Line::of(
                Highlight::Faint,
                "✗ marks a conflict: one lookahead fits several alternatives",
            ));
        }
        grid.notes
            .extend(names.legend(rows.iter().filter_map(|&row| match row {
                RowKey::Part(symbol) => Some(symbol),
                RowKey::Rule(_) => None,
            })));
        Some(Self {
            grid,
            rows,
            columns,
        })
    }

    /// The row and the column of the grid that a table-driven parser reads.
    pub fn cell_of(
        &self,
        language: &Language,
        top: Symbol,
        lookahead: TokenKindId,
    ) -> Option<(usize, usize)> {
        let grammar = &language.grammar;
        let key = match grammar.callee(top.expr()) {
            Some(rule) => RowKey::Rule(grammar.rules[rule].body),
            None => RowKey::Part(top),
        };
        let kind = &language.lexer.kinds[lookahead];
        let is_known = lookahead == TokenKindId::end() || !kind.is_bad();
        let column = self
            .columns
            .iter()
            .position(|&column| is_known && column == kind.terminal())?;
        Some((self.rows.iter().position(|&row| row == key)?, column + 1))
    }
}

/// `kinds` are those of the column. A cell with a conflict starts with its mark, so that clipping keeps it.
fn cell(
    language: &Language,
    names: &SymbolNames,
    owner: ExprId,
    branches: &[Branch],
    kinds: &[TokenKindId],
) -> Line {
    let fits = |branch: &Branch, kind: TokenKindId| branch.is_predicted(language, owner, kind);
    let entries: Vec<&Branch> = branches
        .iter()
        .filter(|branch| kinds.iter().any(|&kind| fits(branch, kind)))
        .collect();
    let is_conflict = kinds
        .iter()
        .any(|&kind| entries.iter().filter(|branch| fits(branch, kind)).count() > 1);
    let bodies = entries.iter().map(|branch| names.row(&branch.symbols));
    Line::of(Highlight::Error, if is_conflict { "✗ " } else { "" })
        .then(Line::joined(bodies, " | "))
}
