//! The explorer owns the parts of the interface, and routes between them. It decides nothing that
//! one of them could decide.
//!
//! `events` routes keys, pastes and the mouse. `dispatch` routes actions and requests. `draw` makes
//! a frame. This file keeps the parts in step with the analysis and the clock.

mod dispatch;
mod draw;
mod events;

use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::Theme;
use super::action::Action;
use super::export::Clipboard;
use super::layout::PaneId;
use super::overlays::Overlay;
use super::panes::{Context, Panes};
use super::side::Side;
use super::slideshow::Slideshow;
use super::status::Footer;
use super::stepper::Stepper;
use super::tasks::TaskQueue;
use super::watcher::FileWatcher;
use super::workspace::Workspace;
use crate::analysis::TreeKind;
use crate::diagnostic::Code;
use crate::lesson::Lesson;
use crate::setup::{GrammarView, Setup, ViewOptions};
use crate::stepping::Cache;

/// How long a frame waits for the analysis before it says that one is under way.
const FRAME_TIMEOUT: Duration = Duration::from_millis(12);
/// How long an action waits for the analysis or for its task before the explorer goes on.
const ACTION_TIMEOUT: Duration = Duration::from_millis(40);

/// What the explorer starts with.
#[derive(Debug)]
pub enum Opening {
    Setup(Box<Setup>),
    Lesson(Lesson),
}

#[derive(Debug)]
pub struct Explorer {
    workspace: Workspace,
    view: ViewOptions,
    stepper: Stepper,
    panes: Panes,
    overlay: Option<Box<dyn Overlay>>,
    footer: Footer,
    /// A file could not be written, and no frame has said so yet.
    has_unseen_failure: bool,
    /// What can be clicked in the header and the footer.
    buttons: Vec<(Rect, Action)>,
    slideshow: Slideshow,
    tasks: TaskQueue,
    watcher: FileWatcher,
    clipboard: Clipboard,
    theme: Theme,
    has_quit: bool,
}

impl Explorer {
    /// The workers' threads call `on_result` when they have a result that needs a new frame.
    pub fn new(
        opening: Opening,
        theme: Theme,
        on_result: impl Fn() + Clone + Send + 'static,
    ) -> Self {
        let mut slideshow = Slideshow::default();
        let setup = match opening {
            Opening::Setup(setup) => *setup,
            Opening::Lesson(lesson) => slideshow.open(lesson),
        };
        let mut explorer = Self {
            workspace: Workspace::new(&setup, on_result),
            view: setup.view,
            stepper: Stepper::new(setup.step),
            panes: Panes::new(),
            overlay: None,
            footer: Footer::default(),
            has_unseen_failure: false,
            buttons: Vec::new(),
            slideshow,
            tasks: TaskQueue::default(),
            watcher: FileWatcher::new(),
            clipboard: Clipboard::default(),
            theme,
            has_quit: false,
        };
        if let Some(warning) = setup.notice.or(setup.grammar.warning) {
            explorer.footer.warn(&warning);
        }
        explorer.focus_slide();
        explorer.show_grammar_diagnostics();
        explorer
    }

    /// The state that a slide would need to bring this screen back.
    pub fn setup(&self) -> Setup {
        Setup {
            view: self.view,
            step: self.stepper.to_setup(),
            ..self.workspace.to_setup()
        }
    }

    fn load_setup(&mut self, setup: &Setup) {
        self.workspace.load_setup(setup);
        self.view = setup.view;
        self.stepper = Stepper::new(setup.step);
        self.panes = Panes::new();
        self.focus_slide();
    }

    /// An exercise is ready for typing at the end of its grammar.
    fn focus_slide(&mut self) {
        self.panes.follow_stepper(&self.stepper);
        if self.workspace.settings.reference.is_some()
            && self.view.grammar == Some(GrammarView::Source)
        {
            let editor = &mut self.workspace.grammar.editor;
            editor.move_to(editor.text().trim_end().len());
            self.panes.focus = PaneId::Grammar;
        }
    }

