//! Turns text back into bytes, in the form that a file had.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::decode::{Detection, name_of, unix_line_ends};
use crate::text::words::quoted;

/// What a save must keep of a file.
#[derive(Debug)]
pub struct FileForm {
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
    /// Some bytes are not valid, or are a second spelling of a character, so a save would lose them.
    is_damaged: bool,
    /// Its text, with its own line ends.
    text: String,
}

impl FileForm {
    pub fn of(bytes: &[u8]) -> Self {
        let Detection {
            encoding,
            mark_length,
        } = Detection::of(bytes);
        let (text, _) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
        let mut form = Self {
            encoding,
            has_byte_order_mark: mark_length > 0,
            is_damaged: false,
            text: text.trim_start_matches('\u{FEFF}').to_owned(),
        };
        form.is_damaged = form.encode(&unix_line_ends(&form.text)).as_deref() != Ok(bytes);
        form
    }

    #[must_use]
    pub fn in_utf8(self) -> Self {
        Self {
            encoding: UTF_8,
            has_byte_order_mark: false,
            is_damaged: false,
            ..self
        }
    }

    /// The bytes for a text whose lines end in LF, or else what is in the way.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, String> {
        let name = name_of(self.encoding);
        if self.is_damaged {
            return Err(format!("has bytes that a save in {name} would lose"));
        }
        let mark = if self.has_byte_order_mark {
            "\u{FEFF}"
        } else {
            ""
        };
        let text = format!("{mark}{}", self.with_own_line_ends(text));
        if self.encoding == UTF_16LE {
            return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        } else if self.encoding == UTF_16BE {
            return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, has_unmappable) = self.encoding.encode(&text);
        let is_unmappable = |c: &&str| self.encoding.encode(c).2;
        match text
            .split_inclusive(|_| true)
            .take_while(|_| has_unmappable)
            .find(is_unmappable)
        {
            Some(c) => Err(format!("is in {name}, which has no {}", quoted(c))),
            None => Ok(bytes.into_owned()),
        }
    }

    /// The lines before the first change and after the last keep their ends. The others get the end
    /// that most lines have.
    fn with_own_line_ends(&self, text: &str) -> String {
        let old = lines(&self.text);
        let count = |end: &&str| old.iter().filter(|(_, own)| own == end).count();
        let usual = ["\r", "\r\n", "\n"]
            .into_iter()
            .max_by_key(count)
            .unwrap_or("\n");
        let new = lines(text);
        let is_same = |((old, _), (new, _)): &(&(&str, &str), &(&str, &str))| old == new;
        let same_at_start = old.iter().zip(&new).take_while(is_same).count();
        let same_at_end = old
            .iter()
            .rev()
            .zip(new.iter().rev())
            .take_while(is_same)
            .count();
        let mut result = String::with_capacity(text.len());
        for (index, &(line, end)) in new.iter().enumerate() {
            let kept = match new.len() - index {
                _ if index < same_at_start => old[index].1,
                from_end if from_end <= same_at_end => old[old.len() - from_end].1,
                _ => "",
            };
            result += line;
            result += match (end, kept) {
                ("", _) => "",
                (_, "") => usual,
                _ => kept,
            };
        }
        result
    }
}

/// Each line, and its end. That of the last is empty.
fn lines(mut text: &str) -> Vec<(&str, &str)> {
    let mut lines = Vec::new();
    while let Some(length) = text.find(['\r', '\n']) {
        let (line, rest) = text.split_at(length);
        let (end, rest) = rest.split_at(if rest.starts_with("\r\n") { 2 } else { 1 });
        lines.push((line, end));
        text = rest;
    }
    lines.push((text, ""));
    lines
}
