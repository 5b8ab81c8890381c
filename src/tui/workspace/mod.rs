//! What the user is working on: the input, the grammar and the settings, and their newest analysis.
//!
//! Others change the texts and the settings freely. [`Workspace::refresh`] then sees what has
//! changed, and has the worker compute a new [`Snapshot`].

mod documents;
mod grammar_document;
mod history;
mod searches;
mod settings;
mod snapshot;

pub use documents::Document;
pub use grammar_document::GrammarDocument;
pub use snapshot::Snapshot;

use std::sync::Arc;
use std::time::Duration;

use super::action::cycle;
use super::editor::Editor;
use super::request::{GRAMMAR_HAS_ERRORS, Request, Response};
use super::side::Side;
use super::worker::{Pending, Worker};
use crate::analysis::Analysis;
use crate::check;
use crate::diagnostic::Diagnostic;
use crate::files::{GrammarSource, InputFile};
use crate::grammar::Strategy;
use crate::language::Language;
use crate::notation::Example;
use crate::setup::Setup;
use crate::source::Edit;
use crate::stepping::{Cache, Direction, Timeline};
use history::UndoOrder;
use searches::{Searches, Subjects};
use settings::{SecondSide, Settings};
use snapshot::{EditedGrammar, Job, JobResult};

const CANDIDATE_EXAMPLES: usize = 10;
const TOKENS_OF_AN_EXAMPLE: usize = 6;

#[derive(Debug)]
pub struct Workspace {
    pub input: Editor,
    /// The input is an example that the user has not touched. The first typed key replaces it.
    pub input_is_example: bool,
    pub input_file: Option<InputFile>,
    pub grammar: GrammarDocument,
    pub settings: Settings,
    history: UndoOrder,
    /// The settings of the newest job.
    submitted: Option<Settings>,
    /// The number of jobs so far.
    revision: u64,
    /// The last grammar that had no errors.
    language: Option<Arc<Language>>,
    /// The grammar's text or the start rule has changed since `language` was loaded.
    language_is_stale: bool,
    snapshot: Option<Arc<Snapshot>>,
    /// The job whose result will replace `snapshot`.
    pending: Option<Pending<JobResult>>,
    worker: Worker,
    pub searches: Searches,
}

/// What has changed since the last refresh.
#[derive(Debug)]
pub struct Changes {
    pub input_edits: Vec<Edit>,
    /// The step to go on from, if a new snapshot has come while the user was stepping.
    pub corresponding_step: Option<usize>,
}

impl Workspace {
    /// Its threads call `notify` when they have a result that needs a new frame.
    pub fn new(setup: &Setup, notify: impl Fn() + Clone + Send + 'static) -> Self {
        let mut workspace = Self {
            input: Editor::new(""),
            input_is_example: false,
            input_file: None,
            grammar: GrammarDocument::new(GrammarSource::unsaved("", "")),
            settings: Settings::default(),
            history: UndoOrder::default(),
            submitted: None,
            revision: 0,
            language: None,
            language_is_stale: false,
            snapshot: None,
            pending: None,
            worker: Worker::new(notify.clone()),
            searches: Searches::new(Worker::new(notify)),
        };
        workspace.load_setup(setup);
        workspace
    }

    /// Replaces the texts and the settings.
    pub fn load_setup(&mut self, setup: &Setup) {
        let load = |source: &GrammarSource| {
            SecondSide::load(source.clone(), setup.second_options.clone()).ok()
        };
        self.settings = Settings {
            start: setup.start.clone(),
            options: setup.options.clone(),
            second: setup.second.as_ref().and_then(load),
            reference: setup.reference.as_ref().and_then(load),
        };
        self.load_grammar(setup.grammar.clone());
        let text = setup.input.clone().unwrap_or_else(|| self.first_example());
        if self.revision == 0 {
            self.input = Editor::new(&text);
        } else {
            // This is an edit, so that one undo brings back what the user had typed.
            self.show_example(&text);
        }
        self.input_file = setup.input_file.clone();
        self.show_top_of_a_file();
        self.input_is_example = setup.input.is_none();
        // Without an old snapshot, the step of the setup is not adjusted to an old parse.
        self.replace_snapshot(None);
    }

