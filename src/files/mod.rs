//! Reads and writes the user's files, for the command line and the explorer. The core uses no file.

mod grammar;
mod input;

pub use grammar::GrammarSource;
pub use input::{InputFile, drop_last_line_break};

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::source::{self, Decoded, FileForm};

/// More symbolic links in a row are taken for a cycle.
const MAX_LINKS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// That which the file has.
    Kept,
    Utf8,
}

#[derive(Debug)]
pub enum SaveError {
    /// The file's encoding cannot be kept. The text says why, and has the file as its subject.
    Encoding(String),
    Other(String),
}

pub fn name_of(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Whether a `name` that is not built in was meant as the file at `path`, and is not just misspelt.
pub fn looks_like_file(path: &Path, name: &str) -> bool {
    name.contains(['.', '/', '\\']) || path.exists()
}

/// The text of a file. Of one that is over `limit` bytes, only enough is read to show that.
pub fn read(path: &Path, limit: usize) -> Result<Decoded, String> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| format!("cannot read {name}: {error}"))?;
    read_from(file, &name, limit)
}

pub fn read_from(reader: impl Read, name: &str, limit: usize) -> Result<Decoded, String> {
    let mut bytes = Vec::new();
    // UTF-16 takes two bytes where UTF-8 takes one.
    reader
        .take(2 * limit as u64 + 16)
        .read_to_end(&mut bytes)
        .map_err(|error| format!("cannot read {name}: {error}"))?;
    source::decode(bytes).map_err(|reason| format!("cannot read {name}: {reason}"))
}

/// Refuses a file that [`read`] may have cut short. `what` is such as "a grammar".
pub fn check_size(name: &str, text: &str, limit: usize, what: &str) -> Result<(), String> {
    if text.len() > limit {
        return Err(format!(
            "{name} is over the limit of {} MiB for {what}",
            limit >> 20
        ));
    }
    Ok(())
}

/// Writes a text with the encoding and the line ends of the file that it was read from, if any.
pub fn save(
    path: &Path,
    text: &str,
    read_from: Option<&Path>,
    encoding: Encoding,
) -> Result<(), SaveError> {
    let old = read_from
        .and_then(|old| fs::read(old).ok())
        .unwrap_or_default();
    let form = match encoding {
        Encoding::Kept => FileForm::of(&old),
        Encoding::Utf8 => FileForm::of(&old).in_utf8(),
    };
    write(path, form.encode(text).map_err(SaveError::Encoding)?).map_err(SaveError::Other)
}

/// Writes a file whole or not at all. A symbolic link and the file's permissions stay as they are.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<(), String> {
    replace_atomically(path, content.as_ref())
        .map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// The file that some symbolic links lead to, which need not exist.
fn target_of(path: &Path) -> io::Result<PathBuf> {
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    let last = std::iter::successors(Some(path.to_owned()), follow)
        .take(MAX_LINKS)
        .last();
    last.filter(|target| !target.is_symlink())
        .ok_or_else(|| io::Error::other("its symbolic links form a cycle"))
}

/// Writes a temporary file beside the target, and renames it over the target.
fn replace_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = target_of(path)?;
    let existing = fs::metadata(&target).ok();
    if let Some(old) = &existing
        && (!old.is_file() || old.permissions().readonly())
    {
        return Err(io::Error::other(if old.is_file() {
            "it is read-only"
        } else {
            "it is not a file"
        }));
    }
    let folder = folder_of(&target);
    let mut temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    temporary.write_all(bytes)?;
    if let Some(old) = existing {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.as_file().sync_all()?;
    temporary.persist(target)?;
    Ok(())
}
