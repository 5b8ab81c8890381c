//! All that is known of a grammar, as data for JSON and as lines for people.

use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::witness::Witnesses;
use super::{flaws, table};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{RuleId, TerminalId};
use crate::language::conflicts::{Conflict, conflicts};
use crate::language::{Language, recursion};
use crate::lexer::KindId;
use crate::limits;
use crate::notation::Strategy;
use crate::source::Span;
use crate::text::words::{counted, grouped};
use crate::text::{Line, Tone, clip};
use crate::util::Cancel;

/// The search for conflicts stops at so many.
const MOST_CONFLICTS: usize = 2_000;
/// The lookaheads that JSON lists for one conflict.
const MOST_LOOKAHEADS: usize = 100;

/// The report for programs, without its diagnostics.
#[derive(Debug, Serialize)]
pub struct Facts<'a> {
    start: &'a str,
    strategy: Strategy,
    #[serde(flatten, serialize_with = "as_map")]
    rule_lists: Vec<(&'a str, Vec<&'a str>)>,
    #[serde(serialize_with = "as_map")]
    pub first: Vec<(&'a str, Vec<&'a str>)>,
    #[serde(serialize_with = "as_map")]
    pub follow: Vec<(&'a str, Vec<&'a str>)>,
    ll1: bool,
    conflicts: Vec<Json>,
}

fn as_map<S: Serializer>(pairs: &[(&str, Vec<&str>)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, list)| (key, list)))
}

