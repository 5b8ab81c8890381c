//! The panes. Each is a type that keeps its own state, and implements [`Pane`] to draw itself and
//! to handle the mouse and scrolling. One that has actions of its own also has a `perform` method
//! for them. [`Panes`] holds them all, with the focus.

pub mod grammar;
mod input;
mod note;
mod result;
mod set;
mod stack;
mod tokens;
pub mod tree;

pub use set::Panes;

use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, faint};
use super::findings::Findings;
use super::keymap::Scope;
use super::request::Response;
use super::selection::LinkedSelection;
use super::side::Side;
use super::slideshow::OpenLesson;
use super::stepper::Stepper;
use super::view_model::{FrameModels, ViewModel};
use super::workspace::{Snapshot, Workspace};
use crate::analysis::{Analysis, Divergence};
use crate::setup::ViewOptions;
use crate::text::Line;

pub trait Pane {
    /// The part of the key table that applies while the pane has the focus.
    fn scope(&self, context: &Context) -> Scope;

    fn draw(&mut self, canvas: &mut Canvas, area: PaneArea, frame: &Frame, context: &mut Context);

    /// The mouse wheel. Negative rows go up.
    fn scroll(&mut self, rows: isize, context: &mut Context);

    /// The keys that move by rows and pages. A pane that has a cursor or a selection moves that.
    fn move_by(&mut self, rows: isize, context: &mut Context) {
        self.scroll(rows, context);
    }

    fn click(&mut self, _click: Click, _context: &mut Context) -> Response {
        Ok(Vec::new())
    }

    fn drag(&mut self, _click: Click, _context: &mut Context) -> Response {
        Ok(Vec::new())
    }
}

/// What a pane is lent while it draws or handles an event. For anything else it returns a request.
#[derive(Debug)]
pub struct Context<'a> {
    pub workspace: &'a mut Workspace,
    pub view: &'a mut ViewOptions,
    pub stepper: &'a Stepper,
    pub lesson: Option<&'a OpenLesson>,
    /// None while the analysis is under way.
    pub snapshot: Option<&'a Snapshot>,
}

impl<'a> Context<'a> {
    pub fn analysis(&self, side: Side) -> Option<&'a Analysis> {
        Some(&self.snapshot?.timeline(side)?.analysis)
    }

    /// None while stepping, and while a slide hides its answer, unless that is an exercise's.
    pub fn findings(&self, in_full: bool) -> Option<Findings<'_>> {
        let is_secret = self.view.hidden && self.workspace.settings.reference.is_none();
        (!is_secret && !self.stepper.is_stepping()).then(|| Findings::of(self.workspace, in_full))
    }

    /// The lines of the findings, if they are shown.
    fn finding_lines(&self, in_full: bool, columns: usize) -> Vec<Line> {
        self.findings(in_full)
            .map_or(Vec::new(), |findings| findings.lines(columns))
    }

    /// Builds the model of a side. Drawing has no need to, since its [`Frame`] has the models.
    pub fn model(&self, side: Side) -> Option<ViewModel<'a>> {
        ViewModel::new(self.snapshot?, side, *self.view, self.stepper.position())
    }
}

/// What is computed once for a frame, and read by all its panes.
#[derive(Debug)]
pub struct Frame<'a> {
    /// None while the analysis is under way, or if there is no grammar without errors.
    pub models: Option<FrameModels<'a>>,
    pub links: LinkedSelection,
}

impl<'a> Frame<'a> {
    pub fn model(&self, side: Side) -> Option<&ViewModel<'a>> {
        self.models.as_ref()?.side(side)
    }

    pub fn is_comparing(&self) -> bool {
        self.model(Side::Second).is_some()
    }

    /// Where the two sides differ, if both are shown.
    pub fn divergence(&self) -> Option<&'a Divergence> {
        self.models.as_ref()?.divergence
    }
}

/// The left mouse button, pressed or dragged.
#[derive(Clone, Copy, Debug)]
pub struct Click {
    pub at: Position,
    /// The pane had the focus before.
    pub was_focused: bool,
    pub is_shifted: bool,
}

/// Where a pane is drawn, and whether it has the focus.
#[derive(Clone, Copy, Debug)]
pub struct PaneArea {
    /// Includes the border.
    pub outer: Rect,
    pub is_focused: bool,
}

impl PaneArea {
    /// Draws the pane's border, and returns its inside.
    fn border(self, canvas: &mut Canvas, title: &str, subtitle: Line) -> Rect {
        canvas.border(self.outer, title, subtitle, self.is_focused)
    }

    /// Draws a pane that has only a message to show.
    fn message(self, canvas: &mut Canvas, title: &str, message: &str) {
        let inner = self.border(canvas, title, Line::default());
        canvas.lines(inner, faint(message).wrapped(inner.width.into(), 0));
    }

    /// Draws a pane that has no analysis to show, and says why.
    fn placeholder(self, canvas: &mut Canvas, title: &str, context: &Context) {
        let reason = match context.snapshot {
            Some(_) => "The grammar has errors.",
            None => "Working…",
        };
        self.message(canvas, title, reason);
    }
}