    /// A grammar that has just been opened shows its errors in the editor, or its first warning.
    fn show_grammar_diagnostics(&mut self) {
        let Some(language) = self.workspace.language() else {
            self.view.grammar = Some(GrammarView::Source);
            self.panes.focus = PaneId::Grammar;
            return;
        };
        // The Result pane has the doubtful guesses.
        if let Some(warning) = language
            .file
            .warnings()
            .find(|each| each.code != Code::Guess)
        {
            let message = format!("in the grammar, {}", warning.message);
            self.footer.warn(&message);
        }
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    pub fn take_clipboard(&mut self) -> Option<String> {
        self.clipboard.take()
    }

    /// The texts that would be lost if the program ended now, each with a word for what it is.
    pub fn unsaved(&self) -> Vec<(&'static str, &str)> {
        self.workspace.unsaved()
    }

    /// When [`Self::tick`] has something to do. None if no steps play and no file is watched.
    pub fn next_timer(&self) -> Option<Instant> {
        let timers = [
            self.stepper.next_step_at(),
            self.watcher.next_poll_at(&self.workspace.grammar),
        ];
        timers.into_iter().flatten().min()
    }

    /// Plays a step and polls the grammar's file, if those are due. Says whether anything changed.
    pub fn tick(&mut self, now: Instant) -> bool {
        let mut has_changed = false;
        if self.stepper.next_step_at().is_some_and(|due| due <= now) {
            let snapshot = self.workspace.snapshot();
            let timeline = snapshot
                .as_ref()
                .and_then(|snapshot| snapshot.first.as_ref());
            self.stepper.play_next(timeline, self.view.every_step, now);
            self.panes.reset_scroll(&mut self.workspace);
            has_changed = true;
        }
        let grammar = &mut self.workspace.grammar;
        if let Some(request) = self.watcher.poll(now, grammar, self.overlay.is_some()) {
            self.run_command(|explorer| explorer.handle_request(request));
            has_changed = true;
        }
        has_changed
    }

    /// Brings the analysis up to date, and does whatever was waiting for it. It waits for each
    /// result of the worker only until the timeout.
    pub fn refresh(&mut self, timeout: Duration) {
        loop {
            self.refresh_analysis(timeout);
            // A task's response or a deferred action may change the workspace again.
            if self.finish_tasks(timeout) {
                continue;
            }
            let actions = self.tasks.take_ready_actions(&self.workspace);
            if actions.is_empty() {
                let are_shown = self.view.grammar.is_some_and(GrammarView::has_findings);
                return self.workspace.refresh_searches(are_shown, timeout);
            }
            for action in actions {
                self.perform(action);
            }
        }
    }

    /// Refreshes the workspace, and tells the parts that point into the input or its analysis.
    fn refresh_analysis(&mut self, timeout: Duration) {
        if self.workspace.has_edits() {
            // The deferred actions were meant for the text as it was.
            self.tasks.clear_deferred();
            for side in Side::BOTH {
                self.panes.results[side].reset();
            }
        }
        let caches = self.needed_caches();
        let step = self.stepper.parsing_step();
        let changes = self.workspace.refresh(&caches, step, timeout);
        for edit in &changes.input_edits {
            self.stepper.follow_edit(edit);
            for side in Side::BOTH {
                self.panes.trees[side].follow_edit(edit);
            }
        }
        if let Some(snapshot) = self.workspace.snapshot()
            && let Some(timeline) = &snapshot.first
        {
            self.panes.results.first.follow_analysis(&timeline.analysis);
            self.stepper.follow_analysis(
                timeline,
                changes.corresponding_step,
                self.view.every_step,
            );
        }
        self.with_panes(|panes, context| panes.keep_focus_visible(context));
    }

    /// What the worker has to prepare, so that no frame has to.
    fn needed_caches(&self) -> Vec<Cache> {
        let mut caches = Vec::new();
        if self.stepper.is_stepping() {
            caches.push(Cache::Steps);
        }
        if self.view.tree == TreeKind::Parse {
            caches.push(Cache::ParseTree);
        }
        if self.view.grammar == Some(GrammarView::Cost) {
            caches.push(Cache::Costs);
        }
        caches
    }

    /// Handles the responses of the tasks that finish in time. Says whether there were any.
    fn finish_tasks(&mut self, timeout: Duration) -> bool {
        let mut any_finished = false;
        while let Some(response) =
            self.tasks
                .next_response(&self.workspace, self.stepper.position(), timeout)
        {
            self.run_command(|_| response);
            any_finished = true;
        }
        any_finished
    }

    /// Lends the panes their context.
    fn with_panes<T>(&mut self, act: impl FnOnce(&mut Panes, &mut Context) -> T) -> T {
        let snapshot = self.workspace.snapshot();
        let mut context = Context {
            workspace: &mut self.workspace,
            view: &mut self.view,
            stepper: &self.stepper,
            lesson: self.slideshow.lesson(),
            snapshot: snapshot.as_deref(),
        };
        act(&mut self.panes, &mut context)
    }
}

/// For the tests that use the explorer at random.
#[cfg(feature = "internals")]
impl Explorer {
    pub fn is_asking_for_a_file(&self) -> bool {
        let overlay = self.overlay.as_deref();
        overlay.is_some_and(Overlay::asks_for_a_file)
    }

    /// Resets the focus, the cursors, the folds and the like. The texts and their analysis stay.
    pub fn reset_navigation(&mut self) {
        let workspace = &mut self.workspace;
        for editor in [&mut workspace.input, &mut workspace.grammar.editor] {
            editor.move_to(0);
            editor.reset_scroll();
        }
        workspace.input_is_example = false;
        self.panes = Panes::new();
        self.stepper = Stepper::new(self.stepper.to_setup());
        self.overlay = None;
        self.footer.clear_message();
        self.theme.ascii = false;
    }
}
