//! Turns the bytes of a file into text, however an editor saved them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// Says what was guessed or replaced, if anything was.
    pub warning: Option<String>,
}

/// A byte-order mark decides. Without one: UTF-16 by its zero bytes, then UTF-8, then the
/// legacy code page that fits best.
pub fn decode(bytes: Vec<u8>) -> Result<Decoded, &'static str> {
    // Plain UTF-8 needs no copy.
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') && !text.starts_with('\u{FEFF}') => {
            return Ok(Decoded {
                text,
                warning: None,
            });
        }
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err("it is saved as UTF-32; save it as UTF-8");
    }
    let Detection {
        encoding,
        mark_length,
    } = Detection::of(&bytes);
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    let warning = if damaged {
        Some(format!(
            "some bytes are not valid {}, and were read as \u{FFFD}",
            encoding.name()
        ))
    } else if ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) {
        Some(format!(
            "this is not UTF-8, so it was read as {}",
            name_of(encoding)
        ))
    } else {
        None
    };
    Ok(Decoded {
        text: text.trim_start_matches('\u{FEFF}').to_owned(),
        warning,
    })
}

pub(super) struct Detection {
    pub encoding: &'static Encoding,
    /// That of the byte-order mark, in bytes.
    pub mark_length: usize,
}

impl Detection {
    pub fn of(bytes: &[u8]) -> Self {
        let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
        Self {
            encoding,
            mark_length,
        }
    }
}

pub(super) fn name_of(encoding: &'static Encoding) -> String {
    encoding
        .name()
        .replace("windows", "Windows")
        .replace('_', " ")
}

/// In UTF-16, each ASCII character has a zero byte: second if little-endian, and first if
/// big-endian.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros_at = |parity: usize| {
        bytes
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let mostly = |parity: usize| {
        bytes.len() >= 4 && bytes.len().is_multiple_of(2) && zeros_at(parity) * 4 > bytes.len()
    };
    match (mostly(0), mostly(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            detector.guess(None, Utf8Detection::Deny)
        }
    }
}

/// A stray byte among good UTF-8 letters does not put a file in another encoding.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut invalid = 0;
    let mut non_ascii = 0;
    for chunk in bytes.utf8_chunks() {
        if !chunk.invalid().is_empty() {
            invalid += 1;
        }
        non_ascii += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
    }
    invalid == 0 || non_ascii > invalid
}

/// The text with each CR LF and each lone CR as LF.
pub fn unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
