//! Analyses on a thread of its own, so that typing never waits. A newer job cancels an older one.
//! Other errands take their turn among the jobs, and once begun are finished.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::analysis::{Analysis, Options, Parting};
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::tree::Reading;
use crate::util::Cancel;

#[derive(Debug)]
pub struct Job {
    /// The grammar that was good last.
    pub language: Option<Arc<Language>>,
    /// A text and a start rule to try in its place.
    pub grammar: Option<(String, Option<String>)>,
    pub input: String,
    pub options: Options,
    pub second: Option<(Arc<Language>, Options)>,
    /// Also make what only the parse tree, the costs and the stepper need.
    pub thorough: bool,
    /// The study that the user is stepping through, and the step of its parser.
    pub stepping: Option<(Arc<Study>, usize)>,
}

/// All that is known of the workspace at one time.
#[derive(Debug)]
pub struct Study {
    /// Counts the jobs, so that two studies can be told apart.
    pub number: u64,
    /// None until there has been a good grammar.
    pub analysis: Option<Analysis>,
    pub second: Option<(Analysis, Parting)>,
    /// What is wrong with the grammar that was tried.
    pub faults: Vec<Diagnostic>,
    /// The step that is nearest to the one that the user was at.
    pub kept_step: Option<usize>,
}

enum Errand {
    Study(u64, Box<Job>, Cancel),
    Other(Box<dyn FnOnce() + Send>),
    /// Freeing a large analysis takes longer than a frame.
    Discard(Arc<Study>),
}

#[derive(Debug)]
pub struct Worker {
    errands: Sender<Errand>,
    studies: Receiver<Study>,
    jobs: u64,
    /// Cancels the job that is awaited, if one is.
    awaited: Option<Cancel>,
}

/// Tells the loop when the thread ends too, or a panic there would go unnoticed until the next key.
struct Herald<F: Fn()>(F);

impl<F: Fn()> Drop for Herald<F> {
    fn drop(&mut self) {
        self.0();
    }
}

impl Worker {
    /// `done` is called whenever there is something new to show.
    pub fn new(done: impl Fn() + Send + 'static) -> Self {
        let ((errands, inbox), (outbox, studies)) = (mpsc::channel(), mpsc::channel());
        std::thread::spawn(move || {
            let (done, outbox) = (Herald(done), outbox);
            for errand in inbox {
                match errand {
                    Errand::Study(number, job, cancel) if !cancel.is_raised() => {
                        let study = job.run(number, &cancel);
                        if !cancel.is_raised() && outbox.send(study).is_ok() {
                            done.0();
                        }
                    }
                    Errand::Study(..) => {}
                    Errand::Other(work) => {
                        work();
                        done.0();
                    }
                    Errand::Discard(study) => drop(study),
                }
            }
        });
        Self { errands, studies, jobs: 0, awaited: None }
    }

    pub fn submit(&mut self, job: Job) {
        let cancel = Cancel::default();
        if let Some(stale) = self.awaited.replace(cancel.clone()) {
            stale.raise();
        }
        self.jobs += 1;
        let _ = self.errands.send(Errand::Study(self.jobs, job.into(), cancel));
    }

    /// A cell that will hold what `work` gives. If it is dropped before its turn, the work is not done.
    pub fn later<T: Send + Sync + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Arc<OnceLock<T>> {
        let cell = Arc::new(OnceLock::new());
        let wanted = Arc::downgrade(&cell);
        let errand = move || {
            if let Some(cell) = wanted.upgrade() {
                cell.get_or_init(work);
            }
        };
        let _ = self.errands.send(Errand::Other(Box::new(errand)));
        cell
    }

    pub fn discard(&self, study: Arc<Study>) {
        let _ = self.errands.send(Errand::Discard(study));
    }

    pub fn is_busy(&self) -> bool {
        self.awaited.is_some()
    }

    /// The study of the newest job, if it comes within `patience`.
    pub fn fetch(&mut self, patience: Duration) -> Option<Study> {
        let deadline = Instant::now() + patience;
        while self.is_busy() {
            match self.studies.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(study) if study.number == self.jobs => {
                    self.awaited = None;
                    return Some(study);
                }
                Ok(stale) => self.discard(stale.into()),
                Err(RecvTimeoutError::Timeout) => break,
                Err(RecvTimeoutError::Disconnected) => panic!("the analysis stopped short"),
            }
        }
        None
    }
}

impl Job {
    fn run(self, number: u64, cancel: &Cancel) -> Study {
        // An edit may have taken the chosen start rule away, which is no fault of the grammar.
        let load = |(text, start): &(String, Option<String>)| {
            Language::load(text, start.as_deref())
                .or_else(|faults| if start.is_some() { Language::load(text, None) } else { Err(faults) })
        };
        let (language, faults) = match self.grammar.as_ref().map(load) {
            Some(Ok(language)) => (Some(language.into()), Vec::new()),
            Some(Err(faults)) => (self.language, faults),
            None => (self.language, Vec::new()),
        };
        let second = self
            .second
            .map(|(language, options)| Analysis::new(language, self.input.clone(), &options, cancel));
        let analysis = language.map(|language| Analysis::new(language, self.input, &self.options, cancel));
        for analysis in analysis.iter().chain(&second).filter(|_| !cancel.is_raised()) {
            analysis.short_reading(Reading::Grouping);
            analysis.positions();
            if self.thorough {
                analysis.prepare_for_stepping();
            }
        }
        let second = second.zip(analysis.as_ref()).map(|(second, first)| {
            let parting = Parting::between(first, &second);
            (second, parting)
        });
        let kept_step = self
            .stepping
            .filter(|_| !cancel.is_raised())
            .and_then(|(old, step)| Some(analysis.as_ref()?.step_like(old.analysis.as_ref()?, step)));
        Study { number, analysis, second, faults, kept_step }
    }
}
