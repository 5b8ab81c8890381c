//! Lines in which one of some cells is selected, with details on that cell under them.

use ratatui::layout::{Constraint, Layout, Position, Rect};

use crate::text::{CellPlace, Line};
use crate::tui::canvas::{Canvas, cells, inset, inside};
use crate::tui::panes::PaneArea;
use crate::tui::theme::SELECTED;

#[derive(Debug, Default)]
pub struct SelectableCells {
    /// It may be past the last cell until the next drawing.
    pub selected: usize,
    /// The cell that was last scrolled into view, and its line. Until that changes, the user may
    /// scroll away.
    revealed: Option<(usize, usize)>,
    hit_areas: Vec<(Rect, usize)>,
}

impl SelectableCells {
    pub fn move_selection(&mut self, cells: isize) {
        self.selected = self.selected.saturating_add_signed(cells);
    }

    /// Says whether there is a cell.
    pub fn click(&mut self, at: Position) -> bool {
        let hit = self.hit_areas.iter().find(|(area, _)| area.contains(at));
        self.selected = hit.map_or(self.selected, |&(_, cell)| cell);
        hit.is_some()
    }

    /// Brings the selection into range, and returns it.
    pub fn selected_among(&mut self, count: usize) -> usize {
        self.selected = self.selected.min(count.saturating_sub(1));
        self.selected
    }

    /// Draws inside a pane's border. A blank line stands above the details if there is room.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: PaneArea,
        (lines, places): (&[Line], &[CellPlace]),
        details: &[Line],
        scroll: &mut usize,
    ) {
        let inner = inside(area.outer);
        let height = usize::from(inner.height);
        let rows = lines.len().min(height - details.len().min(height / 2));
        let [upper, lower] =
            Layout::vertical([Constraint::Length(rows as u16), Constraint::Fill(1)]).areas(inner);
        if let Some(CellPlace { line, .. }) = places.get(self.selected)
            && self.revealed.replace((self.selected, *line)) != Some((self.selected, *line))
        {
            *scroll = line
                .saturating_sub(1)
                .min(*scroll)
                .max((line + 1).saturating_sub(rows));
        }
        canvas.scrolled(area.outer, upper, lines, scroll);
        let gap = usize::from(rows + details.len() < height);
        canvas.lines(inset(lower, 0, gap), details.iter().cloned());

        self.hit_areas.clear();
        for (index, place) in places.iter().enumerate() {
            if (*scroll..*scroll + rows).contains(&place.line) {
                let cell = cells(
                    upper,
                    place.columns.start,
                    place.line - *scroll,
                    place.columns.len(),
                );
                if index == self.selected && area.is_focused {
                    canvas.add_style(cell, SELECTED);
                }
                self.hit_areas.push((cell, index));
            }
        }
    }
}
