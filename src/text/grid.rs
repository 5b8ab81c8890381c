//! Cells in rows and columns, and how they are laid out as text.

use std::ops::Range;

use super::{Highlight, Line};

const GAP: usize = 2;
/// No column is clipped to less.
const NARROWEST: usize = 6;

#[derive(Clone, Debug)]
pub struct Grid {
    pub headings: Vec<Line>,
    /// Each has a cell for each heading.
    pub rows: Vec<Vec<Line>>,
    /// They explain marks and names in the cells.
    pub notes: Vec<Line>,
}

/// Where a cell stands in some lines.
#[derive(Clone, Debug)]
pub struct CellPlace {
    pub line: usize,
    pub columns: Range<usize>,
}

impl Grid {
    pub fn new(
        headings: impl IntoIterator<Item = Line>,
        rows: impl IntoIterator<Item = Vec<Line>>,
    ) -> Self {
        Self {
            headings: headings.into_iter().collect(),
            rows: rows.into_iter().collect(),
            notes: Vec::new(),
        }
    }

    #[must_use]
    pub fn without_notes(self) -> Self {
        Self {
            notes: Vec::new(),
            ..self
        }
    }

    fn widths(&self) -> Vec<usize> {
        let mut widths: Vec<usize> = self.headings.iter().map(Line::width).collect();
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.width().max(*width);
            }
        }
        widths
    }

    fn note_lines(&self, columns: usize) -> Vec<Line> {
        self.notes
            .iter()
            .flat_map(|note| note.clone().wrapped(columns, 2))
            .collect()
    }

    /// The headings, a line for each row, and the notes. The widest columns are clipped to fit a page.
    pub fn lines(&self, page: usize) -> Vec<Line> {
        let natural = self.widths();
        let total = |most: usize| {
            natural
                .iter()
                .map(|&width| width.min(most) + GAP)
                .sum::<usize>()
                - GAP
        };
        let widest = natural.iter().copied().max().unwrap_or(0).min(page);
        let most = (NARROWEST..=widest)
            .rfind(|&most| total(most) <= page)
            .unwrap_or(NARROWEST);
        let columns: Vec<(usize, usize)> = natural
            .iter()
            .map(|&width| width.min(most))
            .enumerate()
            .collect();
        let mut lines =
            vec![line_of(&self.headings, &columns).recoloured(Highlight::Plain, Highlight::Faint)];
        lines.extend(self.rows.iter().map(|row| line_of(row, &columns)));
        lines.extend(self.note_lines(page));
        lines
    }

    /// The grid in blocks, each with the first column and as many others as fit a page, and without
    /// the rows that are empty in it. Also says where the cell in the row and column `wanted` is.
    pub fn blocks(
        &self,
        page: usize,
        wanted: Option<(usize, usize)>,
    ) -> (Vec<Line>, Option<CellPlace>) {
        let widths: Vec<usize> = self
            .widths()
            .iter()
            .map(|&width| width.min((page / 2).max(NARROWEST)))
            .collect();
        let mut lines = Vec::new();
        let mut place = None;
        let mut next = 1;
        while next < widths.len() {
            let mut columns = vec![(0, widths[0])];
            let mut used = widths[0];
            let mut wanted_columns = None;
            while next < widths.len() && (columns.len() == 1 || used + GAP + widths[next] <= page) {
                if wanted.is_some_and(|(_, column)| column == next) {
                    wanted_columns = Some(used + GAP..used + GAP + widths[next]);
                }
                used += GAP + widths[next];
                columns.push((next, widths[next]));
                next += 1;
            }
            if !lines.is_empty() {
                lines.push(Line::default());
            }
            lines.push(line_of(&self.headings, &columns));
            for (index, row) in self.rows.iter().enumerate() {
                let wanted_here = if wanted.is_some_and(|(row, _)| row == index) {
                    wanted_columns.clone()
                } else {
                    None
                };
                let is_whole = columns.len() == widths.len();
                if is_whole
                    || wanted_here.is_some()
                    || columns[1..]
                        .iter()
                        .any(|&(column, _)| !row[column].is_empty())
                {
                    place = place.or(wanted_here.map(|columns| CellPlace {
                        line: lines.len(),
                        columns,
                    }));
                    lines.push(line_of(row, &columns));
                }
            }
        }
        if !self.notes.is_empty() {
            lines.push(Line::default());
            lines.extend(self.note_lines(page));
        }
        (lines, place)
    }
}

/// Some cells of a row, given by their indices and their widths.
fn line_of(row: &[Line], columns: &[(usize, usize)]) -> Line {
    let cell = |&(index, width): &(usize, usize)| row[index].clone().clipped(width).padded(width);
    Line::joined(columns.iter().map(cell), &" ".repeat(GAP)).trimmed()
}
