//! The report on a grammar: its conflicts, its lints, and a summary for people.

use rustc_hash::FxHashSet;

use super::counterexample::{Counterexample, CounterexampleFinder};
use super::lints;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::grammar::Strategy;
use crate::language::conflicts::{Conflict, conflicts};
use crate::language::{Language, recursion};
use crate::lexer::TokenKindId;
use crate::limits;
use crate::source::Span;
use crate::text::words::counted;
use crate::text::{Highlight, Line, clip};
use crate::util::CancelToken;

/// The search for conflicts stops after this many.
const MAX_CONFLICTS: usize = 2_000;

#[derive(Debug)]
pub struct GrammarReport<'a> {
    pub(super) language: &'a Language,
    pub(super) strategy: Strategy,
    /// In the order of the file, with the rules that have become tokens.
    left_recursive: Vec<&'a str>,
    pub(super) conflicts: Vec<ExplainedConflict>,
    /// About the grammar's text, in order of position.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Debug)]
pub(super) struct ExplainedConflict {
    pub conflict: Conflict,
    pub message: String,
    pub example: Option<Counterexample>,
}

impl ExplainedConflict {
    fn warning(&self, language: &Language) -> Diagnostic {
        let help = self.example.as_ref().map(|example| {
            let input = clip(&example.input, 80);
            if example.input.is_empty() {
                "the empty input shows it".to_owned()
            } else if self.conflict.kinds[0] == TokenKindId::end() {
                format!("`{input}` shows it, at its end")
            } else {
                format!(
                    "`{input}` shows it, at token {}",
                    example.lookahead_index + 1
                )
            }
        });
        let span = language.grammar.expr_info[self.conflict.choice].span;
        Diagnostic {
            help,
            ..Diagnostic::warning(Code::Conflict, span, &self.message)
        }
    }
}

impl<'a> GrammarReport<'a> {
    pub fn new(language: &'a Language, strategy: Strategy) -> Self {
        let cancel = CancelToken::default();
        let mut finder = CounterexampleFinder::new(language, &cancel);
        let describe = |conflict: Conflict| ExplainedConflict {
            message: conflict.message(language),
            example: finder.find(&conflict),
            conflict,
        };
        // A count such as `x{1,3}` is several options, which are one place in the text.
        let mut seen = FxHashSet::default();
        let conflicts: Vec<ExplainedConflict> = conflicts(language)
            .take(MAX_CONFLICTS)
            .map(describe)
            .filter(|each| {
                let span = language.grammar.expr_info[each.conflict.choice].span;
                seen.insert((span.range(), each.message.clone()))
            })
            .collect();
        let groups = recursion::left_recursive(language);

        // Left recursion and conflicts are only notes under a strategy that copes with them.
        let recursion_severity = match strategy {
            Strategy::All => Severity::Note,
            _ => Severity::Warning,
        };
        let conflict_severity = match strategy {
            Strategy::Predictive => Severity::Warning,
            _ => Severity::Note,
        };
        let mut diagnostics = language.file.notes.clone();
        let mut add = |lints: &mut dyn Iterator<Item = Diagnostic>, severity: Severity| {
            for lint in lints.take(limits::ERRORS) {
                diagnostics.push(Diagnostic { severity, ..lint });
            }
        };
        add(
            &mut lints::left_recursion(language, &groups),
            recursion_severity,
        );
        add(
            &mut conflicts.iter().map(|each| each.warning(language)),
            conflict_severity,
        );
        let recursive_tokens = lints::left_recursive_tokens(language);
        add(
            &mut recursive_tokens
                .iter()
                .map(|rule| lints::left_recursive_token(rule)),
            Severity::Note,
        );
        add(&mut lints::unused_rules(language), Severity::Warning);
        add(&mut lints::unproductive_rules(language), Severity::Warning);
        add(&mut lints::empty_loops(language), Severity::Warning);
        if strategy == Strategy::Ordered {
            add(
                &mut lints::hidden_alternatives(language).into_iter(),
                Severity::Warning,
            );
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start());

        let rules = groups
            .iter()
            .flatten()
            .map(|&rule| &language.grammar.rules[rule]);
        let mut left_recursive: Vec<(Span, &str)> =
            rules.map(|rule| (rule.span, rule.name.as_str())).collect();
        left_recursive.extend(
            recursive_tokens
                .iter()
                .map(|rule| (rule.span, rule.name.as_str())),
        );
        let climbing = language
            .grammar
            .rules
            .entries()
            .filter(|&(id, _)| language.precedence.climbing(id).is_some());
        left_recursive.extend(climbing.map(|(_, rule)| (rule.span, rule.name.as_str())));
        left_recursive.sort_unstable();
        left_recursive.dedup();
        let left_recursive = left_recursive.into_iter().map(|(_, name)| name).collect();
        Self {
            language,
            strategy,
            left_recursive,
            conflicts,
            diagnostics,
        }
    }

    /// The rules of each kind that `check` lists, under their JSON keys.
    pub(super) fn rule_lists(&self) -> [(&'static str, Vec<&'a str>); 4] {
        let Language {
            grammar, shortest, ..
        } = self.language;
        let with_length = |length: Option<usize>| {
            grammar
                .rules
                .iter()
                .filter(|rule| shortest.length(rule.body) == length)
                .map(|rule| rule.name.as_str())
                .collect()
        };
        let unreachable = lints::unreachable(self.language)
            .into_iter()
            .map(|rule| rule.name.as_str());
        [
            ("nullable", with_length(Some(0))),
            ("left_recursive", self.left_recursive.clone()),
            ("unreachable", unreachable.collect()),
            ("unproductive", with_length(None)),
        ]
    }

    /// Whether the grammar is LL(1) as it is written. The parser may find it so even if not, since
    /// the lexer takes the left recursion out of a token.
    pub(super) fn is_ll1(&self) -> bool {
        self.language.is_ll1 && self.left_recursive.is_empty()
    }

    fn verdict(&self) -> String {
        let conflicts = if self.conflicts.len() == MAX_CONFLICTS {
            "very many conflicts".to_owned()
        } else {
            counted(self.conflicts.len(), "conflict")
        };
        match (self.conflicts.len(), self.left_recursive.len()) {
            (0, 0) => "LL(1): one token of lookahead decides every choice".to_owned(),
            _ if self.language.is_ll1 && self.language.precedence.has_climbing() => {
                "not LL(1) as written, but with precedence climbing one token decides every choice"
                    .to_owned()
            }
            (0, _) => "not LL(1): left recursion".to_owned(),
            (_, 0) => format!("not LL(1): {conflicts}"),
            _ => format!("not LL(1): left recursion and {conflicts}"),
        }
    }

    /// The verdict and the lists of rules, for a page that is `columns` wide.
    pub fn summary(&self, columns: usize) -> Vec<Line> {
        let grammar = &self.language.grammar;
        let field = |name: &str, value: String| {
            Line::of(Highlight::Faint, name)
                .padded(16)
                .with(Highlight::Plain, value)
                .wrapped(columns, 16)
        };
        let mut lines = Line::of(Highlight::Strong, self.verdict()).wrapped(columns, 2);
        lines.extend(field("start", grammar.rules[grammar.start].name.clone()));
        lines.extend(field("strategy", self.strategy.name().to_owned()));
        for (key, rules) in self.rule_lists() {
            if !rules.is_empty() {
                lines.extend(field(&key.replace('_', "-"), rules.join(" ")));
            } else if key == "nullable" {
                lines.extend(field(key, "none".to_owned()));
            }
        }
        lines
    }
}
