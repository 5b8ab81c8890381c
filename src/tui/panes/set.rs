//! Holds all the panes, knows which has the focus and where each was drawn, and passes the mouse
//! and scrolling on to the right one.

use ratatui::layout::{Position, Rect};

use super::grammar::GrammarPane;
use super::input::InputPane;
use super::note::{self, NotePane};
use super::result::ResultPane;
use super::stack::StackPane;
use super::tokens::TokensPane;
use super::tree::{self, TreePane};
use super::{Click, Context, Frame, Pane, PaneArea};
use crate::setup::{GrammarView, ViewOptions};
use crate::stepping::{Direction, Listing, Phase};
use crate::tui::action::{ScrollUnit, cycle};
use crate::tui::canvas::{Canvas, inside};
use crate::tui::keymap::Scope;
use crate::tui::layout::{Arrangement, ContentSizes, Mode, PaneId, has_room_for_two};
use crate::tui::request::Response;
use crate::tui::selection::Selection;
use crate::tui::side::{PerSide, Side};
use crate::tui::stepper::Stepper;
use crate::tui::workspace::{Document, Workspace};

#[derive(Debug)]
pub struct Panes {
    input: InputPane,
    pub tokens: TokensPane,
    pub trees: PerSide<TreePane>,
    pub results: PerSide<ResultPane>,
    pub grammar: GrammarPane,
    stack: StackPane,
    pub note: NotePane,
    pub focus: PaneId,
    /// The focused pane has the whole screen.
    pub is_zoomed: bool,
    /// That of the screen.
    pub width: u16,
    /// Where each pane was drawn last.
    areas: Vec<(PaneId, Rect)>,
}

impl Panes {
    pub fn new() -> Self {
        Self {
            input: InputPane,
            tokens: TokensPane::default(),
            trees: PerSide::from_fn(TreePane::new),
            results: PerSide::from_fn(ResultPane::new),
            grammar: GrammarPane::default(),
            stack: StackPane::default(),
            note: NotePane::default(),
            focus: PaneId::Input,
            is_zoomed: false,
            width: 0,
            areas: Vec::new(),
        }
    }

    pub fn get(&mut self, id: PaneId) -> &mut dyn Pane {
        match id {
            PaneId::Input => &mut self.input,
            PaneId::Tokens => &mut self.tokens,
            PaneId::Tree(side) => &mut self.trees[side],
            PaneId::Result(side) => &mut self.results[side],
            PaneId::Grammar => &mut self.grammar,
            PaneId::Stack => &mut self.stack,
            PaneId::Note => &mut self.note,
        }
    }

