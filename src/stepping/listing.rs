//! Writes the grammar as it was read, like a textbook, with the parser's place marked in it.

use rustc_hash::FxHashSet;

use super::ParserState;
use crate::grammar::{ExprId, Grammar, Rule, RuleId, Strategy};
use crate::language::Language;
use crate::notation;
use crate::parser::{Event, EventKind};
use crate::text::{Highlight, Line, width};
use crate::util::Id;

const MAX_FOLDED_NAMES: usize = 20;

/// What a step points at in the grammar.
#[derive(Clone, Debug, Default)]
pub struct GrammarHighlights {
    pub event: Option<Event>,
    /// The rule that the parser is in.
    pub rule: Option<RuleId>,
    /// The very symbol or alternative that it is at.
    pub current: Option<ExprId>,
    /// The alternatives around it that have failed or were ruled out.
    pub failed: Vec<ExprId>,
    /// The part of the grammar whose code builds a node at this step.
    pub builder: Option<ExprId>,
    /// For each rule, whether it is folded. Empty if none is.
    pub is_folded: Vec<bool>,
}

impl GrammarHighlights {
    fn folds(&self, rule: RuleId) -> bool {
        self.is_folded.get(rule.index()) == Some(&true) && self.rule != Some(rule)
    }

    fn highlight(&self, expr: ExprId) -> Option<Highlight> {
        if self.failed.contains(&expr) {
            Some(Highlight::Failed)
        } else if self.current == Some(expr) {
            Some(Highlight::Current)
        } else {
            None
        }
    }

    /// The rule is that of the innermost call on the stack, so that both mark the same.
    pub fn of(state: &ParserState, strategy: Strategy) -> Self {
        let grammar = &state.context.language.grammar;
        let event = state.step.event();
        let rule = state.stack().next().map(|call| call.rule);
        let builder = state.builder();
        let whole_rule = Self {
            event,
            rule,
            builder,
            ..Self::default()
        };
        let Some(Event { kind, expr, .. }) = event else {
            return whole_rule;
        };
        if state.is_returning() {
            return Self {
                current: builder,
                ..whole_rule
            };
        }
        if kind == EventKind::Enter
            || expr == grammar.root
            || rule != Some(grammar.expr_info[expr].rule)
        {
            return whole_rule;
        }
        let mut failed = Vec::new();
        let climbs = state
            .context
            .language
            .precedence
            .climbing(grammar.expr_info[expr].rule)
            .is_some();
        if strategy != Strategy::All && !climbs {
            // The parser reaches an alternative only by passing over those before it.
            for inner in grammar.enclosing(expr) {
                if let Some((choice, index)) = grammar.choice_and_index(inner) {
                    failed.extend(&grammar.exprs[choice].parts()[..index]);
                }
            }
            if kind == EventKind::DeadEnd {
                failed.extend(grammar.exprs[expr].parts());
            }
        }
        Self {
            current: Some(expr),
            failed,
            ..whole_rule
        }
    }
}

/// The grammar as lines of text.
#[derive(Debug, Default)]
pub struct Listing {
    pub rows: Vec<Row>,
    /// The row that the parser is at.
    pub current: Option<usize>,
}

#[derive(Debug)]
pub struct Row {
    pub line: Line,
    /// None for a token, and for folded rules.
    pub rule: Option<RuleId>,
    /// It stands for rules that are folded.
    pub is_fold: bool,
}

impl Row {
    pub(super) fn of_rule(line: Line, rule: RuleId) -> Self {
        Self {
            line,
            rule: Some(rule),
            is_fold: false,
        }
    }
}

impl Listing {
    /// The width at which no rule would be wrapped, judging by the first forty.
    pub fn natural_width(Language { grammar, .. }: &Language) -> usize {
        let first_rules = || grammar.rules.iter().take(40);
        let head_width = first_rules()
            .map(|rule| width(&rule.name))
            .max()
            .unwrap_or(0);
        let body_width = first_rules()
            .map(|rule| width(&grammar.to_ebnf(rule.body)))
            .max()
            .unwrap_or(0);
        head_width + " ::= ".len() + body_width
    }

    /// Each rule on one line, or with a line for each alternative where it is wider than `columns`.
    pub fn of_rules(language: &Language, highlights: &GrammarHighlights, columns: usize) -> Self {
        let grammar = &language.grammar;
        let head_width = grammar
            .rules
            .iter()
            .map(|rule| width(&rule.name))
            .max()
            .unwrap_or(0)
            .min(columns / 3);
        let mut listing = Self::default();
        listing.add_rules(language, highlights, |listing, id| {
            let rule = &grammar.rules[id];
            let is_active = highlights.rule == Some(id);
            let highlight = match highlights.current {
                _ if !is_active => Highlight::Rule,
                None if highlights.event.is_some() => Highlight::Current,
                _ => Highlight::Strong,
            };
            let name = Line::of(highlight, &rule.name).padded(head_width);
            let start = listing.rows.len();
            let lines = lay_out_rule(grammar, rule, name, highlights, columns);
            listing
                .rows
                .extend(lines.into_iter().map(|line| Row::of_rule(line, id)));
            if is_active {
                let marked = listing.rows[start..]
                    .iter()
                    .position(|row| row.line.has(Highlight::Current));
                listing.current = Some(start + marked.unwrap_or(0));
            }
        });
        listing.add_token_rules(language, head_width, columns);
        let declarations = language
            .directives()
            .precedence
            .iter()
            .map(|level| Line::of(Highlight::Keyword, level.to_string()));
        let lexer_rules = notation::lexer_rule_lines(&language.directives().lexer_rules);
        listing.rows.extend(
            declarations
                .chain(
                    lexer_rules
                        .into_iter()
                        .map(|line| Line::of(Highlight::Name, line)),
                )
                .flat_map(|line| line.wrapped(columns, 2))
                .map(|line| Row {
                    line,
                    rule: None,
                    is_fold: false,
                }),
        );
        listing
    }

