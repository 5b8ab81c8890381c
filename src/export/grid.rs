//! What a course has on paper besides trees: the sets, the table, and the parse in a book's terms.
//! Each is a grid, written as text, as Markdown or as LaTeX.

use super::latex;
use crate::analysis::Analysis;
use crate::check::{Ll1Table, sets_grid};
use crate::derivation::{Derivation, DerivationOrder, RunRow, SententialForm};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::text::{Grid, Highlight, Line};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GridContent {
    Sets,
    Table,
    TableRun,
    Derivation(DerivationOrder),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GridFormat {
    Text,
    Markdown,
    Latex,
}

impl GridContent {
    pub const EACH: [Self; 5] = [
        Self::Sets,
        Self::Table,
        Self::TableRun,
        Self::Derivation(DerivationOrder::Leftmost),
        Self::Derivation(DerivationOrder::Rightmost),
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sets => "sets",
            Self::Table => "table",
            Self::TableRun => "run",
            Self::Derivation(order) => order.name(),
        }
    }

    pub fn grid(self, analysis: &Analysis) -> Result<Grid, Box<Diagnostic>> {
        let language = &analysis.language;
        match self {
            Self::Sets => sets_grid(language),
            Self::Table => Ok(Ll1Table::of(language)?.grid),
            Self::TableRun => {
                let derivation = Derivation::of(analysis)?;
                let rows = derivation.table_run(limits::DERIVATION_SYMBOLS).whole()?;
                Ok(RunRow::grid(&rows, &derivation))
            }
            Self::Derivation(order) => {
                let derivation = Derivation::of(analysis)?;
                let forms = derivation
                    .forms(order, limits::DERIVATION_SYMBOLS)
                    .whole()?;
                Ok(SententialForm::grid(&forms, order, &derivation.names))
            }
        }
    }
}

impl GridFormat {
    pub const EACH: [Self; 3] = [Self::Text, Self::Markdown, Self::Latex];

    /// Its name for people, and its file extension.
    pub fn title_and_extension(self) -> (&'static str, &'static str) {
        match self {
            Self::Text => ("Text", "txt"),
            Self::Markdown => ("Markdown", "md"),
            Self::Latex => ("LaTeX", "tex"),
        }
    }

    pub fn write(self, grid: &Grid) -> String {
        let lines = match self {
            Self::Text => grid.lines(usize::MAX).iter().map(Line::to_string).collect(),
            Self::Markdown => markdown(grid),
            Self::Latex => tabular(grid),
        };
        lines.into_iter().map(|line| line + "\n").collect()
    }
}

fn markdown(grid: &Grid) -> Vec<String> {
    let cell = |cell: &Line| {
        let mut text = String::new();
        for c in cell.to_string().trim().chars() {
            if "\\`*_[]<>|&~$".contains(c) {
                text.push('\\');
            }
            text.push(c);
        }
        text
    };
    let row = |cells: &Vec<Line>| {
        format!(
            "| {} |",
            cells.iter().map(cell).collect::<Vec<_>>().join(" | ")
        )
    };
    let mut lines = vec![
        row(&grid.headings),
        "|---".repeat(grid.headings.len()) + "|",
    ];
    lines.extend(grid.rows.iter().map(row));
    lines.extend(grid.notes.iter().map(|note| format!("\n{}", cell(note))));
    lines
}

fn tabular(grid: &Grid) -> Vec<String> {
    let row = |cells: &Vec<Line>| {
        format!(
            "  {} \\\\",
            cells.iter().map(typeset).collect::<Vec<_>>().join(" & ")
        )
    };
    let columns = vec!["l"; grid.headings.len()].join("|");
    let mut lines = vec![
        format!("\\begin{{tabular}}{{{columns}}}"),
        row(&grid.headings),
        "  \\hline".to_owned(),
    ];
    lines.extend(grid.rows.iter().map(row));
    lines.push("\\end{tabular}".to_owned());
    lines.extend(grid.notes.iter().map(|note| format!("\n{}", typeset(note))));
    lines
}

/// Rules are in italics and terminals in a typewriter font, as in most books. Only that font has
/// every sign, so other text with a sign is in it too.
fn typeset(line: &Line) -> String {
    let piece = |(highlight, text): (Highlight, &str)| {
        let has_sign = text.contains(|c: char| c.is_ascii_punctuation() && !"'-,:".contains(c));
        let escaped = latex::escaped(text).replace("\\ ", " ");
        match highlight {
            _ if has_sign || highlight == Highlight::Quoted => format!("\\texttt{{{escaped}}}"),
            Highlight::Rule => format!("\\textit{{{}}}", escaped.replace('\'', "$'$")),
            _ => escaped,
        }
    };
    line.pieces()
        .map(piece)
        .collect::<String>()
        .trim()
        .to_owned()
}