#[derive(Debug)]
pub struct Report<'a> {
    language: &'a Language,
    strategy: Strategy,
    left_recursive: Vec<RuleId>,
    /// Each with its sentence, and an input that shows it.
    conflicts: Vec<(Conflict, String, Option<String>)>,
    /// About the grammar's text, in order of position.
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Report<'a> {
    pub fn new(language: &'a Language, strategy: Strategy) -> Self {
        let grammar = &language.grammar;
        let mut diagnostics = language.file.notes.clone();
        // What a strategy copes with is worth a note, and no warning.
        let flaw = |matters: bool| if matters { Diagnostic::warning } else { Diagnostic::note };

        let groups = recursion::left_recursive(language);
        let left_calls = recursion::left_calls(language);
        for group in groups.iter().take(limits::ERRORS) {
            let rule = &grammar.rules[group[0]];
            let message = format!(
                "{} is left-recursive: {}",
                rule.name,
                recursion::cycle_text(language, &left_calls, group[0])
            );
            let help = "only the strategy `all` can run it; the explorer can rewrite it for the others";
            diagnostics
                .push(flaw(strategy != Strategy::All)(Code::LeftRecursion, rule.span, message).help(help));
        }

        let cancel = Cancel::default();
        let mut witnesses = Witnesses::new(language, &cancel);
        let mut described = Vec::new();
        for conflict in conflicts(language).take(MOST_CONFLICTS) {
            let (sentence, witness) = (conflict.sentence(language), witnesses.of(&conflict));
            let mut note = flaw(strategy == Strategy::Predictive)(
                Code::Conflict,
                grammar.sites[conflict.choice].span,
                sentence.clone(),
            );
            note.help = witness.as_ref().map(|(input, before)| match input.as_str() {
                "" => "the empty input shows it".to_owned(),
                _ if conflict.kinds[0] == KindId::end() => {
                    format!("`{}` shows it, at its end", clip(input, 80))
                }
                _ => format!("`{}` shows it, at token {}", clip(input, 80), before + 1),
            });
            diagnostics.extend((described.len() < limits::ERRORS).then_some(note));
            described.push((conflict, sentence, witness.map(|(input, _)| input)));
        }

        let start = &grammar.rules[grammar.start].name;
        let unreachable = flaws::unreachable(language).into_iter().map(|rule| {
            Diagnostic::warning(
                Code::Unreachable,
                rule.span,
                format!("{} cannot be reached from the start rule, {start}", rule.name),
            )
        });
        diagnostics.extend(unreachable.take(limits::ERRORS));
        let unproductive =
            grammar.rules.iter().filter(|rule| language.shortest.length(rule.body).is_none()).map(|rule| {
                let warning = Diagnostic::warning(
                    Code::Unproductive,
                    rule.span,
                    format!("{} matches no input at all", rule.name),
                );
                warning.help("give it an alternative that ends: a base case")
            });
        diagnostics.extend(unproductive.take(limits::ERRORS));
        diagnostics.extend(flaws::empty_loops(language).take(limits::ERRORS));
        if strategy == Strategy::Ordered {
            diagnostics.extend(flaws::hidden_alternatives(language).into_iter().take(limits::ERRORS));
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start());
        let mut left_recursive = groups.concat();
        left_recursive.sort_unstable();
        Self { language, strategy, left_recursive, conflicts: described, diagnostics }
    }

    /// The rules of each kind that `check` lists, under their JSON keys.
    fn rule_lists(&self) -> [(&'static str, Vec<&'a str>); 4] {
        let Language { grammar, shortest, .. } = self.language;
        let with_length = |length: Option<usize>| {
            grammar
                .rules
                .iter()
                .filter(|rule| shortest.length(rule.body) == length)
                .map(|rule| rule.name.as_str())
                .collect()
        };
        [
            ("nullable", with_length(Some(0))),
            (
                "left_recursive",
                self.left_recursive.iter().map(|&rule| grammar.rules[rule].name.as_str()).collect(),
            ),
            (
                "unreachable",
                flaws::unreachable(self.language).into_iter().map(|rule| rule.name.as_str()).collect(),
            ),
            ("unproductive", with_length(None)),
        ]
    }

    /// Fails if the sets are too large to be written out.
    pub fn facts(&self) -> Result<Facts<'a>, Box<Diagnostic>> {
        let Language { grammar, lexer, .. } = self.language;
        let name = |terminal: Option<TerminalId>| {
            terminal.map_or("$", |terminal| grammar.terminals[terminal].name.as_str())
        };
        let (mut first, mut follow, mut members) = (Vec::new(), Vec::new(), 0);
        for rule in grammar.rules.iter() {
            for (lists, set) in
                [&mut first, &mut follow].into_iter().zip(table::sets(self.language, rule.body))
            {
                members += set.len();
                lists.push((rule.name.as_str(), set.into_iter().map(name).collect()));
            }
            if members > limits::SET_MEMBERS {
                let message = format!(
                    "FIRST and FOLLOW are over the limit of {} members in all",
                    grouped(limits::SET_MEMBERS)
                );
                return Err(Diagnostic::error(Code::Limit, Span::at(0), message).into());
            }
        }
        let conflicts = self.conflicts.iter().map(|(conflict, message, example)| {
            let lookahead: Vec<&str> = conflict.kinds.iter().take(MOST_LOOKAHEADS).map(|&kind| name(lexer.kinds[kind].terminal())).collect();
            json!({ "rule": grammar.owner(conflict.choice), "lookahead": lookahead, "message": message, "example": example })
        });
        let (start, rule_lists) = (&grammar.rules[grammar.start].name, self.rule_lists().into());
        Ok(Facts {
            start,
            strategy: self.strategy,
            rule_lists,
            first,
            follow,
            ll1: self.language.is_ll1,
            conflicts: conflicts.collect(),
        })
    }

    /// FIRST, FOLLOW and the LL(1) table, for a page of so many columns.
    pub fn tables(&self, columns: usize) -> Vec<Line> {
        table::lines(self.language, columns)
    }

    fn verdict(&self) -> String {
        let conflicts = if self.conflicts.len() == MOST_CONFLICTS {
            "very many conflicts".to_owned()
        } else {
            counted(self.conflicts.len(), "conflict")
        };
        match (self.conflicts.len(), self.left_recursive.len()) {
            (0, 0) => "LL(1): one token of lookahead decides every choice".to_owned(),
            (0, _) => "not LL(1): left recursion".to_owned(),
            (_, 0) => format!("not LL(1): {conflicts}"),
            _ => format!("not LL(1): left recursion and {conflicts}"),
        }
    }

    /// The verdict and the lists of rules, for a page of so many columns.
    pub fn summary(&self, columns: usize) -> Vec<Line> {
        let grammar = &self.language.grammar;
        let field = |name: &str, value: String| {
            Line::of(Tone::Faint, name).padded(16).with(Tone::Plain, value).wrapped(columns, 16)
        };
        let mut lines = Line::of(Tone::Strong, self.verdict()).wrapped(columns, 2);
        lines.extend(field("start", grammar.rules[grammar.start].name.clone()));
        lines.extend(field("strategy", self.strategy.name().to_owned()));
        for (key, rules) in
            self.rule_lists().into_iter().filter(|(key, rules)| !rules.is_empty() || *key == "nullable")
        {
            lines.extend(field(
                &key.replace('_', "-"),
                if rules.is_empty() { "none".to_owned() } else { rules.join(" ") },
            ));
        }
        lines
    }
}