    /// A few rules, with nothing marked.
    pub fn of_some_rules(
        Language { grammar, .. }: &Language,
        rules: &[RuleId],
        columns: usize,
    ) -> Vec<Line> {
        let rules = || rules.iter().map(|&id| &grammar.rules[id]);
        let head_width = rules()
            .map(|rule| width(&rule.name))
            .max()
            .unwrap_or(0)
            .min(columns / 3);
        rules()
            .flat_map(|rule| {
                let head = Line::of(Highlight::Rule, &rule.name).padded(head_width);
                lay_out_rule(grammar, rule, head, &GrammarHighlights::default(), columns)
            })
            .collect()
    }

    /// Adds the rows of each rule by `add`, and one row for each run of rules that are folded.
    pub(super) fn add_rules(
        &mut self,
        language: &Language,
        highlights: &GrammarHighlights,
        mut add: impl FnMut(&mut Self, RuleId),
    ) {
        let rules = &language.grammar.rules;
        let ids: Vec<RuleId> = rules.ids().collect();
        for run in ids.chunk_by(|&a, &b| highlights.folds(a) && highlights.folds(b)) {
            if !highlights.folds(run[0]) {
                add(self, run[0]);
                continue;
            }
            let names: Vec<&str> = run
                .iter()
                .take(MAX_FOLDED_NAMES)
                .map(|&id| rules[id].name.as_str())
                .collect();
            let line = Line::of(Highlight::Faint, format!("… {}", names.join(", ")));
            self.rows.push(Row {
                line,
                rule: None,
                is_fold: true,
            });
        }
    }

    /// Adds the rules of the file that became tokens, and so are not rules of the grammar.
    fn add_token_rules(&mut self, language: &Language, head_width: usize, columns: usize) {
        let syntactic: FxHashSet<&str> = language
            .grammar
            .rules
            .iter()
            .map(|rule| rule.name.as_str())
            .collect();
        for token in language
            .file
            .rules
            .iter()
            .filter(|rule| !syntactic.contains(rule.name.as_str()))
        {
            let body = token
                .bodies()
                .map(notation::show)
                .collect::<Vec<_>>()
                .join(" | ");
            let line = Line::of(Highlight::Name, &token.name)
                .padded(head_width)
                .with(Highlight::Faint, " ::= ")
                .with(Highlight::Plain, body)
                .with(Highlight::Faint, "  (a token)");
            self.rows.extend(
                line.wrapped(columns, head_width + 7)
                    .into_iter()
                    .map(|line| Row {
                        line,
                        rule: None,
                        is_fold: false,
                    }),
            );
        }
    }
}

/// Lays a rule out in rows of `columns`: one row if it fits, and otherwise one for each
/// alternative, unless those are many. A long alternative is broken between its items, where that
/// is enough.
fn lay_out_rule(
    grammar: &Grammar,
    rule: &Rule,
    name: Line,
    highlights: &GrammarHighlights,
    columns: usize,
) -> Vec<Line> {
    let head = name.with(Highlight::Faint, " ::= ");
    let alternatives: Vec<Vec<Line>> = rule
        .alternatives
        .iter()
        .map(|&each| grammar.highlighted(each, &|expr| highlights.highlight(expr)))
        .collect();
    let width_of = |items: &[Line]| items.iter().map(Line::width).sum::<usize>();
    let indent = head.width();
    let fits = indent
        + alternatives
            .iter()
            .map(|items| width_of(items) + 3)
            .sum::<usize>()
        <= columns + 3;
    let shares_rows = fits || alternatives.len() > 6;
    let mut rows = Vec::new();
    let mut row = head;
    for (index, items) in alternatives.into_iter().enumerate() {
        if index > 0 && shares_rows && row.width() + 3 + width_of(&items) <= columns {
            row.push(Highlight::Faint, " | ");
        } else if index > 0 {
            rows.push(row);
            row = Line::default()
                .padded(indent - 2)
                .with(Highlight::Faint, "| ");
        }
        let mut used = row.width();
        for item in items {
            let item_width = item.clone().trimmed().width();
            // A row that is too long already will be wrapped at its spaces.
            if used <= columns + 1 && used + item_width > columns && indent + item_width <= columns
            {
                used = (indent + 2).min(columns - item_width);
                rows.push(row.trimmed());
                row = Line::default().padded(used);
            }
            used += item.width();
            row = row.then(item);
        }
    }
    rows.push(row);
    rows.into_iter()
        .flat_map(|row| row.wrapped(columns, indent + 2))
        .collect()
}
