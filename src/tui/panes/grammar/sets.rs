//! The Grammar pane's view of FIRST and FOLLOW. One member is selected, and why it is in its set
//! stands below.

use std::sync::Arc;

use ratatui::layout::Position;

use super::selectable::SelectableCells;
use crate::check::SetsPage;
use crate::language::Language;
use crate::text::Line;
use crate::tui::canvas::{Canvas, inside};
use crate::tui::panes::PaneArea;

#[derive(Debug, Default)]
pub struct SetsView {
    cells: SelectableCells,
    /// The language and the width that the page is of.
    key: Option<(Arc<Language>, usize)>,
    page: SetsPage,
    /// The index of a member, with its explanation.
    explained: Option<(usize, Vec<Line>)>,
}

impl SetsView {
    pub fn move_selection(&mut self, members: isize) {
        self.cells.move_selection(members);
    }

    pub fn click(&mut self, at: Position) {
        self.cells.click(at);
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: PaneArea,
        language: &Arc<Language>,
        scroll: &mut usize,
    ) {
        let columns = usize::from(inside(area.outer).width);
        if !self
            .key
            .as_ref()
            .is_some_and(|(own, width)| Arc::ptr_eq(own, language) && *width == columns)
        {
            self.key = Some((language.clone(), columns));
            self.page = SetsPage::of(language, columns);
            self.explained = None;
        }
        let selected = self.cells.selected_among(self.page.members.len());
        self.explained
            .take_if(|(explained, _)| *explained != selected);
        let (_, details) = self.explained.get_or_insert_with(|| {
            let member = self.page.members.get(selected);
            let lines = member.map_or(Vec::new(), |member| member.explanation(language, columns));
            (selected, lines)
        });
        self.cells.draw(
            canvas,
            area,
            (&self.page.lines, &self.page.places),
            details,
            scroll,
        );
    }
}