    pub fn selection(&mut self, workspace: &Workspace) -> Selection<'_> {
        Selection::new(self.focus, workspace, &mut self.trees, &self.grammar)
    }

    /// The scopes whose keys apply now, the most specific first.
    pub fn scopes(&mut self, context: &Context) -> Vec<Scope> {
        let mut scopes = Vec::new();
        if context.lesson.is_some() {
            scopes.push(Scope::Lesson);
        }
        let focused = self.get(self.focus).scope(context);
        if focused == Scope::Editor
            && context
                .workspace
                .editor(self.typing_target(context.view))
                .selected_text()
                .is_some()
        {
            scopes.push(Scope::Selection);
        }
        // The footer names the first key of an action, and for a step that should be an arrow.
        if focused == Scope::Stack {
            scopes.push(focused);
        }
        if context.stepper.is_stepping() {
            scopes.push(Scope::Stepping);
        }
        // The input's errors keep the key while there are several to go through.
        let errors = context
            .analysis(Side::First)
            .map_or(0, |analysis| analysis.input_diagnostics.len());
        if context
            .findings(false)
            .is_some_and(|findings| findings.has_fault())
            && (errors < 2 || self.focus == PaneId::Grammar)
        {
            scopes.push(Scope::Finding);
        }
        if context
            .analysis(Side::First)
            .is_some_and(|analysis| analysis.selectable_parses() > 1)
            && errors < 2
        {
            scopes.push(Scope::Ambiguous);
        }
        scopes.extend([
            Scope::Diagnostic,
            Scope::Ambiguous,
            focused,
            Scope::Anywhere,
        ]);
        scopes
    }

    /// The text that typing goes to.
    pub fn typing_target(&self, view: &ViewOptions) -> Document {
        if self.focus == PaneId::Grammar && view.grammar == Some(GrammarView::Source) {
            Document::Grammar
        } else {
            Document::Input
        }
    }

    /// The text that a save is for. Outside Input and Grammar, that is the one with edits.
    pub fn save_target(&self, workspace: &Workspace) -> Document {
        let has_only_grammar_edits = workspace.has_unsaved_edits(Document::Grammar)
            && !workspace.has_unsaved_edits(Document::Input);
        match self.focus {
            PaneId::Grammar => Document::Grammar,
            PaneId::Input => Document::Input,
            _ if has_only_grammar_edits => Document::Grammar,
            _ => Document::Input,
        }
    }

    pub fn move_focus(&mut self, direction: Direction, context: &Context) {
        self.focus = cycle(&self.arrangement(context).panes(), self.focus, direction);
    }

    /// Stepping takes the focus when it begins and at each new phase, and then gives it back.
    pub fn follow_stepper(&mut self, stepper: &Stepper) {
        let result = PaneId::Result(Side::First);
        if stepper.is_stepping() {
            self.focus = result;
        } else if self.focus == result {
            self.focus = PaneId::Input;
        }
    }

    /// Says which keys lead from the focused pane to an editor.
    pub fn way_to_editor(&self, context: &Context) -> String {
        let panes = self.arrangement(context).panes();
        let back = panes.iter().position(|&id| id == self.focus).unwrap_or(0);
        let (key, count) = if panes.len() - back <= back {
            ("Tab", panes.len() - back)
        } else {
            ("Shift+Tab", back)
        };
        let keys = vec![key; count].join(", ");
        if self.focus == PaneId::Grammar && context.view.grammar != Some(GrammarView::Guesses) {
            format!("Enter edits the grammar, and {keys} goes to Input")
        } else {
            format!("{keys} goes to Input")
        }
    }

    /// Gives the focus to Input if the pane that has it is no longer shown.
    pub fn keep_focus_visible(&mut self, context: &Context) {
        if !self.arrangement(context).panes().contains(&self.focus) {
            self.focus = PaneId::Input;
        }
    }

    pub fn pane_at(&self, at: Position) -> Option<PaneId> {
        let &(id, _) = self.areas.iter().find(|(_, area)| area.contains(at))?;
        Some(id)
    }

    /// Gives a pane the focus, and then the click.
    pub fn click(
        &mut self,
        id: PaneId,
        at: Position,
        is_shifted: bool,
        context: &mut Context,
    ) -> Response {
        let click = Click {
            at,
            was_focused: self.focus == id,
            is_shifted,
        };
        self.focus = id;
        self.get(id).click(click, context)
    }

    /// A focused editor gets a drag even outside its area, so that a selection can go on there.
    pub fn drag(&mut self, at: Position, context: &mut Context) -> Response {
        let id = if self.get(self.focus).scope(context) == Scope::Editor {
            self.focus
        } else if let Some(id) = self.pane_at(at) {
            id
        } else {
            return Ok(Vec::new());
        };
        let click = Click {
            at,
            was_focused: self.focus == id,
            is_shifted: false,
        };
        self.get(id).drag(click, context)
    }

    /// Moves through the focused pane. A page is one row less than the pane shows.
    pub fn move_in_focus(&mut self, direction: Direction, unit: ScrollUnit, context: &mut Context) {
        let area = self.areas.iter().find(|(id, _)| *id == self.focus);
        let rows = match (unit, area) {
            (ScrollUnit::Page, Some((_, area))) => area.height.saturating_sub(3).max(1) as isize,
            _ => 1,
        };
        let rows = match direction {
            Direction::Forward => rows,
            Direction::Back => -rows,
        };
        self.get(self.focus).move_by(rows, context);
    }

    /// Each step is drawn from a fresh scroll, so that going back gives exactly the earlier screen.
    /// The trees see a new step for themselves.
    pub fn reset_scroll(&mut self, workspace: &mut Workspace) {
        workspace.input.reset_scroll();
        self.tokens.reset_scroll();
        self.grammar.reset_scroll();
        self.stack.reset_scroll();
        for side in Side::BOTH {
            self.results[side].reset_scroll();
        }
    }

    /// Lays the panes out in `body`, and has each draw itself.
    pub fn draw(&mut self, canvas: &mut Canvas, body: Rect, frame: &Frame, context: &mut Context) {
        let areas = if self.is_zoomed {
            None
        } else {
            self.lay_out(body, frame, context)
        };
        self.areas = areas.unwrap_or_else(|| vec![(self.focus, body)]);
        for (id, outer) in self.areas.clone() {
            let is_focused = id == self.focus;
            let area = PaneArea { outer, is_focused };
            self.get(id).draw(canvas, area, frame, context);
        }
    }

    fn lay_out(&self, body: Rect, frame: &Frame, context: &Context) -> Option<Vec<(PaneId, Rect)>> {
        let language = context.workspace.language();
        let result_rows = |width| {
            Side::BOTH
                .map(|side| self.results[side].wanted_rows(width, frame, context))
                .into_iter()
                .max()
                .unwrap_or(0)
        };
        let tree_rows = |side| {
            Some(tree::wanted_rows(
                &frame.model(side)?.tree()?,
                context.view.drawn == Some(false),
                body.height.into(),
            ))
        };
        let sizes = ContentSizes {
            input_rows: context.workspace.input.line_count(),
            needs_token_kinds: language.is_some_and(|language| language.precedence.has_climbing()),
            grammar_columns: language.map_or(0, |language| Listing::natural_width(language)),
            note_rows: context.lesson.map_or(0, |lesson| {
                note::wanted_rows(lesson, inside(body).width.into())
            }),
            tree_rows: Side::BOTH
                .into_iter()
                .filter_map(tree_rows)
                .max()
                .unwrap_or(2),
            result_rows: &result_rows,
        };
        self.arrangement(context).areas(body, sizes)
    }

    /// An ambiguous input has a second side without being asked, where there is room.
    pub fn shows_two_sides(&self, context: &Context) -> bool {
        let is_ambiguous = context
            .snapshot
            .is_some_and(|snapshot| snapshot.comparison.is_some())
            && !context.view.hidden;
        context.workspace.settings.second.is_some()
            || is_ambiguous && has_room_for_two(self.width, context.view.grammar.is_some())
    }

    fn arrangement(&self, context: &Context) -> Arrangement {
        let mode = match context.stepper.position() {
            Some(position) => Mode::Stepping(position.phase),
            None if context.workspace.is_pinned() => Mode::Comparing(Side::Second),
            None if self.shows_two_sides(context) => Mode::Comparing(Side::First),
            None => Mode::Normal,
        };
        // The rules take no part in lexing and evaluation, so they stay only while in use.
        let is_idle = matches!(mode, Mode::Stepping(Phase::Lexing | Phase::Evaluation))
            && self.focus != PaneId::Grammar;
        Arrangement {
            mode,
            grammar: if is_idle {
                None
            } else {
                GrammarPane::shown_view(context)
            },
            has_note: context.lesson.is_some(),
            tree: context.view.tree,
        }
    }
}
