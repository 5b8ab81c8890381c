//! Lessons: slides that each have a note and a state of the explorer. `format` is the TOML file.

mod format;

use std::path::{Path, PathBuf};

use crate::setup::Setup;
use crate::source::unix_line_ends;
use crate::text::words::unknown_name;
use crate::{files, limits};

/// A lesson may hold many inputs and grammars, each up to its own limit.
const LESSON_BYTES: usize = 2 * limits::INPUT_BYTES;

macro_rules! embed {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../assets/lessons/", $name, ".toml"))),)*]
    };
}

/// In the order of a course.
const BUILTIN: &[(&str, &str)] = embed![
    "tokens" "five-shapes" "prefix-infix" "precedence" "associativity" "binding-power"
    "backtracking" "left-recursion" "combinators" "derivations" "ll1-table" "ambiguity"
    "dangling-else" "exercises" "errors"
];

#[derive(Clone, Debug)]
pub struct Lesson {
    pub title: String,
    /// Never empty.
    pub slides: Vec<Slide>,
    /// None if it is built in.
    pub path: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Slide {
    pub note: String,
    /// What the note goes on to say once the answer is shown.
    pub answer: Option<String>,
    pub setup: Setup,
}

/// The name and the title of each built-in lesson.
pub fn titles() -> impl Iterator<Item = (&'static str, String)> {
    BUILTIN
        .iter()
        .map(|(name, text)| (*name, format::title(text)))
}

impl Lesson {
    /// A built-in lesson, or else a file.
    pub fn named(name: &str) -> Result<Self, String> {
        match BUILTIN.iter().find(|(known, _)| *known == name) {
            Some((_, text)) => Self::read(text, name, None),
            None if files::looks_like_file(Path::new(name), name) => {
                Self::read(&text_of(Path::new(name))?, name, Some(Path::new(name)))
            }
            None => Err(unknown_name(
                "lesson",
                name,
                &BUILTIN.iter().map(|(name, _)| *name).collect::<Vec<_>>(),
            )),
        }
    }

    /// The name and the title of the lesson after a built-in one.
    pub fn next(&self) -> Option<(&'static str, String)> {
        titles()
            .skip_while(|(_, title)| self.path.is_some() || *title != self.title)
            .nth(1)
    }

    /// Reads a lesson's text. An error names the `origin` and the line.
    pub fn read(text: &str, origin: &str, path: Option<&Path>) -> Result<Self, String> {
        let read = |text: &str| {
            format::read(text, path.and_then(Path::parent))
                .map_err(|error| error.located(text, origin))
        };
        let format::Contents { title, slides } = match read(text) {
            // Text from a web page has no-break spaces, which TOML allows only inside strings.
            Err(_) if text.contains('\u{A0}') => read(&text.replace('\u{A0}', " "))?,
            contents => contents?,
        };
        if slides.is_empty() {
            return Err(format!(
                "{origin}:1: the lesson has no slide; each starts with `[[slide]]`"
            ));
        }
        Ok(Self {
            title: title.unwrap_or_else(|| origin.to_owned()),
            slides,
            path: path.map(Path::to_owned),
        })
    }

    /// Adds a slide to the end of a file, which is made if need be. All that the file has stays as
    /// it is.
    pub fn append(path: &Path, slide: &Slide) -> Result<Self, String> {
        let origin = path.display().to_string();
        let old = if path.exists() {
            // This checks the size. The text is then read raw, to keep its line ends and byte-order
            // mark.
            text_of(path)?;
            std::fs::read_to_string(path)
                .map_err(|_| format!("{origin} is not UTF-8; save it as that first"))?
        } else {
            String::new()
        };
        let start = if old.trim().is_empty() {
            format::header(&path.file_stem().unwrap_or_default().to_string_lossy())
        } else {
            old
        };
        let mut added = format!("\n{}", format::write(slide)?);
        if !start.ends_with('\n') {
            added.insert(0, '\n');
        }
        if start.contains("\r\n") {
            added = added.replace('\n', "\r\n");
        }
        let text = start + &added;
        let lesson = Self::read(
            &unix_line_ends(text.trim_start_matches('\u{FEFF}')),
            &origin,
            Some(path),
        )?;
        files::write(path, &text)?;
        Ok(lesson)
    }
}

fn text_of(path: &Path) -> Result<String, String> {
    let text = files::read(path, LESSON_BYTES)?.text;
    if text.len() > LESSON_BYTES {
        return Err(format!(
            "{} is over the limit of {} MiB for a lesson",
            path.display(),
            LESSON_BYTES >> 20
        ));
    }
    Ok(unix_line_ends(&text))
}
