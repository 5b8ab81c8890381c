//! The report on a grammar as data, for the JSON of `check`.

use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::{GrammarReport, sets};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Strategy, TerminalId};
use crate::language::Language;

/// The lookaheads that JSON lists for one conflict.
const MAX_LOOKAHEADS: usize = 100;

/// The report for programs, without its diagnostics. The field names are JSON keys.
#[derive(Debug, Serialize)]
pub struct ReportJson<'a> {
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

impl<'a> GrammarReport<'a> {
    /// Fails if the sets are too large to be written out.
    pub fn to_json(&self) -> Result<ReportJson<'a>, Box<Diagnostic>> {
        let Language { grammar, lexer, .. } = self.language;
        let name = |terminal: Option<TerminalId>| {
            terminal.map_or("$", |terminal| grammar.terminals[terminal].name.as_str())
        };
        let mut first = Vec::new();
        let mut follow = Vec::new();
        for (rule, [of_first, of_follow]) in
            grammar.rules.iter().zip(sets::all_members(self.language)?)
        {
            // `nullable` says which rules have `ε` in FIRST.
            let terminals = of_first.iter().filter(|member| member.terminal.is_some());
            first.push((
                rule.name.as_str(),
                terminals.map(|member| name(member.terminal)).collect(),
            ));
            follow.push((
                rule.name.as_str(),
                of_follow
                    .iter()
                    .map(|member| name(member.terminal))
                    .collect(),
            ));
        }
        let mut conflicts = Vec::new();
        for explained in &self.conflicts {
            let kinds = explained.conflict.kinds.iter().take(MAX_LOOKAHEADS);
            let lookahead: Vec<&str> = kinds
                .map(|&kind| name(lexer.kinds[kind].terminal()))
                .collect();
            conflicts.push(json!({
                        "rule": grammar.rule_name_of(explained.conflict.choice),
                        "lookahead": lookahead,
                        "message": explained.message,
                        "example": explained.example.as_ref().map(|example| &example.input),
            }));
        }
        Ok(ReportJson {
            start: &grammar.rules[grammar.start].name,
            strategy: self.strategy,
            rule_lists: self.rule_lists().into(),
            first,
            follow,
            ll1: self.is_ll1(),
            conflicts,
        })
    }
}
