//! Routes each action and each request to the part that owns it. That part may respond with further
//! requests, which are routed in turn, or with an error, which is shown in the footer.

use std::time::Duration;

use super::{ACTION_TIMEOUT, Explorer};
use crate::analysis::TreeKind;
use crate::lesson::Lesson;
use crate::setup::GrammarView;
use crate::stepping::Direction;
use crate::text::words::quoted;
use crate::tui::action::{
    Action, DiagnosticAction, OperatorAction, ScrollUnit, StepAction, Switch,
};
use crate::tui::editor::EditCommand;
use crate::tui::findings::Findings;
use crate::tui::layout::PaneId;
use crate::tui::operators::{self, OperatorCommands};
use crate::tui::overlays::{Prompt, menus};
use crate::tui::request::{GRAMMAR_HAS_ERRORS, Request, Response};
use crate::tui::saving::{Destination, SaveRequest};
use crate::tui::side::Side;
use crate::tui::view_model::ViewModel;
use crate::tui::workspace::{Document, Snapshot};

impl Explorer {
    /// Performs an action now, or defers it until the analysis that it needs is there.
    pub(super) fn perform(&mut self, action: Action) {
        // An edit must show at once. Any other action may read the analysis, and waits a little.
        if !matches!(action, Action::Edit(_) | Action::Quit) {
            self.refresh(ACTION_TIMEOUT);
        }
        if matches!(action, Action::Escape | Action::Slide(_)) {
            self.tasks.clear_deferred();
        }
        if action.needs_analysis() && self.tasks.is_busy(&self.workspace) {
            self.tasks.defer(action);
        } else {
            self.run_command(|explorer| explorer.route_action(action));
        }
    }

    /// Runs a command and all that it requests, and shows any error in the footer.
    pub(super) fn run_command(&mut self, command: impl FnOnce(&mut Self) -> Response) {
        let step_before = self.stepper.position();
        let response = command(self);
        if let Err(error) = self.handle_response(response) {
            self.footer.warn(&error);
        }
        let step = self.stepper.position();
        if step != step_before {
            self.panes.reset_scroll(&mut self.workspace);
        }
        if step.map(|step| step.phase) != step_before.map(|step| step.phase) {
            self.panes.follow_stepper(&self.stepper);
        }
    }

    /// Handles each request, and what that requests in turn, before the next. Stops at an error.
    fn handle_response(&mut self, response: Response) -> Result<(), String> {
        for request in response? {
            let next = self.handle_request(request);
            self.handle_response(next)?;
        }
        Ok(())
    }

    fn route_action(&mut self, action: Action) -> Response {
        let side = self.panes.focus.side();
        match action {
            Action::Quit => return Ok(vec![Request::confirm_leave(Destination::Quit)]),
            Action::Save => {
                let document = self.panes.save_target(&self.workspace);
                return Ok(vec![Request::Save(SaveRequest::Save(document, None))]);
            }
            Action::CloseLesson => return Ok(vec![Request::Leave(Destination::NoLesson.into())]),
            Action::Escape => return self.escape(),
            Action::Open(dialog) => {
                return menus::open(dialog, &self.workspace, side, self.view);
            }
            Action::Toggle(switch) => return self.toggle(switch),
            Action::Edit(command) => return self.edit(command),
            Action::Step(action) => return self.step(action),
            Action::Operator(action) => return self.change_operators(action),
            Action::Slide(direction) => return self.slideshow.turn(direction, &mut self.view),

            Action::Focus(direction) => {
                self.with_panes(|panes, context| panes.move_focus(direction, context));
            }
            Action::Zoom => self.panes.is_zoomed = !self.panes.is_zoomed,
            Action::Scroll(Direction::Forward, ScrollUnit::Page) if self.view.hidden => {
                self.view.hidden = false;
            }
            Action::Scroll(direction, unit) => {
                self.with_panes(|panes, context| panes.move_in_focus(direction, unit, context));
            }
            Action::Token(direction, distance) => {
                self.with_panes(|panes, context| {
                    panes.tokens.perform(direction, distance, context);
                });
            }
            Action::Tree(action) => {
                return self
                    .with_panes(|panes, context| panes.trees[side].perform(action, context));
            }
            Action::Grammar(action) => {
                return self.with_panes(|panes, context| panes.grammar.perform(action, context));
            }
            Action::Diagnostic(DiagnosticAction::Fix)
                if self.panes.typing_target(&self.view) == Document::Grammar =>
            {
                return self.with_panes(|panes, context| panes.grammar.apply_fix(context));
            }
            Action::Diagnostic(action) => {
                return self
                    .with_panes(|panes, context| panes.results.first.perform(action, context));
            }

            Action::UseStrategy(strategy) => self.workspace.settings.use_strategy(side, strategy),
            Action::NextStrategy => self.workspace.next_strategy(side),
            Action::OtherParse(direction) => self.workspace.other_parse(side, direction)?,
            Action::TryFinding => {
                return Findings::of(&self.workspace, false)
                    .try_next(&mut self.view, self.panes.width);
            }
            Action::TogglePin => return self.workspace.toggle_pin(),
        }
        Ok(Vec::new())
    }

