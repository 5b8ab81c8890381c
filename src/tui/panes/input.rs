//! The Input pane: the input's editor, with the colours of tokens, the matching bracket, the errors
//! and the parser's position.

use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};

use super::{Click, Context, Frame, Pane, PaneArea};
use crate::grammar::Role;
use crate::source::Span;
use crate::text::{Highlight, Line};
use crate::tui::Theme;
use crate::tui::canvas::{Canvas, faint, inset};
use crate::tui::editor::Editor;
use crate::tui::keymap::Scope;
use crate::tui::layout::FEW_LINES;
use crate::tui::request::Response;
use crate::tui::side::Side;
use crate::tui::theme::{LINKED, SELECTED};
use crate::tui::view_model::{Progress, ViewModel};
use crate::tui::workspace::{Document, Workspace};

/// How many tokens away a bracket's partner is looked for.
const MAX_BRACKET_DISTANCE: usize = 20_000;

/// Its cursor and its scroll are in the workspace's editor, with the text.
#[derive(Debug)]
pub struct InputPane;

impl Pane for InputPane {
    fn scope(&self, _: &Context) -> Scope {
        Scope::Editor
    }

    fn draw(&mut self, canvas: &mut Canvas, area: PaneArea, frame: &Frame, context: &mut Context) {
        let inner = area.border(
            canvas,
            "Input",
            subtitle(context.workspace, area.is_focused),
        );
        let editor = &mut context.workspace.input;
        let cursor = editor.cursor();
        let lines = editor.line_count();
        let margin = if lines > FEW_LINES {
            lines.to_string().len() + 1
        } else {
            0
        };
        let (numbers, inner) = (
            Rect {
                width: inner.width.min(margin as u16),
                ..inner
            },
            inset(inner, margin, 0),
        );
        let Some(model) = frame.model(Side::First) else {
            editor.draw(canvas, inner, cursor, area.is_focused, |_| Style::new());
            return draw_line_numbers(canvas, numbers, editor, None);
        };

        let underlined: Vec<Span> = if area.is_focused {
            bracket_pair(model, cursor).into_iter().flatten().collect()
        } else {
            frame.links.span.into_iter().collect()
        };
        let styler = Styler {
            model,
            theme: canvas.theme,
            progress: model.progress(),
            errors: model.error_spans(),
            underlined,
        };
        let is_typing = area.is_focused && (!model.is_stepping() || editor.was_just_used());
        let reveal = if is_typing {
            cursor
        } else if let Some(progress) = &styler.progress {
            progress.current.start()
        } else {
            frame.links.span.map_or(cursor, Span::start)
        };
        editor.draw(canvas, inner, reveal, area.is_focused, |span| {
            styler.style_at(span.start())
        });
        draw_line_numbers(canvas, numbers, editor, Some(reveal));
        canvas.scroll_arrows(area.outer, editor.overflow());

        for error in &styler.errors {
            draw_pointer(canvas, inner, editor, error.start(), "^", Highlight::Error);
        }
        if let Some(progress) = &styler.progress {
            let offset = progress.current.start();
            draw_pointer(canvas, inner, editor, offset, "▲", Highlight::Strong);
        }
    }

    fn scroll(&mut self, rows: isize, context: &mut Context) {
        context.workspace.input.scroll_by(rows);
    }

    fn move_by(&mut self, rows: isize, context: &mut Context) {
        context.workspace.input.move_by_lines(rows);
    }

    fn click(&mut self, click: Click, context: &mut Context) -> Response {
        let editor = context.workspace.begin_edit(Document::Input);
        editor.click(click.at, click.is_shifted);
        Ok(Vec::new())
    }

    fn drag(&mut self, click: Click, context: &mut Context) -> Response {
        if click.was_focused {
            context.workspace.input.click(click.at, true);
        }
        Ok(Vec::new())
    }
}