    /// A setup that has these texts and settings, and the default view.
    pub fn to_setup(&self) -> Setup {
        let mut setup = Setup::new(self.grammar.source());
        setup.input = Some(self.input.text().to_owned());
        setup.options = self.settings.options.clone();
        setup.start = self.settings.start.clone();
        // An edit may have removed the chosen start rule.
        if let Some(start) = &setup.start
            && let Some(language) = &self.language
            && !language
                .grammar
                .rules
                .iter()
                .any(|rule| rule.name == *start)
        {
            setup.start = None;
        }
        setup.reference = self
            .settings
            .reference
            .as_ref()
            .map(|reference| reference.source.clone());
        if let Some(second) = &self.settings.second {
            setup.second = Some(second.source.clone());
            setup.second_options = second.options.clone();
        }
        setup
    }

    /// Changes to another language. Unless an example is given, what the user typed stays.
    pub fn use_grammar(&mut self, source: GrammarSource, example: Option<Example>) {
        self.settings.start = example.as_ref().and_then(|example| example.start.clone());
        self.settings.options.strategy = None;
        self.load_grammar(source);
        if let Some(example) = example {
            self.show_example(&example.input);
        } else if self.input_is_example {
            self.show_example(&self.first_example());
        }
    }

    pub fn use_example(&mut self, example: Example) {
        self.settings.start = example.start;
        self.show_example(&example.input);
    }

    /// Pastes a grammar over the present one. An untouched example gives way to one of its own.
    pub fn paste_grammar(&mut self, text: &str) {
        self.grammar.paste_over(text);
        if self.input_is_example
            && let Ok(language) = self.grammar.source().load(None)
        {
            self.language = Some(language.into());
            self.settings.start = None;
            self.show_example(&self.first_example());
        }
    }

    fn load_grammar(&mut self, source: GrammarSource) {
        let loaded = source.load(self.settings.start.as_deref());
        self.language = loaded.ok().map(Arc::new);
        self.language_is_stale = self.language.is_none();
        self.grammar = GrammarDocument::new(source);
        self.note_changes();
        self.submitted = None;
    }

    /// The grammar's first example for the start rule, or else a generated sentence.
    fn first_example(&self) -> String {
        let Some(language) = &self.language else {
            return String::new();
        };
        let start_rule = &language.grammar.rules[language.grammar.start];
        for example in &language.directives().examples {
            let fits = match &example.start {
                Some(start) => *start == start_rule.name,
                None => self.settings.start.is_none(),
            };
            if fits {
                return example.input.clone();
            }
        }
        // The shortest sentences show too little, and a long one of an ambiguous grammar too much.
        let length = |text: &String| {
            language
                .lexer
                .tokenize(text)
                .map_or(0, |tokens| tokens.len())
        };
        let generated = check::random_sentences(language, CANDIDATE_EXAMPLES);
        generated
            .into_iter()
            .min_by_key(|text| length(text).abs_diff(TOKENS_OF_AN_EXAMPLE))
            .unwrap_or_default()
    }

    fn show_example(&mut self, text: &str) {
        self.input.set_text(text);
        self.input.move_to(self.input.text().len());
        self.input_is_example = true;
        self.input_file = None;
    }

    pub fn bind(&mut self, binding: &str) -> Result<(), String> {
        let value_type = match &self.language {
            Some(language) => language.directives().value_type,
            None => Default::default(),
        };
        self.settings.bind(binding, value_type)
    }

    /// Uses the strategy after the one that a side shows.
    pub fn next_strategy(&mut self, side: Side) {
        let mut next = None;
        if let Some(snapshot) = self.snapshot()
            && let Some(Timeline { analysis, .. }) = snapshot.timeline(side)
        {
            let shown = analysis.parse_options.strategy;
            next = Some(cycle(&Strategy::EACH, shown, Direction::Forward));
        }
        self.settings.options_mut(side).strategy = next;
    }

    pub fn show_every_parse(&mut self) {
        let is_own = self
            .language
            .as_ref()
            .is_some_and(|language| language.strategy == Strategy::All);
        self.settings.options.strategy = (!is_own).then_some(Strategy::All);
        self.settings.options.parse_number = 0;
        self.settings.second = None;
    }

