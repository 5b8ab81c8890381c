//! The JSON of `parse`, `trace` and `check`. Its keys are a promise to users' scripts.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use crate::analysis::{Analysis, TreeKind};
use crate::derivation::{Derivation, DerivationOrder, RunRow, SententialForm};
use crate::diagnostic::{Diagnostic, Fix};
use crate::limits;
use crate::parser::Cost;
use crate::source::{LineIndex, Position};
use crate::stepping::Timeline;
use crate::tree::LinearForm;

#[derive(Debug, Serialize)]
pub struct ParseReport<'a> {
    ok: bool,
    tokens: Tokens<'a>,
    ast: Option<String>,
    grouping: Option<String>,
    value: Option<String>,
    parses: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    results: Option<Vec<Success<'a>>>,
    steps: usize,
    cost: Json,
    diagnostics: Vec<Json>,
    more_errors: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    nodes: Option<Nodes<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub with: Option<Box<ParseReport<'a>>>,
}

#[derive(Debug, Serialize)]
struct Success<'a> {
    value: Option<String>,
    rest: &'a str,
}

impl<'a> ParseReport<'a> {
    /// With a kind of tree, its nodes are listed too.
    pub fn new(analysis: &'a Analysis, nodes: Option<TreeKind>) -> Self {
        let successes = analysis.successes.iter();
        let successes = successes.map(|success| Success {
            value: success.value.as_ref().map(ToString::to_string),
            rest: &analysis.text[success.rest..],
        });
        let cost = |cost: &Cost| json!({ "steps": cost.steps, "backtracks": cost.backtracks, "reread": cost.reread });
        let mut total = cost(&analysis.cost());
        let by_rule = analysis
            .language
            .grammar
            .rules
            .iter()
            .zip(analysis.costs().iter());
        total["rules"] = Json::Object(
            by_rule
                .map(|(rule, own)| (rule.name.clone(), cost(own)))
                .collect(),
        );
        Self {
            ok: analysis.is_ok(),
            tokens: Tokens(analysis),
            ast: analysis.linear_form(LinearForm::Prefix),
            grouping: analysis.linear_form(LinearForm::Grouping),
            value: analysis.value().map(ToString::to_string),
            parses: analysis.parse_count().to_string(),
            results: analysis.parse_options.partial.then(|| successes.collect()),
            steps: analysis.steps(),
            cost: total,
            diagnostics: diagnostics(analysis.diagnostics(), &analysis.text),
            more_errors: analysis.unlisted_errors,
            nodes: nodes.map(|kind| Nodes { analysis, kind }),
            with: None,
        }
    }

    /// Puts a warning about the input's file before the rest.
    pub fn warn(&mut self, warning: &Diagnostic) {
        self.diagnostics
            .insert(0, diagnostic(warning, Position::START));
    }
}

/// The tokens are written as they are walked, since there may be millions.
#[derive(Debug)]
struct Tokens<'a>(&'a Analysis);

impl Serialize for Tokens<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Token<'a> {
            kind: &'a str,
            text: &'a str,
            start: usize,
            end: usize,
        }
        let text = &self.0.text;
        let (tokens, kinds) = self.0.finished_tokens();
        serializer.collect_seq(tokens.iter().map(|token| Token {
            kind: &kinds[token.kind].label,
            text: token.span.of(text),
            start: token.span.start(),
            end: token.span.end(),
        }))
    }
}

/// A flat list in pre-order, since most readers of JSON cannot take deep nesting.
#[derive(Debug)]
struct Nodes<'a> {
    analysis: &'a Analysis,
    kind: TreeKind,
}

impl Serialize for Nodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Node<'a> {
            label: std::borrow::Cow<'a, str>,
            parent: Option<usize>,
            start: usize,
            end: usize,
            value: Option<String>,
        }
        let Some(view) = self.analysis.view(self.kind) else {
            return serializer.collect_seq([(); 0]);
        };
        let mut newest_at_depth = FxHashMap::default();
        serializer.collect_seq(view.pre_order().enumerate().map(|(index, (node, depth))| {
            newest_at_depth.insert(depth, index);
            let node_label = view.node_label(node);
            let value = self
                .analysis
                .value_in(&view, node)
                .map(|value| value.short(200));
            Node {
                label: node_label.label,
                parent: depth.checked_sub(1).map(|above| newest_at_depth[&above]),
                start: node_label.span.start(),
                end: node_label.span.end(),
                value,
            }
        }))
    }
}