    pub(super) fn handle_request(&mut self, request: Request) -> Response {
        match request {
            Request::Perform(action) => self.perform(action),
            Request::StartTask(task) => {
                let position = self.stepper.position();
                self.tasks.start(task, &self.workspace, position)?;
                self.finish_tasks(ACTION_TIMEOUT);
            }
            Request::Focus(id) => self.panes.focus = id,
            Request::Notify(message) => self.footer.notify(&message),
            Request::Warn(message) => self.footer.warn(&message),
            Request::CopyToClipboard(text) => return self.clipboard.copy(text),

            Request::Open(overlay) => self.overlay = Some(overlay),
            Request::OpenIfFree { overlay, warning } => {
                self.has_unseen_failure |= warning.is_some();
                if self.overlay.is_none() {
                    self.overlay = Some(overlay);
                } else if let Some(warning) = warning {
                    self.footer.warn(&warning);
                }
            }
            Request::Ask(question) => {
                let editor = self.workspace.editor(self.panes.typing_target(&self.view));
                let suggestion = question.suggestion(
                    self.workspace.grammar.name(),
                    self.slideshow.suggested_file(),
                    editor,
                );
                self.overlay = Some(Box::new(Prompt::new(question, &suggestion)));
            }
            Request::Answer(question, answer) => {
                // After an error the prompt comes back, so that a typing mistake costs nothing.
                if let Err(error) = self.handle_response(question.clone().respond_to(&answer)) {
                    self.overlay = Some(Box::new(Prompt::retry(question, &answer, error)));
                }
            }

            Request::GoToStep(position) => self.stepper.go_to(position),
            Request::ResetScroll => self.panes.reset_scroll(&mut self.workspace),

            Request::FixInput(fix) => {
                self.workspace.begin_edit(Document::Input).apply_fix(fix);
                return Ok(vec![Request::Focus(PaneId::Input)]);
            }
            Request::Bind(binding) => self.workspace.bind(&binding)?,
            Request::Pin => self.workspace.pin()?,
            Request::CompareWith(source) => self.workspace.settings.compare_with(source)?,
            Request::UseStartRule(rule) => self.workspace.settings.start = Some(rule),
            Request::Find(text) => {
                let document = self.focus_document();
                if !self.workspace.begin_edit(document).find(&text) {
                    return Err(format!("there is no {}", quoted(&text)));
                }
            }
            Request::MovePasteToGrammar {
                text,
                replaces_example,
            } => {
                self.workspace.edit(Document::Input, EditCommand::Undo)?;
                self.workspace.input_is_example = replaces_example;
                self.panes.focus = PaneId::Grammar;
                return self
                    .with_panes(|panes, context| panes.grammar.paste_grammar(&text, context));
            }
            Request::ShowEveryParse => self.workspace.show_every_parse(),
            Request::UseOperatorTable(table) => {
                operators::use_table(&mut self.workspace.grammar, &table)?;
            }
            Request::UseGeneratedGrammar(text) => self.workspace.grammar.use_generated(&text),
            Request::ShowGrammar => {
                return self.with_panes(|panes, context| panes.grammar.show_current(context));
            }

            Request::Save(request) => return request.handle(&mut self.workspace),
            Request::Leave(destination) => {
                let leaves_lesson = matches!(
                    *destination,
                    Destination::Quit | Destination::Lesson(_) | Destination::NoLesson
                );
                if leaves_lesson
                    && let Some(question) = self.slideshow.ask_about_answers(&destination)
                {
                    return Ok(vec![question]);
                }
                self.leave(*destination)?;
            }
            Request::DiscardAnswers(destination) => {
                self.slideshow.discard_answers();
                self.leave(*destination)?;
            }
            Request::ShowAnswer => {
                self.view.hidden = false;
                self.panes.note.scroll_to_answer();
            }
            Request::AddSlide { note, path } => {
                // A slide whose grammar has errors could not be opened again.
                self.workspace.current_language()?;
                let setup = self.setup();
                return self.slideshow.add_slide(&path, note, setup);
            }
        }
        Ok(Vec::new())
    }

    fn escape(&mut self) -> Response {
        if self.tasks.cancel() {
            return Ok(vec![Request::Notify("cancelled".to_owned())]);
        }
        // Without a good grammar there are no rules to show, so the editor stays.
        if self.view.grammar == Some(GrammarView::Source) && self.workspace.language().is_some() {
            return self
                .with_panes(|panes, context| panes.grammar.show(GrammarView::Rules, context));
        }
        if self.stepper.is_stepping() {
            self.stepper.stop_stepping();
        } else if !std::mem::take(&mut self.panes.is_zoomed) && self.workspace.searches.cancel() {
            return Ok(vec![Request::Notify("the search is stopped".to_owned())]);
        }
        Ok(Vec::new())
    }

