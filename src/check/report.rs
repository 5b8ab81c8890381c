//! All that is known of a grammar, as data for JSON and as lines for people.

use serde_json::{Map, Value as Json, json};

use super::witness::Witnesses;
use super::{Conflict, conflicts, flaws, ways};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Expr, ExprId, RuleId, TerminalId};
use crate::language::Language;
use crate::lexer::KindId;
use crate::limits;
use crate::notation::Strategy;
use crate::text::words::{counted, quoted};
use crate::text::{Line, Tone, clip, width};
use crate::util::{Cancel, Id};

/// Conflicts beyond this are counted and not described.
const MOST_CONFLICTS: usize = 2_000;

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

        let groups = flaws::left_recursive(language);
        let left_calls = flaws::left_calls(language);
        for group in groups.iter().take(limits::ERRORS) {
            let rule = &grammar.rules[group[0]];
            let message = format!(
                "{} is left-recursive: {}",
                rule.name,
                flaws::cycle_text(language, &left_calls, group[0])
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

    /// FIRST and FOLLOW of a rule's body. `None` is the end of the input, and comes last.
    fn sets(&self, body: ExprId) -> [Vec<Option<TerminalId>>; 2] {
        let mut follow: Vec<Option<TerminalId>> = self.language.sets.follow(body).collect();
        follow.sort_by_key(Option::is_none);
        [self.language.sets.first(body).map(Some).collect(), follow]
    }

    /// Everything but the diagnostics.
    pub fn json(&self) -> Map<String, Json> {
        let Language { grammar, lexer, .. } = self.language;
        let name =
            |terminal: Option<TerminalId>| terminal.map_or("$", |terminal| &grammar.terminals[terminal].name);
        let mut map = Map::from_iter([
            ("start".to_owned(), json!(grammar.rules[grammar.start].name)),
            ("strategy".to_owned(), json!(self.strategy)),
        ]);
        map.extend(self.rule_lists().map(|(key, rules)| (key.to_owned(), json!(rules))));
        let (mut first, mut follow) = (Map::new(), Map::new());
        for rule in grammar.rules.iter() {
            for (map, set) in [&mut first, &mut follow].into_iter().zip(self.sets(rule.body)) {
                map.insert(rule.name.clone(), set.into_iter().map(name).collect());
            }
        }
        let conflicts = self.conflicts.iter().map(|(conflict, message, example)| {
            let lookahead: Vec<&str> = conflict.kinds.iter().map(|&kind| name(lexer.kinds[kind].terminal())).collect();
            json!({ "rule": grammar.owner(conflict.choice), "lookahead": lookahead, "message": message, "example": example })
        });
        map.extend(
            [
                ("first", first.into()),
                ("follow", follow.into()),
                ("ll1", json!(self.language.is_ll1)),
                ("conflicts", conflicts.collect()),
            ]
            .map(|(key, value)| (key.to_owned(), value)),
        );
        map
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

    /// FIRST, FOLLOW and the LL(1) table.
    pub fn tables(&self, columns: usize) -> Vec<Line> {
        let (grammar, mut lines) = (&self.language.grammar, Vec::new());
        let margin = grammar.rules.iter().map(|rule| width(&rule.name)).max().unwrap_or(0).min(20) + 4;
        let written: Vec<String> = grammar.terminals.iter().map(|terminal| terminal.written()).collect();
        for (which, title) in ["FIRST", "FOLLOW"].into_iter().enumerate() {
            lines.extend([Line::default(), Line::of(Tone::Strong, title)]);
            for rule in grammar.rules.iter() {
                let mut members: Vec<&str> = self.sets(rule.body)[which]
                    .iter()
                    .map(|member| member.map_or("$", |terminal| &written[terminal.index()]))
                    .collect();
                members.extend((which == 0 && self.language.shortest.is_nullable(rule.body)).then_some("ε"));
                lines.extend(
                    Line::of(Tone::Rule, format!("  {} ", rule.name))
                        .padded(margin)
                        .with(Tone::Plain, members.join(" "))
                        .wrapped(columns, margin),
                );
            }
        }
        lines.extend([Line::default(), Line::of(Tone::Strong, "LL(1) table")]);
        lines.extend(self.table(columns));
        lines
    }

    /// One row for each way of each choice, with the lookaheads that select it. A `!` marks a conflict.
    fn table(&self, columns: usize) -> Vec<Line> {
        let Language { grammar, lexer, sets, source, .. } = self.language;
        let shown = |expr: ExprId| match grammar.sites[expr]
            .span
            .of(source)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
        {
            text if text.is_empty() => "ε".to_owned(),
            text => clip(&text, columns / 3),
        };
        let mut choices: Vec<ExprId> = grammar.exprs.ids().filter(|&expr| expr != grammar.root).collect();
        choices.sort_by_key(|&expr| {
            (grammar.sites[expr].rule, grammar.sites[expr].parent.is_some(), grammar.sites[expr].span.start())
        });
        let mut rows: Vec<(Line, Line)> = Vec::new();
        for choice in choices {
            let (rule, is_body) = (grammar.owner(choice), grammar.sites[choice].parent.is_none());
            let (labels, ways) = match &grammar.exprs[choice] {
                Expr::Choice(parts) => (
                    parts
                        .iter()
                        .map(|&part| format!("{} {}", if is_body { "→" } else { "takes" }, shown(part)))
                        .collect(),
                    ways(self.language, choice),
                ),
                Expr::Repeat(..) => (
                    vec![format!("enters {}", shown(choice)), "skips it".to_owned()],
                    ways(self.language, choice),
                ),
                _ if is_body => (vec![format!("→ {}", shown(choice))], vec![sets.fitting(choice)]),
                _ => continue,
            };
            let clashing: Vec<KindId> =
                Conflict::at(self.language, choice).flat_map(|conflict| conflict.kinds).collect();
            for (label, kinds) in labels.into_iter().zip(ways) {
                let mut cells = Line::of(Tone::Faint, "on");
                for kind in kinds {
                    let name = lexer.kinds[kind]
                        .terminal()
                        .map_or("$".to_owned(), |terminal| grammar.terminals[terminal].written());
                    if clashing.contains(&kind) {
                        cells.push(Tone::Error, format!(" !{name}"))
                    } else {
                        cells.push(Tone::Plain, format!(" {name}"))
                    }
                }
                rows.push((Line::of(Tone::Rule, format!("  {rule} ")).with(Tone::Plain, label + " "), cells));
            }
        }
        let margin = rows.iter().map(|(way, _)| way.width() + 1).max().unwrap_or(0).min(columns / 2);
        let mut lines: Vec<Line> = rows
            .into_iter()
            .flat_map(|(way, cells)| way.padded(margin).then(cells).wrapped(columns, margin + 3))
            .collect();
        lines.extend((!self.conflicts.is_empty()).then(|| {
            Line::of(Tone::Faint, format!("  {} marks a lookahead that fits two ways", quoted("!")))
        }));
        lines
    }
}