/// The last column of `area` is left to the editor. The number of the line of `current` stands out.
fn draw_line_numbers(canvas: &mut Canvas, area: Rect, editor: &Editor, current: Option<usize>) {
    let Some(digits) = usize::from(area.width).checked_sub(1) else {
        return;
    };
    let current = current.map(|offset| editor.text_position(offset).line);
    let number = |line: usize| {
        let highlight = if Some(line) == current {
            Highlight::Strong
        } else {
            Highlight::Faint
        };
        Line::of(highlight, format!("{:>digits$}", line + 1))
    };
    canvas.lines(area, editor.lines_in_view().map(number));
}

fn subtitle(workspace: &Workspace, is_focused: bool) -> Line {
    let editor = &workspace.input;
    if workspace.input_is_example && is_focused {
        faint("an example: type to replace it")
    } else if editor.line_count() > 1 && is_focused {
        let cursor = editor.text_position(editor.cursor());
        faint(format!("{}:{}", cursor.line + 1, cursor.column + 1))
    } else {
        Line::default()
    }
}

/// Points up from the border at an offset in the last row. That shows a position even where it has
/// no character to mark, as at the end of the input.
fn draw_pointer(
    canvas: &mut Canvas,
    inner: Rect,
    editor: &Editor,
    offset: usize,
    pointer: &str,
    highlight: Highlight,
) {
    if let Some(at) = editor.screen_position(offset)
        && at.y + 1 == inner.bottom()
    {
        let style = canvas.theme.style(highlight);
        canvas.text(Rect::new(at.x, at.y + 1, 1, 1), pointer, style);
    }
}

/// All that decides the style of a character of the input.
struct Styler<'a> {
    model: &'a ViewModel<'a>,
    theme: Theme,
    progress: Option<Progress>,
    errors: Vec<Span>,
    underlined: Vec<Span>,
}

impl Styler<'_> {
    fn style_at(&self, offset: usize) -> Style {
        let theme = self.theme;
        let style = match &self.progress {
            Some(progress) if progress.current.contains(offset) => theme.style(Highlight::Current),
            Some(progress) if progress.given_back.contains(&offset) => {
                theme.style(Highlight::Warning).patch(LINKED)
            }
            Some(progress) if offset < progress.consumed => {
                theme.style(Highlight::Faint).add_modifier(Modifier::ITALIC)
            }
            _ if self.errors.iter().any(|error| error.contains(offset)) => {
                theme.style(Highlight::Error).patch(SELECTED)
            }
            _ => theme.style(self.token_highlight(offset)),
        };
        if self.underlined.iter().any(|span| span.contains(offset)) {
            style.patch(LINKED)
        } else {
            style
        }
    }

    fn token_highlight(&self, offset: usize) -> Highlight {
        let analysis = self.model.analysis;
        let Some(index) = self.model.token_containing(offset) else {
            // Text outside the tokens is a comment, unless the lexer has yet to reach it.
            return if self.model.is_stepping() {
                Highlight::Plain
            } else {
                Highlight::Faint
            };
        };
        let token = self.model.tokens()[index];
        let kind = self.model.kind_of(token);
        if kind.is_bad() && !self.model.view.hidden {
            Highlight::Error
        } else {
            Highlight::of_token(kind.role, token.span.of(&analysis.text))
        }
    }
}

/// The bracket at the cursor or just before it, and its partner.
fn bracket_pair(model: &ViewModel, cursor: usize) -> Option<[Span; 2]> {
    let tokens = model.tokens();
    let kind = |index: usize| model.kind_of(tokens[index]);
    let bracket_at = |offset: usize| {
        let index = model.token_containing(offset)?;
        (kind(index).role.nesting() != 0).then_some(index)
    };
    let bracket = bracket_at(cursor).or_else(|| bracket_at(cursor.checked_sub(1)?))?;
    let is_opening = kind(bracket).role.nesting() > 0;

    let mut index = bracket;
    let mut depth = 0;
    while index < tokens.len() && index.abs_diff(bracket) < MAX_BRACKET_DISTANCE {
        depth += kind(index).role.nesting();
        if depth == 0 {
            let is_partner = Role::partner(&kind(bracket).sample) == Some(&kind(index).sample);
            return is_partner.then(|| [tokens[bracket].span, tokens[index].span]);
        }
        index = if is_opening {
            index + 1
        } else {
            index.checked_sub(1)?
        };
    }
    None
}
