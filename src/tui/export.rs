//! Exports a tree or a table, to a file or to the clipboard. A large one takes a while, so each
//! export is a task.

use std::path::PathBuf;

use super::overlays::{Prompt, Question};
use super::request::{NO_TREE, Request, Response};
use super::saving::FileContent;
use super::side::Side;
use super::tasks::Task;
use crate::analysis::{Analysis, TreeKind};
use crate::export::{Export, GridContent, GridFormat};
use crate::{files, limits};

/// What to export, and in which format.
#[derive(Clone, Copy, Debug)]
pub struct ExportChoice {
    pub side: Side,
    pub content: ExportContent,
}

#[derive(Clone, Copy, Debug)]
pub enum ExportContent {
    Tree(TreeKind, Export),
    Grid(GridContent, GridFormat),
}

impl ExportContent {
    /// The name of its format, and that of a file for it.
    pub fn title_and_file_name(self) -> (&'static str, String) {
        let (stem, (title, extension)) = match self {
            Self::Tree(_, format) => ("tree", format.title_and_extension()),
            Self::Grid(content, format) => (content.name(), format.title_and_extension()),
        };
        (title, format!("{stem}.{extension}"))
    }
}

impl ExportChoice {
    pub fn to_clipboard(self) -> Task {
        Task::new(self.side, move |timeline, _| {
            let text = self.render(&timeline.analysis)?;
            Ok(vec![Request::CopyToClipboard(text)])
        })
    }

    /// If the file cannot be written, the user is asked for its name again.
    pub fn to_file(self, path: PathBuf) -> Task {
        Task::new(self.side, move |timeline, cancel| {
            let name = path.display().to_string();
            let written = self.render(&timeline.analysis).and_then(|text| {
                if cancel.is_cancelled() {
                    Err("cancelled".to_owned())
                } else {
                    files::write(&path, text)
                }
            });
            Ok(vec![match written {
                Ok(()) => Request::Notify(format!("wrote {name}")),
                Err(error) => {
                    let question = Question::Path(FileContent::Export(self));
                    Request::OpenIfFree {
                        overlay: Box::new(Prompt::retry(question, &name, error.clone())),
                        warning: Some(error),
                    }
                }
            }])
        })
    }

    fn render(self, analysis: &Analysis) -> Result<String, String> {
        let text = match self.content {
            ExportContent::Tree(kind, format) => format.of(analysis, kind),
            ExportContent::Grid(content, format) => {
                content.grid(analysis).map(|grid| Some(format.write(&grid)))
            }
        };
        text.map_err(|limit| limit.message)?
            .ok_or_else(|| NO_TREE.to_owned())
    }
}

/// Text on its way to the terminal's clipboard. The event loop takes it and sends it.
#[derive(Debug, Default)]
pub struct Clipboard {
    unsent: Option<String>,
}

impl Clipboard {
    pub fn copy(&mut self, text: String) -> Response {
        if text.len() > limits::CLIPBOARD_BYTES {
            let mebibytes = limits::CLIPBOARD_BYTES >> 20;
            return Err(format!(
                "this is over the clipboard's limit of {mebibytes} MiB"
            ));
        }
        self.unsent = Some(text);
        let message = "copied, if the terminal allows it";
        Ok(vec![Request::Notify(message.to_owned())])
    }

    pub fn take(&mut self) -> Option<String> {
        self.unsent.take()
    }
}
