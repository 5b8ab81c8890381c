//! The searches on the grammar: its tests, its ambiguity, and how it compares with the second side
//! and with an exercise's reference. They have a thread of their own, so that no analysis of the
//! input waits for one. An edit of the grammar cancels them.

use std::sync::Arc;
use std::time::Duration;

use crate::check::{TestResult, run_tests};
use crate::grammar::Strategy;
use crate::language::Language;
use crate::search::{Ambiguity, LanguageComparison};
use crate::tui::worker::{Pending, Worker};
use crate::util::CancelToken;

#[derive(Debug)]
pub struct Searches {
    worker: Worker,
    pub tests: Search<Vec<TestResult>>,
    pub ambiguity: Search<Ambiguity>,
    pub exercise: Search<ExerciseResult>,
    pub comparison: Search<LanguageComparison>,
}

#[derive(Debug)]
pub struct ExerciseResult {
    /// The student's grammar is the first side.
    pub comparison: LanguageComparison,
    /// An ambiguous answer then counts too.
    pub is_reference_ambiguous: bool,
}

/// The grammars that the screen wants searches of.
#[derive(Debug, Default)]
pub struct Subjects {
    /// With the strategy that its tests run under.
    pub own: Option<(Arc<Language>, Strategy)>,
    /// Each of these is the grammar and another.
    pub exercise: Option<[Arc<Language>; 2]>,
    pub comparison: Option<[Arc<Language>; 2]>,
}

#[derive(Debug)]
pub struct Search<T> {
    /// What the result is about.
    languages: Vec<Arc<Language>>,
    strategy: Option<Strategy>,
    state: SearchState<T>,
}

#[derive(Debug)]
enum SearchState<T> {
    NotWanted,
    Running(Pending<T>),
    Done(T),
}

impl<T: Send + 'static> Search<T> {
    fn new() -> Self {
        Self {
            languages: Vec::new(),
            strategy: None,
            state: SearchState::NotWanted,
        }
    }

    pub fn result(&self) -> Option<&T> {
        match &self.state {
            SearchState::Done(result) => Some(result),
            _ => None,
        }
    }

    pub fn is_running(&self) -> bool {
        matches!(self.state, SearchState::Running(_))
    }

    /// Starts again if the languages or the strategy are new. With no language, it stops.
    fn follow(
        &mut self,
        languages: &[Arc<Language>],
        strategy: Option<Strategy>,
        worker: &Worker,
        work: impl FnOnce(&[Arc<Language>], &CancelToken) -> T + Send + 'static,
    ) {
        let is_same = self
            .languages
            .iter()
            .map(Arc::as_ptr)
            .eq(languages.iter().map(Arc::as_ptr));
        if is_same && self.strategy == strategy {
            return;
        }
        self.languages = languages.to_vec();
        self.strategy = strategy;
        let languages = languages.to_vec();
        self.state = if languages.is_empty() {
            SearchState::NotWanted
        } else {
            SearchState::Running(worker.spawn(move |cancel| work(&languages, cancel)))
        };
    }

    fn cancel(&mut self) -> bool {
        let was_running = self.is_running();
        if was_running {
            self.state = SearchState::NotWanted;
        }
        was_running
    }

    fn receive(&mut self, timeout: Duration) {
        if let SearchState::Running(pending) = &self.state
            && let Some(result) = pending.wait(timeout)
        {
            self.state = SearchState::Done(result);
        }
    }
}

impl Searches {
    pub fn new(worker: Worker) -> Self {
        Self {
            worker,
            tests: Search::new(),
            ambiguity: Search::new(),
            exercise: Search::new(),
            comparison: Search::new(),
        }
    }

    /// Stops those that are running, until the grammar changes. Says whether there were any.
    pub fn cancel(&mut self) -> bool {
        self.tests.cancel()
            | self.ambiguity.cancel()
            | self.exercise.cancel()
            | self.comparison.cancel()
    }

    /// Starts and stops searches, and waits for their results until the timeout.
    pub fn refresh(&mut self, subjects: Subjects, timeout: Duration) {
        let worker = &self.worker;
        let (own, strategy) = subjects.own.unzip();
        self.tests
            .follow(own.as_slice(), strategy, worker, move |own, cancel| {
                run_tests(&own[0], strategy.unwrap_or(own[0].strategy), cancel)
            });
        self.ambiguity
            .follow(own.as_slice(), None, worker, |own, cancel| {
                Ambiguity::of(&own[0], cancel)
            });
        let pair = |pair: Option<[Arc<Language>; 2]>| pair.map_or(Vec::new(), Vec::from);
        let compare = |pair: &[Arc<Language>], cancel: &CancelToken| {
            LanguageComparison::of([&pair[0], &pair[1]], cancel)
        };
        self.exercise.follow(
            &pair(subjects.exercise),
            None,
            worker,
            move |pair, cancel| ExerciseResult {
                comparison: compare(pair, cancel),
                is_reference_ambiguous: Ambiguity::of(&pair[1], cancel).sentence().is_some(),
            },
        );
        self.comparison
            .follow(&pair(subjects.comparison), None, worker, compare);

        self.tests.receive(timeout);
        self.ambiguity.receive(timeout);
        self.exercise.receive(timeout);
        self.comparison.receive(timeout);
    }
}
