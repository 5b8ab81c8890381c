//! The Grammar pane's view of the report on a grammar: whether it is LL(1), and what is wrong with it.

use std::sync::Arc;
use std::time::Duration;

use crate::analysis::Analysis;
use crate::check::GrammarReport;
use crate::diagnostic::{Code, Renderer};
use crate::grammar::Strategy;
use crate::language::Language;
use crate::source::LineIndex;
use crate::text::Line;
use crate::tui::canvas::faint;
use crate::tui::worker::{Pending, Worker};

/// A grammar with more expressions than this takes longer than a frame, so the worker analyses it.
const MAX_QUICK_EXPRESSIONS: usize = 500;

/// Caches the lines of the report.
#[derive(Debug, Default)]
pub struct AnalysisView {
    key: Option<ReportKey>,
    lines: Vec<Line>,
    /// The lines that will replace `lines`.
    pending: Option<Pending<Vec<Line>>>,
}

/// All that the lines depend on.
#[derive(Clone, Debug)]
struct ReportKey {
    language: Arc<Language>,
    strategy: Strategy,
    columns: usize,
}

impl PartialEq for ReportKey {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.language, &other.language)
            && self.strategy == other.strategy
            && self.columns == other.columns
    }
}

impl AnalysisView {
    pub fn lines(&mut self, analysis: &Analysis, columns: usize, worker: &Worker) -> &[Line] {
        let key = ReportKey {
            language: analysis.language.clone(),
            strategy: analysis.parse_options.strategy,
            columns,
        };
        if self.key.as_ref() != Some(&key) {
            self.key = Some(key.clone());
            self.pending = None;
            if key.language.grammar.exprs.len() <= MAX_QUICK_EXPRESSIONS {
                self.lines = report_lines(&key);
            } else {
                self.lines = vec![faint("Working…")];
                self.pending = Some(worker.spawn(move |_| report_lines(&key)));
            }
        }
        if let Some(pending) = &self.pending
            && let Some(lines) = pending.wait(Duration::ZERO)
        {
            self.lines = lines;
            self.pending = None;
        }
        &self.lines
    }
}

/// The verdict, then what is wrong.
fn report_lines(key: &ReportKey) -> Vec<Line> {
    let source = &key.language.source;
    let report = GrammarReport::new(&key.language, key.strategy);
    let renderer = Renderer {
        text: source,
        line_index: &LineIndex::new(source),
        origin: None,
        columns: key.columns,
        rule_chain: false,
        unfinished_as_hint: false,
    };
    let mut lines = report.summary(key.columns);
    // The guesses have a view of their own.
    for diagnostic in report
        .diagnostics
        .iter()
        .filter(|each| each.code != Code::Guess)
    {
        lines.push(Line::default());
        lines.extend(renderer.lines(diagnostic));
    }
    lines
}
