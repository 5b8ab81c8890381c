//! The Grammar pane's editor of the grammar's text. Errors and warnings are marked in the text, and
//! the one that is nearest to the cursor is written out below it, after what the searches have found.

use ratatui::layout::{Constraint, Layout};
use ratatui::style::Style;

use super::TITLE;
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::RuleId;
use crate::language::Language;
use crate::source::{Edit, Span};
use crate::text::words::counted;
use crate::text::{Highlight, Line};
use crate::tui::canvas::{Canvas, faint};
use crate::tui::editor::Editor;
use crate::tui::panes::PaneArea;
use crate::tui::request::Response;
use crate::tui::theme::SELECTED;
use crate::tui::workspace::Workspace;

/// Further than this into a line, the text is not dimmed as a directive or a comment.
const MAX_DIMMED_BYTES: usize = 1_000;

pub fn draw(
    canvas: &mut Canvas,
    area: PaneArea,
    workspace: &mut Workspace,
    mut message: Vec<Line>,
) {
    let inner = area.border(canvas, TITLE, subtitle(workspace));
    let diagnostics = errors_and_warnings(workspace);
    let tests = workspace.searches.tests.result().into_iter().flatten();
    let failed_tests: Vec<Span> = tests
        .filter(|result| !result.has_passed())
        .map(|result| result.test.span)
        .collect();
    let editor = &mut workspace.grammar.editor;

    if let Some(diagnostic) = nearest(&diagnostics, editor.cursor()) {
        message.extend(lines_of(diagnostic, editor, inner.width.into()));
    }
    let message_rows = message.len().min(usize::from(inner.height / 2)) as u16;
    let [text_area, message_area] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(message_rows)]).areas(inner);
    canvas.lines(message_area, message);

    let theme = canvas.theme;
    let text = editor.text().to_owned();
    let style = |span: Span| {
        let offset = span.start();
        if let Some(diagnostic) = diagnostics.iter().find(|each| each.span.contains(offset)) {
            theme.style(highlight_of(diagnostic)).patch(SELECTED)
        } else if failed_tests.iter().any(|line| line.contains(offset)) {
            theme.style(Highlight::Error)
        } else if is_in_directive_or_comment(&text, offset) {
            theme.style(Highlight::Faint)
        } else {
            Style::new()
        }
    };
    editor.draw(canvas, text_area, editor.cursor(), area.is_focused, style);
    canvas.scroll_arrows(area.outer, editor.overflow());
}

pub fn apply_nearest_fix(workspace: &mut Workspace) -> Response {
    let diagnostics = errors_and_warnings(workspace);
    let fix = match nearest(&diagnostics, workspace.grammar.editor.cursor()) {
        Some(Diagnostic { fixes, .. }) if !fixes.is_empty() => fixes[0].edit.clone(),
        Some(Diagnostic {
            amend: Some(line), ..
        }) => Edit::appending_line(workspace.grammar.text(), line),
        _ => return Err("there is no fix here".to_owned()),
    };
    workspace.grammar.editor.apply(fix);
    Ok(Vec::new())
}

/// The offset in the grammar's text at which a rule's definition ends, or 0 if it has none there.
pub fn end_of_rule(language: &Language, rule: RuleId) -> usize {
    let name = &language.grammar.rules[rule].name;
    let definition = language.file.rules.iter().find(|each| each.name == *name);
    definition.map_or(0, |definition| definition.extent.end())
}

fn subtitle(workspace: &Workspace) -> Line {
    let count = workspace.grammar_errors().len();
    if count == 0 {
        return faint("editing · Esc to finish");
    }
    let mut line = Line::of(Highlight::Error, format!("✗ {}", counted(count, "error")));
    if workspace.language().is_some() {
        line.push(Highlight::Error, " · the last good one is in use");
    }
    line
}

/// The warnings of a text that could be read, or else its errors.
fn errors_and_warnings(workspace: &Workspace) -> Vec<Diagnostic> {
    let language = workspace.current_language();
    let diagnostics = match &language {
        Ok(language) => &language.file.notes,
        Err(_) => workspace.grammar_errors(),
    };
    diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity != Severity::Note)
        .cloned()
        .collect()
}

fn nearest<'a>(
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    cursor: usize,
) -> Option<&'a Diagnostic> {
    diagnostics
        .into_iter()
        .min_by_key(|diagnostic| diagnostic.span.start().abs_diff(cursor))
}

fn lines_of(diagnostic: &Diagnostic, editor: &Editor, columns: usize) -> Vec<Line> {
    let line_number = editor.text_position(diagnostic.span.start()).line + 1;
    let mut lines = Line::of(highlight_of(diagnostic), format!("line {line_number}: "))
        .then(Line::prose(Highlight::Strong, &diagnostic.message))
        .wrapped(columns, 2);
    for help in diagnostic.help.iter() {
        lines.extend(Line::prose(Highlight::Faint, help).wrapped(columns, 0));
    }
    if let (None, Some(line)) = (diagnostic.fixes.first(), &diagnostic.amend) {
        let offer = Line::of(Highlight::Strong, "Ctrl+R").then(faint(format!(" adds {line}")));
        lines.extend(offer.wrapped(columns, 2));
    }
    lines
}

fn highlight_of(diagnostic: &Diagnostic) -> Highlight {
    if diagnostic.is_error() {
        Highlight::Error
    } else {
        Highlight::Warning
    }
}

fn is_in_directive_or_comment(text: &str, offset: usize) -> bool {
    let line_start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    offset - line_start < MAX_DIMMED_BYTES && text[line_start..].starts_with(['%', '#'])
}