pub fn diagnostics<'a>(
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    text: &str,
) -> Vec<Json> {
    let line_index = LineIndex::new(text);
    diagnostics
        .into_iter()
        .map(|each| diagnostic(each, line_index.of(text, each.span.start())))
        .collect()
}

fn diagnostic(diagnostic: &Diagnostic, Position { line, column }: Position) -> Json {
    let Diagnostic {
        severity,
        code,
        message,
        span,
        expected,
        related,
        help,
        fixes,
        amend,
        rules,
        ..
    } = diagnostic;
    let related: Vec<Json> = related
        .iter()
        .map(|(span, message)| json!({ "start": span.start(), "end": span.end(), "message": message }))
        .collect();
    let mut fixes = fixes.iter().map(
        |Fix {
             edit, certainty, ..
         }| {
            json!({
                "start": edit.span.start(), "end": edit.span.end(), "text": edit.text,
                "certainty": certainty.name(),
            })
        },
    );
    let fix = fixes.next();
    let other_fixes: Vec<Json> = fixes.collect();
    json!({
        "severity": severity.name(), "code": code.name(), "message": message,
        "start": span.start(), "end": span.end(), "line": line, "column": column,
        "expected": expected, "related": related, "help": help, "fix": fix,
        "other_fixes": other_fixes, "amend": amend, "rules": rules,
    })
}

/// One line of `trace --format json`.
pub fn step(timeline: &Timeline, number: usize, text: &str) -> Json {
    let step = timeline.step(number);
    let grammar = &timeline.analysis.language.grammar;
    json!({
        "step": number + 1,
        "event": step.event().map_or("repair", |event| event.kind.name()),
        "rule": step.event().map(|event| &grammar.rules[event.rule(grammar)].name),
        "depth": step.depth(),
        "consumed": step.consumed(),
        "text": text,
    })
}

/// Writes a value on one line.
pub fn write(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(
        &mut *out,
        EscapeControls,
    ))?;
    out.write_all(b"\n")
}

pub fn to_string(value: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes, value)
        .map(|()| String::from_utf8_lossy(&bytes).into_owned())
        .unwrap_or_default()
}

/// Escapes DEL and the C1 controls. JSON allows them raw, but a terminal would act on them.
struct EscapeControls;

impl serde_json::ser::Formatter for EscapeControls {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if fragment.bytes().all(|byte| byte < 0x7F) {
            return out.write_all(fragment.as_bytes());
        }
        for c in fragment.chars() {
            if c.is_control() {
                write!(out, "\\u{:04x}", c as u32)?;
            } else {
                write!(out, "{c}")?;
            }
        }
        Ok(())
    }
}

/// A line for each sentential form.
pub fn derivation(analysis: &Analysis, order: DerivationOrder) -> Result<String, Box<Diagnostic>> {
    let derivation = Derivation::of(analysis)?;
    let forms = derivation
        .forms(order, limits::DERIVATION_SYMBOLS)
        .whole()?;
    let line = |form: &SententialForm| {
        let symbols: Vec<String> = form
            .symbols
            .iter()
            .map(|&symbol| derivation.names.name(symbol))
            .collect();
        let production = form
            .production(&derivation.names)
            .map(|line| line.to_string());
        to_string(&json!({ "form": symbols, "production": production }))
    };
    Ok(forms.iter().map(line).collect())
}

/// A line for each row.
pub fn table_run(analysis: &Analysis) -> Result<String, Box<Diagnostic>> {
    let derivation = Derivation::of(analysis)?;
    let rows = derivation.table_run(limits::DERIVATION_SYMBOLS).whole()?;
    let line = |row: &RunRow| {
        let [stack, input] = row.names(&derivation);
        let action = row.action.to_string();
        to_string(
            &json!({ "stack": stack, "input": input, "action": action, "conflict": row.is_conflict }),
        )
    };
    Ok(rows.iter().map(line).collect())
}
