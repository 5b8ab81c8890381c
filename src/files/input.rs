//! The file that an input comes from.

use std::path::{Path, PathBuf};

use super::{Encoding, SaveError, check_size, name_of, read, save};
use crate::language::Language;
use crate::limits;
use crate::source::unix_line_ends;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputFile {
    pub path: PathBuf,
    /// The input as the file has it.
    pub saved: String,
    /// The file ends in one more line break, which is no part of the input.
    has_last_line_break: bool,
}

impl InputFile {
    /// Also gives what was guessed about the encoding.
    pub fn open(
        path: &Path,
        language: Option<&Language>,
    ) -> Result<(Self, Option<String>), String> {
        let decoded = read(path, limits::INPUT_BYTES)?;
        check_size(
            &path.display().to_string(),
            &decoded.text,
            limits::INPUT_BYTES,
            "an input",
        )?;
        let mut saved = unix_line_ends(&decoded.text);
        let length = saved.len();
        drop_last_line_break(&mut saved, language);
        let file = Self {
            path: path.to_owned(),
            has_last_line_break: saved.len() < length,
            saved,
        };
        Ok((file, decoded.warning))
    }

    /// Writes an input to a file, in the form of the `old` one if it had one.
    pub fn save(
        old: Option<&Self>,
        path: &Path,
        text: &str,
        language: Option<&Language>,
        encoding: Encoding,
    ) -> Result<Self, SaveError> {
        let file = Self {
            path: path.to_owned(),
            saved: text.to_owned(),
            has_last_line_break: old.map_or_else(
                || !needs_line_break(language, text, "\n"),
                |old| old.has_last_line_break,
            ),
        };
        save(
            path,
            &file.whole_text(),
            old.map(|old| old.path.as_path()),
            encoding,
        )?;
        Ok(file)
    }

    pub fn name(&self) -> String {
        name_of(&self.path)
    }

    pub fn has_changed_on_disk(&self) -> bool {
        read(&self.path, limits::INPUT_BYTES)
            .is_ok_and(|now| unix_line_ends(&now.text) != self.whole_text())
    }

    fn whole_text(&self) -> String {
        format!(
            "{}{}",
            self.saved,
            if self.has_last_line_break { "\n" } else { "" }
        )
    }
}

fn needs_line_break(language: Option<&Language>, text: &str, line_break: &str) -> bool {
    language.is_some_and(|language| language.needs_line_break_after(text, line_break))
}

/// The line break that ends a file is not part of the input, unless the grammar needs it.
pub fn drop_last_line_break(file: &mut String, language: Option<&Language>) {
    let line_ends = ["\r\n", "\n", "\r"];
    if let Some(text) = line_ends.iter().find_map(|end| file.strip_suffix(end))
        && !needs_line_break(language, text, &file[text.len()..])
    {
        file.truncate(text.len());
    }
}
