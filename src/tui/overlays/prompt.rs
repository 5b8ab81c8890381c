//! A question that is answered with one line of text, and what each answer leads to.

use std::path::{Path, PathBuf};

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{Overlay, Reply};
use crate::files::{self, GrammarSource, InputFile};
use crate::limits;
use crate::text::{Highlight, Line};
use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, cells, centred, inset};
use crate::tui::editor::{EditCommand, Editor};
use crate::tui::keymap::{self, Scope};
use crate::tui::request::{Request, Response};
use crate::tui::saving::{Destination, FileContent, SaveRequest};
use crate::tui::workspace::Document;

const WIDTH: usize = 72;

#[derive(Clone, Debug)]
pub enum Question {
    Bind,
    Find,
    OpenInput,
    OpenGrammar,
    OpenLesson,
    CompareFile,
    /// The file to write something to.
    Path(FileContent),
    SlideNote,
    /// The lesson file for a new slide.
    SlidePath {
        note: String,
    },
}

impl Question {
    fn title(&self) -> &'static str {
        match self {
            Self::Bind => "Bind a name",
            Self::OpenGrammar | Self::CompareFile => "Open a grammar",
            Self::OpenLesson => "Open a lesson",
            Self::Find => "Find",
            Self::OpenInput => "Open an input",
            Self::Path(FileContent::Document(Document::Input, _)) => "Save the input",
            Self::Path(FileContent::Document(Document::Grammar, _)) => "Save the grammar",
            Self::Path(FileContent::Export(_)) => "Export",
            Self::SlideNote | Self::SlidePath { .. } => "Add a slide",
        }
    }

    fn advice(&self) -> &'static str {
        match self {
            Self::Bind => "Write x = 3 or x = 1/2. A name alone is unbound.",
            Self::OpenGrammar | Self::CompareFile => "The grammar's file.",
            Self::OpenInput => "The file to parse.",
            Self::Find => "The text to look for. Ctrl+F and Enter go on to the next match.",
            Self::OpenLesson => "The lesson's file.",
            Self::Path(_) => "The file to write.",
            Self::SlideNote => "A note to show above it.",
            Self::SlidePath { .. } => "The lesson file to add it to. It is made if need be.",
        }
    }

    /// `editor` is the one that has the focus.
    pub fn suggestion(&self, grammar_name: &str, lesson_file: &Path, editor: &Editor) -> String {
        match self {
            Self::Find => editor
                .selected_text()
                .filter(|text| !text.contains('\n'))
                .unwrap_or_default()
                .to_owned(),
            Self::Path(FileContent::Document(Document::Input, _)) => "input.txt".to_owned(),
            Self::Path(FileContent::Export(export)) => export.content.title_and_file_name().1,
            Self::Path(FileContent::Document(Document::Grammar, _)) => {
                let stem = Path::new(grammar_name).file_stem().unwrap_or_default();
                format!("my-{}.grammar", stem.display())
            }
            Self::SlidePath { .. } => lesson_file.display().to_string(),
            _ => String::new(),
        }
    }

    /// What to do with an answer.
    pub fn respond_to(self, answer: &str) -> Response {
        let request = match self {
            Self::Bind => Request::Bind(answer.to_owned()),
            Self::Find => Request::Find(answer.to_owned()),
            Self::OpenInput => {
                let path = path_of(answer)?;
                // A wrong name is told before any question about unsaved edits.
                InputFile::open(&path, None)?;
                Request::confirm_leave(Destination::InputFile(path))
            }
            Self::OpenGrammar => {
                let source = GrammarSource::read(&path_of(answer)?)?;
                files::check_size(
                    &source.name,
                    &source.text,
                    limits::GRAMMAR_BYTES,
                    "a grammar",
                )?;
                Request::confirm_leave(Destination::Language(Box::new(source), None))
            }
            Self::OpenLesson => {
                let path = path_of(answer)?.display().to_string();
                Request::confirm_leave(Destination::Lesson(path))
            }
            Self::CompareFile => Request::CompareWith(GrammarSource::read(&path_of(answer)?)?),
            Self::Path(content) => {
                Request::Save(SaveRequest::ConfirmWrite(content, path_of(answer)?))
            }
            Self::SlideNote => Request::Ask(Self::SlidePath {
                note: answer.to_owned(),
            }),
            Self::SlidePath { note } => Request::AddSlide {
                note,
                path: path_of(answer)?,
            },
        };
        Ok(vec![request])
    }
}

/// No shell has seen the answer, so a leading `~/` is expanded here.
fn path_of(answer: &str) -> Result<PathBuf, String> {
    if answer.is_empty() {
        return Err("a file needs a name".to_owned());
    }
    match (answer.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => Ok(home.join(rest)),
        _ => Ok(PathBuf::from(answer)),
    }
}

#[derive(Debug)]
pub struct Prompt {
    question: Question,
    editor: Editor,
    /// What was wrong with the last answer.
    error: Option<String>,
}

impl Prompt {
    /// Starts with a suggestion, which is selected so that typing replaces it.
    pub fn new(question: Question, suggestion: &str) -> Self {
        let mut editor = Editor::new(suggestion);
        editor.perform(EditCommand::SelectAll);
        Self {
            question,
            editor,
            error: None,
        }
    }

    /// Asks again after an error, with the answer there to be corrected.
    pub fn retry(question: Question, answer: &str, error: String) -> Self {
        Self {
            question,
            editor: Editor::new(answer),
            error: Some(error),
        }
    }
}

impl Overlay for Prompt {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect) {
        let message = match &self.error {
            Some(error) => {
                Line::of(Highlight::Error, "✗ ").then(Line::prose(Highlight::Plain, error))
            }
            None => Line::prose(Highlight::Faint, self.question.advice()),
        };
        let width = WIDTH.min(screen.width.into());
        let message = message.wrapped(width.saturating_sub(4), 2);
        let outer = centred(screen, width, message.len() + 3);
        let inner = canvas.window(outer, self.question.title());
        canvas.line(inner, 0, Line::of(Highlight::Strong, "›"));
        let field = cells(inner, 2, 0, usize::MAX);
        let editor = &mut self.editor;
        editor.draw(canvas, field, editor.cursor(), true, |_| Style::new());
        canvas.lines(inset(inner, 0, 1), message);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("Enter", "done")]
    }

    fn key(&mut self, key: KeyEvent) -> Reply {
        let action = keymap::lookup(key, &[Scope::Editor, Scope::Anywhere]);
        if key.code == KeyCode::Enter || action == Some(Action::Edit(EditCommand::NewLine)) {
            let answer = self.editor.text().trim().to_owned();
            return Reply::CloseAnd(Request::Answer(self.question.clone(), answer));
        }
        if let Some(c) = keymap::typed_char(key) {
            self.editor.type_char(c);
        } else if let Some(Action::Edit(command)) = action {
            self.editor.perform(command);
        }
        Reply::Stay
    }

    fn paste(&mut self, line: &str) {
        self.editor.paste(line);
    }

    #[cfg(feature = "internals")]
    fn asks_for_a_file(&self) -> bool {
        !matches!(self.question, Question::Bind | Question::Find)
    }
}