    /// Selects the parse after or before the one that a side shows.
    pub fn other_parse(&mut self, side: Side, direction: Direction) -> Result<(), String> {
        // A second parse that nobody has asked for follows the first.
        let side = if self.settings.second.is_some() {
            side
        } else {
            Side::First
        };
        if let Some(snapshot) = self.snapshot()
            && let Some(Timeline { analysis, .. }) = snapshot.timeline(side)
            && analysis.selectable_parses() > 1
        {
            let shown = analysis.original_run.parse_number;
            let count = analysis.selectable_parses();
            self.settings.options_mut(side).parse_number = match direction {
                Direction::Forward => (shown + 1) % count,
                Direction::Back => shown.checked_sub(1).unwrap_or(count - 1),
            };
            return Ok(());
        }
        Err("there is no other parse".to_owned())
    }

    /// Keeps the present grammar and options as the second side, or closes that side.
    pub fn toggle_pin(&mut self) -> Response {
        if self.settings.second.is_some() {
            self.settings.second = None;
            return Ok(Vec::new());
        }
        self.pin()?;
        let message =
            "pinned on the left; now change the grammar, the strategy or the parse on the right";
        Ok(vec![Request::Notify(message.to_owned())])
    }

    pub fn pin(&mut self) -> Result<(), String> {
        let language = self.language.clone().ok_or(GRAMMAR_HAS_ERRORS)?;
        self.settings.second.get_or_insert_with(|| SecondSide {
            source: GrammarSource::unsaved(self.grammar.name(), &language.source),
            language,
            options: self.settings.options.clone(),
        });
        Ok(())
    }

    /// Whether the second side is the first as it was before, and so stands on its left.
    pub fn is_pinned(&self) -> bool {
        self.settings.second.as_ref().is_some_and(|second| {
            second.source.name == self.grammar.name() && second.source.path.is_none()
        })
    }

    /// What a side is called while two are shown, such as `calc, pinned · ordered`.
    pub fn side_title(&self, side: Side, analysis: &Analysis) -> String {
        let name = match (side, &self.settings.second) {
            (_, None) => return format!("parse {}", analysis.original_run.parse_number + 1),
            (Side::Second, Some(SecondSide { source, .. })) => {
                if source.is_changed_builtin() {
                    format!("{} (changed), pinned", source.name)
                } else if source.name == self.grammar.name() {
                    format!("{}, pinned", source.name)
                } else {
                    source.name.clone()
                }
            }
            _ => self.grammar.title(),
        };
        let strategy = analysis.parse_options.strategy;
        if strategy == analysis.language.strategy {
            name
        } else {
            format!("{name} · {}", strategy.name())
        }
    }

    /// Whether either text has changed since the last refresh.
    pub fn has_edits(&self) -> bool {
        self.input.has_edits() || self.grammar.editor.has_edits()
    }

    /// Starts a new analysis if anything has changed, and waits for it until the timeout. `caches`
    /// are what the frames will need. `step` is the parser's step, if the user is at one.
    pub fn refresh(&mut self, caches: &[Cache], step: Option<usize>, timeout: Duration) -> Changes {
        let has_changed = self.has_edits() || self.submitted.as_ref() != Some(&self.settings);
        let input_edits = self.input.take_edits();
        self.note_changes();
        let grammar_edits = self.grammar.editor.take_edits();
        let has_new_start = self
            .submitted
            .as_ref()
            .is_some_and(|submitted| submitted.start != self.settings.start);
        if !grammar_edits.is_empty() || has_new_start {
            self.language_is_stale = true;
        }
        if has_changed {
            self.submit(caches, step);
        }
        let corresponding_step = self.receive(timeout);

        // A view that has just been opened may need a cache that the job was not asked for.
        if let Some(snapshot) = self.snapshot()
            && !snapshot.is_prepared(caches)
        {
            let caches = caches.to_vec();
            self.pending = Some(self.worker.spawn(move |cancel| {
                snapshot.prepare(&caches, cancel);
                JobResult {
                    snapshot,
                    corresponding_step,
                }
            }));
            self.receive(timeout);
        }
        Changes {
            input_edits,
            corresponding_step,
        }
    }

