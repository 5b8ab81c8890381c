//! The analysis of the workspace at one moment, and the job that computes it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::analysis::{Analysis, AnalysisOptions, Divergence};
use crate::diagnostic::Diagnostic;
use crate::files::GrammarSource;
use crate::language::Language;
use crate::stepping::{Cache, Timeline};
use crate::tree::LinearForm;
use crate::tui::side::Side;
use crate::util::CancelToken;

/// To wake another thread and be woken by it can take half a millisecond. So if the last job took
/// less than this, the next is tried on the calling thread for this long first.
const QUICK_JOB: Duration = Duration::from_millis(2);
/// Lexing cannot be cancelled, so a longer input always goes to the worker.
const MAX_QUICK_INPUT_BYTES: usize = 4_000;
/// An ambiguous input of more tokens is shown with one parse, unless the user asks for a second.
const LONGEST_SHOWN_TWICE: usize = 60;
/// A snapshot with more steps takes so much memory that it is freed before the next is computed.
const LARGE_SNAPSHOT_STEPS: usize = 2_000_000;

/// A copy of all that an analysis needs, so that it can run on another thread.
#[derive(Clone, Debug)]
pub struct Job {
    pub revision: u64,
    /// The last grammar that had no errors.
    pub language: Option<Arc<Language>>,
    /// Takes the place of `language`, unless it has errors.
    pub edited_grammar: Option<EditedGrammar>,
    pub input: String,
    pub options: AnalysisOptions,
    pub second: Option<(Arc<Language>, AnalysisOptions)>,
    /// What the frames will need, so that none of them has to compute it.
    pub caches: Vec<Cache>,
    /// The snapshot whose parser the user is stepping through, and the step.
    pub stepping: Option<(Arc<Snapshot>, usize)>,
}

#[derive(Clone, Debug)]
pub struct EditedGrammar {
    pub source: GrammarSource,
    pub start: Option<String>,
}

#[derive(Debug)]
pub struct JobResult {
    pub snapshot: Arc<Snapshot>,
    /// The step of the new parse that is nearest to the one that the user was at.
    pub corresponding_step: Option<usize>,
}

#[derive(Debug)]
pub struct Snapshot {
    /// Counts the jobs, so that two snapshots can be told apart.
    pub revision: u64,
    /// None until there has been a grammar without errors.
    pub first: Option<Timeline>,
    pub comparison: Option<Comparison>,
    pub grammar_errors: Vec<Diagnostic>,
    /// How long the job took. The longest possible if it did not get to its end.
    duration: Duration,
}

/// The second side, and where its tree differs from the first side's.
#[derive(Debug)]
pub struct Comparison {
    pub second: Timeline,
    pub divergence: Divergence,
}

impl EditedGrammar {
    fn load(&self) -> Result<Language, Vec<Diagnostic>> {
        match self.source.load(self.start.as_deref()) {
            // An edit may have removed the chosen start rule, which is no error in the grammar.
            Err(_) if self.start.is_some() => self.source.load(None),
            loaded => loaded,
        }
    }
}

impl Job {
    /// Runs the job on this thread if that is likely to be quick, and gives up if it is not.
    pub fn run_if_quick(&self, previous: &Snapshot) -> Option<JobResult> {
        if !previous.was_quick()
            || self.edited_grammar.is_some()
            || self.input.len() > MAX_QUICK_INPUT_BYTES
        {
            return None;
        }
        let cancel = CancelToken::with_timeout(QUICK_JOB);
        let result = self.clone().run(&cancel);
        if cancel.is_cancelled() {
            return None;
        }
        Some(result)
    }

    pub fn run(self, cancel: &CancelToken) -> JobResult {
        let began = Instant::now();
        let mut language = self.language;
        let mut grammar_errors = Vec::new();
        if let Some(grammar) = &self.edited_grammar {
            match grammar.load() {
                Ok(loaded) => language = Some(loaded.into()),
                Err(errors) => grammar_errors = errors,
            }
        }
        let second = self.second.map(|(language, options)| {
            Analysis::new(language, self.input.clone(), &options, cancel)
        });
        let first =
            language.map(|language| Analysis::new(language, self.input, &self.options, cancel));
        let mut snapshot = Snapshot {
            revision: self.revision,
            first: first.map(Timeline::new),
            comparison: None,
            grammar_errors,
            duration: Duration::MAX,
        };

        let mut corresponding_step = None;
        if let Some(first) = &snapshot.first
            && !cancel.is_cancelled()
        {
            prepare_for_drawing(&first.analysis);
            if let Some((old_snapshot, step)) = &self.stepping
                && let Some(old) = &old_snapshot.first
            {
                corresponding_step = Some(first.corresponding_step(old, *step));
            }
            if let Some(second) =
                second.or_else(|| next_parse(&first.analysis, &self.options, cancel))
            {
                prepare_for_drawing(&second);
                snapshot.comparison = Some(Comparison {
                    divergence: Divergence::between(&first.analysis, &second),
                    second: Timeline::new(second),
                });
            }
            snapshot.prepare(&self.caches, cancel);
            snapshot.duration = began.elapsed();
        }
        JobResult {
            snapshot: snapshot.into(),
            corresponding_step,
        }
    }
}

/// The parse after the one that is shown, if a short input has several.
fn next_parse(
    first: &Analysis,
    options: &AnalysisOptions,
    cancel: &CancelToken,
) -> Option<Analysis> {
    let count = first.selectable_parses();
    (count > 1 && !options.partial && first.tokens().len() <= LONGEST_SHOWN_TWICE).then(|| {
        let options = AnalysisOptions {
            parse_number: (first.original_run.parse_number + 1) % count,
            ..options.clone()
        };
        Analysis::new(first.language.clone(), first.text.clone(), &options, cancel)
    })
}

/// An analysis computes these on first use and keeps them, and every frame uses them.
fn prepare_for_drawing(analysis: &Analysis) {
    analysis.short_linear_form(LinearForm::Grouping);
    analysis.line_index();
    analysis.finished_tokens();
}

impl Snapshot {
    pub fn timeline(&self, side: Side) -> Option<&Timeline> {
        match side {
            Side::First => self.first.as_ref(),
            Side::Second => Some(&self.comparison.as_ref()?.second),
        }
    }

    /// The timelines that need a cache. The second side shows no steps.
    fn timelines_for(&self, cache: Cache) -> impl Iterator<Item = &Timeline> {
        let sides: &[Side] = match cache {
            Cache::ParseTree | Cache::Costs => &Side::BOTH,
            _ => &[Side::First],
        };
        sides.iter().filter_map(|&side| self.timeline(side))
    }

    pub fn is_prepared(&self, caches: &[Cache]) -> bool {
        caches.iter().all(|&cache| {
            self.timelines_for(cache)
                .all(|timeline| timeline.is_prepared(cache))
        })
    }

    pub fn prepare(&self, caches: &[Cache], cancel: &CancelToken) {
        for &cache in caches {
            for timeline in self.timelines_for(cache) {
                if cancel.is_cancelled() {
                    return;
                }
                timeline.prepare(cache);
            }
        }
    }

    pub fn was_quick(&self) -> bool {
        self.duration < QUICK_JOB
    }

    pub fn is_large(&self) -> bool {
        self.first
            .as_ref()
            .is_some_and(|timeline| timeline.analysis.steps() > LARGE_SNAPSHOT_STEPS)
    }
}
