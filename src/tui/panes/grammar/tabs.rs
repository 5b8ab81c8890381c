//! The tabs in the Grammar pane's border, one for each view.

use ratatui::layout::{Position, Rect};

use super::TITLE;
use crate::setup::GrammarView;
use crate::stepping::Direction;
use crate::text::{Highlight, Line};
use crate::tui::action::cycle;
use crate::tui::canvas::{Canvas, cells};
use crate::tui::panes::PaneArea;

/// The views that Left and Right go through. The editor is not one, since it needs those keys.
const TABS: [(GrammarView, &str); 9] = [
    (GrammarView::Rules, "rules"),
    (GrammarView::Guesses, "guesses"),
    (GrammarView::Code, "code"),
    (GrammarView::Analysis, "analysis"),
    (GrammarView::Sets, "sets"),
    (GrammarView::Table, "table"),
    (GrammarView::Leftmost, "leftmost"),
    (GrammarView::Rightmost, "rightmost"),
    (GrammarView::Cost, "cost"),
];
/// The columns of the border that the title and the corners need beside the tabs.
const TITLE_ROOM: usize = 15;

#[derive(Debug, Default)]
pub struct Tabs {
    /// Without any guess, their tab is left out.
    pub has_guesses: bool,
    hit_areas: Vec<(Rect, GrammarView)>,
}

impl Tabs {
    fn shown(&self, current: GrammarView) -> Vec<(GrammarView, &'static str)> {
        let is_shown = |view| view != GrammarView::Guesses || view == current || self.has_guesses;
        TABS.into_iter()
            .filter(|&(view, _)| is_shown(view))
            .collect()
    }

    pub fn next_view(&self, current: GrammarView, direction: Direction) -> GrammarView {
        let views: Vec<GrammarView> = self.shown(current).iter().map(|&(view, _)| view).collect();
        cycle(&views, current, direction)
    }

    pub fn clear_hit_areas(&mut self) {
        self.hit_areas.clear();
    }

    /// Draws the pane's border, and returns its inside. Where not all tabs fit, it has those around
    /// the current one, and an arrow for the next on either side.
    pub fn draw_border(
        &mut self,
        canvas: &mut Canvas,
        area: PaneArea,
        current: GrammarView,
    ) -> Rect {
        let pane_width = usize::from(area.outer.width);
        let tabs = self.shown(current);
        let index = tabs
            .iter()
            .position(|&(view, _)| view == current)
            .unwrap_or(0);
        let labels = |first: usize, end: usize| {
            let before = first
                .checked_sub(1)
                .map(|before| (tabs[before].0, "‹".to_owned()));
            let after = tabs.get(end).map(|&(view, _)| (view, "›".to_owned()));
            let named = tabs[first..end].iter().map(|&(view, name)| {
                (
                    view,
                    if view == current {
                        format!("[{name}]")
                    } else {
                        format!(" {name} ")
                    },
                )
            });
            before
                .into_iter()
                .chain(named)
                .chain(after)
                .collect::<Vec<_>>()
        };
        let width_of = |labels: &[(GrammarView, String)]| {
            labels
                .iter()
                .map(|(_, label)| label.chars().count())
                .sum::<usize>()
        };
        // The tabs stay where they are for as long as the one after the current is in view.
        let ends = |first: usize| (index + 1..=tabs.len()).rev().map(move |end| (first, end));
        let has_next = |&(_, end): &(usize, usize)| end > index + 1 || end == tabs.len();
        let shown = (0..=index)
            .flat_map(ends)
            .filter(has_next)
            .map(|(first, end)| labels(first, end))
            .find(|labels| width_of(labels) + TITLE_ROOM <= pane_width)
            .unwrap_or_else(|| labels(index, index + 1));

        let mut column = pane_width.saturating_sub(width_of(&shown) + 2);
        let mut line = Line::default();
        self.hit_areas.clear();
        for (view, label) in shown {
            let width = label.chars().count();
            self.hit_areas
                .push((cells(area.outer, column, 0, width), view));
            column += width;
            line.push(
                if view == current {
                    Highlight::Plain
                } else {
                    Highlight::Faint
                },
                label,
            );
        }
        area.border(canvas, TITLE, line)
    }

    pub fn view_at(&self, at: Position) -> Option<GrammarView> {
        let &(_, view) = self.hit_areas.iter().find(|(tab, _)| tab.contains(at))?;
        Some(view)
    }
}
