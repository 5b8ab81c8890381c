//! The file that a grammar comes from, and the other files that belong to it.

use std::fs;
use std::path::{Path, PathBuf};

use super::{folder_of, looks_like_file, name_of, read};
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::language::builtin::{self, Builtin};
use crate::limits;
use crate::notation::{self, Companion, FileContext, Notation};
use crate::source::{self, Decoded, Edit};

/// The text of a grammar, and where it comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrammarSource {
    pub name: String,
    pub text: String,
    /// None if it is built in, or came inside a lesson.
    pub path: Option<PathBuf>,
    pub context: FileContext,
    /// What was guessed about the file's encoding.
    pub warning: Option<String>,
}

impl From<Builtin> for GrammarSource {
    fn from(builtin: Builtin) -> Self {
        Self::unsaved(builtin.name, builtin.source)
    }
}

impl GrammarSource {
    pub fn unsaved(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: source::unix_line_ends(text),
            path: None,
            context: FileContext::default(),
            warning: None,
        }
    }

    pub fn read(path: &Path) -> Result<Self, String> {
        Self::read_with_lexer(path, None)
    }

    /// Without a `lexer`, a yacc file takes the flex file beside it.
    pub fn read_with_lexer(path: &Path, lexer: Option<&Path>) -> Result<Self, String> {
        let Decoded { text, warning } = read(path, limits::GRAMMAR_BYTES)?;
        let extension = extension_of(path);
        let is_yacc = Notation::of_extension(&extension) == Some(Notation::Yacc);
        let beside = is_yacc.then(|| flex_file_beside(path)).flatten();
        let lexer = lexer.or(beside.as_deref()).map(companion).transpose()?;
        let texts = lexer
            .iter()
            .map(|lexer| &*lexer.text)
            .chain([text.as_str()]);
        let others = antlr_files_beside(path, texts)?;
        Ok(Self {
            path: Some(path.to_owned()),
            context: FileContext {
                extension,
                lexer,
                others,
            },
            warning,
            ..Self::unsaved(&name_of(path), &text)
        })
    }

    pub fn load(&self, start: Option<&str>) -> Result<Language, Vec<Diagnostic>> {
        Language::load_in(&self.text, &self.context, start)
    }

    /// A text that reads the same with no file name and no other file.
    pub fn self_contained_text(&self) -> String {
        let Ok(file) = notation::read_in(&self.text, &self.context) else {
            return self.text.clone();
        };
        if self.context.lexer.is_some() || !self.context.others.is_empty() {
            notation::print(&file)
        } else if notation::read(&self.text).is_ok_and(|alone| alone.notation == file.notation) {
            self.text.clone()
        } else {
            Edit::appending_line(&self.text, &format!("%notation {}", file.notation.name()))
                .apply_to(&self.text)
        }
    }

    /// The built-in language that this is, or is an edited copy of.
    pub fn builtin(&self) -> Option<Builtin> {
        if self.path.is_some() {
            return None;
        }
        builtin::ALL
            .iter()
            .copied()
            .find(|builtin| builtin.name == self.name)
    }

    pub fn is_changed_builtin(&self) -> bool {
        self.builtin()
            .is_some_and(|builtin| builtin.source != self.text)
    }

    /// A built-in language, or else a file.
    pub fn named(name: &str) -> Result<Self, String> {
        match builtin::find(name) {
            Ok(builtin) => Ok(builtin.into()),
            Err(unknown) if !looks_like_file(Path::new(name), name) => Err(unknown),
            Err(_) => Self::read(Path::new(name)),
        }
    }
}

fn extension_of(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

fn companion(path: &Path) -> Result<Companion, String> {
    Ok(Companion {
        name: name_of(path),
        text: source::unix_line_ends(&read(path, limits::GRAMMAR_BYTES)?.text).into(),
    })
}

/// The only flex file in a grammar's folder, or of several the one with its name.
fn flex_file_beside(grammar: &Path) -> Option<PathBuf> {
    let entries = fs::read_dir(folder_of(grammar))
        .ok()?
        .flatten()
        .map(|entry| entry.path());
    let mut found: Vec<PathBuf> = entries
        .filter(|path| {
            notation::FLEX_EXTENSIONS.contains(&extension_of(path).as_str()) && path.is_file()
        })
        .collect();
    if found.len() > 1 {
        found.retain(|path| path.file_stem() == grammar.file_stem());
    }
    if found.len() == 1 { found.pop() } else { None }
}

/// The ANTLR grammars that some texts name, and those that they name in turn. The reader reports
/// any that is missing.
fn antlr_files_beside<'a>(
    grammar: &Path,
    texts: impl Iterator<Item = &'a str>,
) -> Result<Vec<Companion>, String> {
    let names_in = |text: &str| {
        notation::names_of_other_files(text)
            .into_iter()
            .map(|name| format!("{name}.g4"))
            .collect::<Vec<_>>()
    };
    let mut pending: Vec<String> = texts.flat_map(names_in).collect();
    let mut found: Vec<Companion> = Vec::new();
    while let Some(name) = pending.pop() {
        let path = folder_of(grammar).join(&name);
        if name_of(&path) == name && path.is_file() && found.iter().all(|known| known.name != name)
        {
            let other = companion(&path)?;
            pending.extend(names_in(&other.text));
            found.push(other);
        }
    }
    Ok(found)
}