    /// Keeps the searches on the grammar as it stands. Those on it alone run only if `are_shown`.
    pub fn refresh_searches(&mut self, are_shown: bool, timeout: Duration) {
        let mut subjects = Subjects::default();
        if let Ok(language) = self.current_language() {
            let Settings {
                second,
                reference,
                options,
                ..
            } = &self.settings;
            let beside = |other: &SecondSide| [language.clone(), other.language.clone()];
            let strategy = options.strategy.unwrap_or(language.strategy);
            subjects = Subjects {
                own: are_shown.then(|| (language.clone(), strategy)),
                exercise: if are_shown {
                    reference.as_ref().map(beside)
                } else {
                    None
                },
                comparison: second
                    .as_ref()
                    .filter(|second| second.language.source != language.source)
                    .map(beside),
            };
        }
        self.searches.refresh(subjects, timeout);
    }

    /// Starts a job for the texts and the settings as they are now, and cancels any older one.
    fn submit(&mut self, caches: &[Cache], step: Option<usize>) {
        let worker_was_busy = self.pending.is_some();
        if let Some(stale) = self.pending.take() {
            self.worker.cancel(stale);
        }
        if step.is_none() && self.snapshot.as_ref().is_some_and(|old| old.is_large()) {
            self.replace_snapshot(None);
        }
        self.revision += 1;
        let job = Job {
            revision: self.revision,
            language: self.language.clone(),
            edited_grammar: self.language_is_stale.then(|| EditedGrammar {
                source: self.grammar.source(),
                start: self.settings.start.clone(),
            }),
            input: self.input.text().to_owned(),
            options: self.settings.options.clone(),
            second: self.settings.second_analysis(),
            caches: caches.to_vec(),
            stepping: self.snapshot.clone().zip(step),
        };
        let quick_result = match &self.snapshot {
            Some(previous) if !worker_was_busy => job.run_if_quick(previous),
            _ => None,
        };
        self.pending = Some(match quick_result {
            Some(result) => Pending::ready(result),
            None => self.worker.spawn(|cancel| job.run(cancel)),
        });
        self.submitted = Some(self.settings.clone());
    }

    /// Takes the job's result, if that comes in time. Returns its corresponding step.
    fn receive(&mut self, timeout: Duration) -> Option<usize> {
        let result = self.pending.as_ref()?.wait(timeout)?;
        self.pending = None;
        let first = result.snapshot.timeline(Side::First);
        self.language = first.map(|timeline| timeline.analysis.language.clone());
        self.language_is_stale = !result.snapshot.grammar_errors.is_empty();
        self.replace_snapshot(Some(result.snapshot));
        result.corresponding_step
    }

    fn replace_snapshot(&mut self, new: Option<Arc<Snapshot>>) {
        if let Some(old) = std::mem::replace(&mut self.snapshot, new)
            && !old.was_quick()
        {
            self.worker.discard(old);
        }
    }

    /// The snapshot of the texts as they are now. An older one is never given out.
    pub fn snapshot(&self) -> Option<Arc<Snapshot>> {
        if self.pending.is_some() || self.has_edits() {
            return None;
        }
        self.snapshot.clone()
    }

    pub fn worker(&self) -> &Worker {
        &self.worker
    }

    /// The grammar that is in use. While the text has errors, that is the last one without any.
    pub fn language(&self) -> Option<&Arc<Language>> {
        self.language.as_ref()
    }

    /// The grammar that is in use, but only if it is that of the text as it stands.
    pub fn current_language(&self) -> Result<Arc<Language>, &'static str> {
        match &self.language {
            Some(language) if language.source == self.grammar.text() => Ok(language.clone()),
            _ => Err(GRAMMAR_HAS_ERRORS),
        }
    }

    /// The errors in the grammar's text. None are known while a job is under way.
    pub fn grammar_errors(&self) -> &[Diagnostic] {
        match &self.snapshot {
            Some(snapshot) if self.pending.is_none() => &snapshot.grammar_errors,
            _ => &[],
        }
    }
}