    fn toggle(&mut self, switch: Switch) -> Response {
        let view = &mut self.view;
        let options = &mut self.workspace.settings.options;
        match switch {
            Switch::ParseTree => {
                view.tree = match view.tree {
                    TreeKind::Ast => TreeKind::Parse,
                    TreeKind::Parse => TreeKind::Ast,
                };
            }
            Switch::Failed => {
                view.failed = !view.failed;
                // Only a parse tree has failed attempts.
                view.tree = TreeKind::Parse;
            }
            Switch::Drawn => self.panes.trees[self.panes.focus.side()].toggle_drawn(view),
            Switch::EveryStep => view.every_step = !view.every_step,
            Switch::Unfolded => view.unfolded = !view.unfolded,
            Switch::RuleChain => view.rule_chain = !view.rule_chain,
            Switch::Hidden => view.hidden = !view.hidden,
            Switch::Memo => options.memo = !options.memo,
            Switch::Partial => options.partial = !options.partial,
            Switch::Projector => self.theme.toggle_projector(),
            Switch::Ascii => self.theme.ascii = !self.theme.ascii,
            Switch::GrammarPane => {
                let is_focused = self.panes.focus == PaneId::Grammar;
                return self.with_panes(|panes, context| panes.grammar.toggle(is_focused, context));
            }
        }
        Ok(Vec::new())
    }

    /// The text that typing goes to. Outside an editor that is the input, which then gets the focus.
    pub(super) fn focus_document(&mut self) -> Document {
        let document = self.panes.typing_target(&self.view);
        if document == Document::Input {
            self.panes.focus = PaneId::Input;
        }
        document
    }

    /// A command that edits the input gives it the focus.
    fn edit(&mut self, command: EditCommand) -> Response {
        let document = self.panes.typing_target(&self.view);
        if document == Document::Input && !matches!(command, EditCommand::Undo | EditCommand::Redo)
        {
            self.panes.focus = PaneId::Input;
        }
        self.workspace.edit(document, command)
    }

    fn step(&mut self, action: StepAction) -> Response {
        let snapshot = self.workspace.snapshot();
        let model = self.first_model(snapshot.as_deref());
        let model = model.ok_or(GRAMMAR_HAS_ERRORS)?;
        let mut selection = self.panes.selection(&self.workspace);
        self.stepper.perform(action, &model, &mut selection)
    }

    fn change_operators(&mut self, action: OperatorAction) -> Response {
        let snapshot = self.workspace.snapshot();
        let model = self.first_model(snapshot.as_deref());
        let mut selection = self.panes.selection(&self.workspace);
        let commands = OperatorCommands::new(&self.workspace, model.as_ref(), &mut selection)?;
        let requests = commands.perform(action, &self.workspace.grammar)?;
        // The point of the table is to see the rules change.
        if !self.stepper.is_stepping() {
            self.view.grammar.get_or_insert(GrammarView::Rules);
        }
        Ok(requests)
    }

    fn first_model<'a>(&self, snapshot: Option<&'a Snapshot>) -> Option<ViewModel<'a>> {
        ViewModel::new(snapshot?, Side::First, self.view, self.stepper.position())
    }

    /// Any question about unsaved edits has been answered by now.
    fn leave(&mut self, destination: Destination) -> Result<(), String> {
        match destination {
            Destination::Quit => {
                // A file that is being written is finished first. A failure must be seen.
                self.tasks.cancel_expiring();
                self.finish_tasks(Duration::MAX);
                self.has_quit = !self.has_unseen_failure;
            }
            Destination::Example(example) => self.workspace.use_example(example),
            Destination::InputFile(path) => {
                let warning = self.workspace.open_input(&path)?;
                if let Some(warning) = warning {
                    self.footer.warn(&warning);
                }
                self.panes.focus = PaneId::Input;
            }
            Destination::Language(source, example) => {
                if let Some(warning) = &source.warning {
                    self.footer.warn(warning);
                }
                self.workspace.use_grammar(*source, example);
                self.stepper.clear_rule_breakpoints();
                self.show_grammar_diagnostics();
            }
            Destination::Lesson(name) => {
                let setup = self.slideshow.open(Lesson::named(&name)?);
                self.load_setup(&setup);
            }
            Destination::NoLesson => self.slideshow.close(&mut self.view, &mut self.workspace)?,
            Destination::Slide(index) => {
                let current = self.setup();
                let discards_grammar =
                    self.workspace.grammar.has_unsaved_edits() && current.reference.is_none();
                if let Some(setup) = self.slideshow.go_to(index, current, discards_grammar) {
                    self.load_setup(&setup);
                    self.slideshow
                        .mark_unsaved_answer(&mut self.workspace.grammar);
                }
            }
        }
        Ok(())
    }
}
