//! Makes one frame: the header, the panes, the footer, and any overlay on top.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use super::{Explorer, FRAME_TIMEOUT};
use crate::tui::canvas::Canvas;
use crate::tui::panes::Frame;
use crate::tui::selection::LinkedSelection;
use crate::tui::side::Side;
use crate::tui::status::{Header, KeyHints};
use crate::tui::view_model::FrameModels;

const MAX_FOOTER_ROWS: usize = 3;

impl Explorer {
    /// Draws a frame, and returns the position of the cursor.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        self.refresh(FRAME_TIMEOUT);
        let snapshot = self.workspace.snapshot();
        self.panes.width = buffer.area.width;
        let shows_two = self.with_panes(|panes, context| panes.shows_two_sides(context));
        let models = snapshot.as_deref().and_then(|snapshot| {
            FrameModels::new(snapshot, self.view, self.stepper.position(), shows_two)
        });
        let links = match &models {
            Some(models) => self.panes.selection(&self.workspace).link(models),
            None => LinkedSelection::default(),
        };
        let frame = Frame { models, links };

        let mut canvas = Canvas::new(buffer, self.theme);
        let screen = canvas.area();
        let scopes = self.with_panes(|panes, context| panes.scopes(context));
        let hints = KeyHints {
            scopes: &scopes,
            workspace: &self.workspace,
            model: frame.model(Side::First),
            diagnostic: self.panes.results.first.selected_diagnostic(),
        };
        let overlay = self.overlay.as_deref();
        let footer_content = self.footer.content(overlay, &hints, screen.width.into());
        let footer = footer_content.line.clone().wrapped(screen.width.into(), 1);
        let footer_rows = footer.len().min(MAX_FOOTER_ROWS) as u16;
        let [header_area, body, footer_area] =
            Layout::vertical([Length(1), Fill(1), Length(footer_rows)]).areas(screen);

        let header = Header {
            workspace: &self.workspace,
            stepper: &self.stepper,
            model: frame.model(Side::First),
            is_busy: self.tasks.is_busy(&self.workspace),
        };
        self.buttons = header.draw(&mut canvas, header_area);
        self.buttons.extend(footer_content.places(footer_area));
        self.with_panes(|panes, context| panes.draw(&mut canvas, body, &frame, context));
        canvas.lines(footer_area, footer);
        self.has_unseen_failure = false;
        if let Some(overlay) = &mut self.overlay {
            let above_footer = Rect {
                height: footer_area.y.saturating_sub(screen.y),
                ..screen
            };
            overlay.draw(&mut canvas, above_footer);
        }
        canvas.finish()
    }
}
