//! All that is known of the workspace at one time, and the job of working it out.

use std::sync::Arc;

use crate::analysis::{Analysis, Options, Parting};
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::stepping::Extra;
use crate::tree::Reading;
use crate::util::Cancel;

/// A study with more steps is large enough that no two should be kept for nothing.
const MANY_STEPS: usize = 2_000_000;

#[derive(Debug)]
pub struct Job {
    pub number: u64,
    /// The grammar that was good last.
    pub language: Option<Arc<Language>>,
    /// A text and a start rule to try in its place.
    pub grammar: Option<(String, Option<String>)>,
    pub input: String,
    pub options: Options,
    pub second: Option<(Arc<Language>, Options)>,
    pub extras: Vec<Extra>,
    /// The study that the user is stepping through, and the step of its parser.
    pub stepping: Option<(Arc<Study>, usize)>,
}

#[derive(Debug)]
pub struct Study {
    /// Counts the jobs, so that two studies can be told apart.
    pub number: u64,
    /// None until there has been a good grammar.
    pub analysis: Option<Analysis>,
    pub second: Option<(Analysis, Parting)>,
    /// What is wrong with the grammar that was tried.
    pub faults: Vec<Diagnostic>,
}

impl Job {
    /// The study, and its step that is nearest to the one that the user was at.
    pub fn run(self, cancel: &Cancel) -> (Arc<Study>, Option<usize>) {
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
        let mut study = Study { number: self.number, analysis, second: None, faults };
        let Some(first) = study.analysis.as_ref().filter(|_| !cancel.is_raised()) else {
            return (study.into(), None);
        };
        for analysis in [first].into_iter().chain(&second) {
            // Asking once leaves these in the analysis, for every frame.
            analysis.short_reading(Reading::Grouping);
            analysis.positions();
        }
        let kept_step =
            self.stepping.and_then(|(old, step)| Some(first.step_like(old.analysis.as_ref()?, step)));
        study.second = second.map(|second| {
            let parting = Parting::between(first, &second);
            (second, parting)
        });
        study.prepare(&self.extras, cancel);
        (study.into(), kept_step)
    }
}

impl Study {
    /// The analysis of the first language, or for side 1, of the second.
    pub fn side(&self, side: usize) -> Option<&Analysis> {
        if side == 0 { self.analysis.as_ref() } else { self.second.as_ref().map(|(second, _)| second) }
    }

    /// Each extra with the analyses that it is shown of. The second side shows only a tree.
    fn wanted(&self, extras: &[Extra]) -> impl Iterator<Item = (&Analysis, Extra)> {
        extras.iter().flat_map(move |&extra| {
            let second = self.side(1).filter(|_| extra == Extra::ParseTree);
            self.analysis.iter().chain(second).map(move |analysis| (analysis, extra))
        })
    }

    pub fn has(&self, extras: &[Extra]) -> bool {
        self.wanted(extras).all(|(analysis, extra)| analysis.has(extra))
    }

    pub fn prepare(&self, extras: &[Extra], cancel: &Cancel) {
        for (analysis, extra) in self.wanted(extras).take_while(|_| !cancel.is_raised()) {
            analysis.prepare(extra);
        }
    }

    pub fn is_large(&self) -> bool {
        self.analysis.as_ref().is_some_and(|analysis| analysis.steps() > MANY_STEPS)
    }
}
