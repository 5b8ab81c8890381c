//! The manual, under F1, whose pages are those of `assets/docs`. It also explains an error's code.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::{Overlay, Reply};
use crate::diagnostic::Code;
use crate::stepping::Direction;
use crate::text::{Highlight, Line};
use crate::tui::action::cycle_index;
use crate::tui::canvas::{Canvas, cells, centred, inset};
use crate::tui::markdown;

/// The name on each tab, and its page.
const PAGES: [(&str, &str); 15] = [
    ("tour", include_str!("../../../assets/docs/tour.md")),
    ("keys", include_str!("../../../assets/docs/keys.md")),
    (
        "languages",
        include_str!("../../../assets/docs/languages.md"),
    ),
    (
        "precedence",
        include_str!("../../../assets/docs/precedence.md"),
    ),
    ("grammars", include_str!("../../../assets/docs/grammars.md")),
    (
        "generators",
        include_str!("../../../assets/docs/generators.md"),
    ),
    ("analysis", include_str!("../../../assets/docs/analysis.md")),
    ("guesses", include_str!("../../../assets/docs/guesses.md")),
    ("trees", include_str!("../../../assets/docs/trees.md")),
    ("lessons", include_str!("../../../assets/docs/lessons.md")),
    ("errors", include_str!("../../../assets/docs/errors.md")),
    ("cli", include_str!("../../../assets/docs/command-line.md")),
    ("limits", include_str!("../../../assets/docs/limits.md")),
    ("parser", include_str!("../../../assets/docs/parser.md")),
    ("code", include_str!("../../../assets/docs/architecture.md")),
];
const MANUAL_WIDTH: usize = 112;
const EXPLANATION_WIDTH: usize = 76;
const WHEEL_ROWS: usize = 3;

#[derive(Debug, Default)]
pub struct Help {
    /// The code whose explanation is shown in the place of the manual.
    code: Option<Code>,
    /// An index into [`PAGES`].
    page: usize,
    /// It may be past the end until the next drawing.
    scroll: usize,
    /// How far PageUp and PageDown scroll.
    page_rows: usize,
    /// Where the tab of each page was drawn.
    tabs: Vec<Rect>,
}

impl Help {
    pub fn explaining(code: Code) -> Self {
        Self {
            code: Some(code),
            ..Self::default()
        }
    }

    fn open_page(&mut self, page: usize) {
        self.code = None;
        self.page = page;
        self.scroll = 0;
    }

    fn turn_page(&mut self, direction: Direction) {
        self.open_page(cycle_index(self.page, PAGES.len(), direction));
    }

    fn draw_explanation(&mut self, canvas: &mut Canvas, screen: Rect, code: Code) {
        let text = code.explanation().replacen("```", "For example:\n```", 1);
        let width = EXPLANATION_WIDTH.min(screen.width.into());
        let lines = markdown::render(&text, width.saturating_sub(4));
        let outer = centred(screen, width, lines.len() + 2);
        let inner = canvas.window(outer, code.name());
        self.page_rows = usize::from(inner.height).saturating_sub(1);
        canvas.scrolled(outer, inner, &lines, &mut self.scroll);
    }

    fn draw_manual(&mut self, canvas: &mut Canvas, screen: Rect) {
        let outer = centred(screen, MANUAL_WIDTH, usize::MAX);
        let inner = canvas.window(outer, "Help");
        let mut tabs = Line::default();
        self.tabs.clear();
        // Where not all tabs fit, the first give way to the open one.
        let width_from = |first: usize| {
            PAGES[first..=self.page]
                .iter()
                .map(|(name, _)| name.len() + 2)
                .sum::<usize>()
        };
        let first = (0..self.page)
            .find(|&first| width_from(first) <= usize::from(inner.width))
            .unwrap_or(self.page);
        self.tabs.resize(first, Rect::default());
        for (page, (name, _)) in PAGES.into_iter().enumerate().skip(first) {
            let highlight = if page == self.page {
                Highlight::Current
            } else {
                Highlight::Faint
            };
            self.tabs
                .push(cells(inner, tabs.width(), 0, name.len() + 2));
            tabs.push(highlight, format!(" {name} "));
        }
        canvas.line(inner, 0, tabs);
        self.page_rows = usize::from(inner.height).saturating_sub(3);
        let (_, text) = PAGES[self.page];
        let lines = markdown::render(text, inner.width.into());
        canvas.scrolled(outer, inset(inner, 0, 2), &lines, &mut self.scroll);
    }
}

impl Overlay for Help {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect) {
        match self.code {
            Some(code) => self.draw_explanation(canvas, screen, code),
            None => self.draw_manual(canvas, screen),
        }
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("←→", "page"), ("↑↓", "scroll"), ("PageDown", "more")]
    }

    fn key(&mut self, key: KeyEvent) -> Reply {
        match key.code {
            KeyCode::F(1) | KeyCode::Enter => return Reply::Close,
            KeyCode::Right | KeyCode::Tab => self.turn_page(Direction::Forward),
            KeyCode::Left | KeyCode::BackTab => self.turn_page(Direction::Back),
            KeyCode::Up => self.scroll = self.scroll.saturating_sub(1),
            KeyCode::Down => self.scroll += 1,
            KeyCode::PageUp => self.scroll = self.scroll.saturating_sub(self.page_rows),
            KeyCode::PageDown | KeyCode::Char(' ') => self.scroll += self.page_rows,
            KeyCode::Home => self.scroll = 0,
            // This leaves room for more keys to add to it before the next drawing.
            KeyCode::End => self.scroll = usize::MAX / 2,
            _ => {}
        }
        Reply::Stay
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Reply {
        match mouse.kind {
            MouseEventKind::ScrollUp => self.scroll = self.scroll.saturating_sub(WHEEL_ROWS),
            MouseEventKind::ScrollDown => self.scroll += WHEEL_ROWS,
            MouseEventKind::Down(_) => {
                let at = Position::new(mouse.column, mouse.row);
                if let Some(page) = self.tabs.iter().position(|tab| tab.contains(at)) {
                    self.open_page(page);
                }
            }
            _ => {}
        }
        Reply::Stay
    }
}
