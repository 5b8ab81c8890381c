//! The bits of English that messages are made of.

use super::{clip, is_invisible};

/// The user's text in backticks, cut short if it is long. A lone invisible character is named
/// instead.
pub fn quoted(text: &str) -> String {
    let mut chars = text.chars();
    match (chars.next(), chars.next()) {
        (Some(' '), None) => "a space".to_owned(),
        (Some('\t'), None) => "a tab".to_owned(),
        (Some('\n'), None) | (Some('\r'), Some('\n')) => "a line break".to_owned(),
        (Some('\r'), None) => "a carriage return".to_owned(),
        (Some(c), None) if is_invisible(c) => format!("the invisible character U+{:04X}", c as u32),
        _ => format!("`{}`", clip(text, 32)),
    }
}

/// `a`, `a or b`, `a, b or c`.
pub fn listed(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// `a number`, `an operator`.
pub fn with_article(noun: &str) -> String {
    let vowel = noun.starts_with(['a', 'e', 'i', 'o', 'u', 'A', 'E', 'I', 'O', 'U']);
    format!("{} {noun}", if vowel { "an" } else { "a" })
}

/// `1 step`, `1,200 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

/// A whole number with commas between its thousands.
pub fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `first` for 0, `second` for 1, and so on.
pub fn ordinal(index: usize) -> String {
    const WORDS: [&str; 9] = [
        "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth",
    ];
    let number = index + 1;
    if let Some(word) = WORDS.get(index) {
        return (*word).to_owned();
    }
    let suffix = match number % 10 {
        _ if (11..=13).contains(&(number % 100)) => "th",
        1 => "st",
        2 => "nd",
        3 => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}

/// The edit distance from `meant` to `typed`, if it is small enough for a typing mistake.
pub fn typo_distance(typed: &str, meant: &str) -> Option<usize> {
    if typed.len() > 64 || typed.len().abs_diff(meant.len()) > 6 {
        return None;
    }
    let distance = strsim::osa_distance(&typed.to_lowercase(), &meant.to_lowercase());
    let length = typed.chars().count().max(meant.chars().count());
    (distance <= length / 3).then_some(distance)
}

/// The name that `typed` is most likely a misspelling of.
pub fn closest_name<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let near = names
        .into_iter()
        .filter_map(|name| Some((typo_distance(typed, name)?, name)));
    near.min().map(|(_, name)| name)
}

/// Tells a user who asked for an unknown name which ones are near it, or else which there are.
pub fn unknown_name(what: &str, typed: &str, names: &[&str]) -> String {
    let lower = typed.to_lowercase();
    let is_near = |name: &&str| {
        typo_distance(typed, name).is_some() || (lower.len() > 1 && name.contains(&lower))
    };
    let near: Vec<&str> = names.iter().copied().filter(is_near).collect();
    let advice = if !near.is_empty() {
        format!("did you mean {}?", listed(&near, "or"))
    } else if names.len() <= 40 {
        format!("choose from {}", listed(names, "and"))
    } else {
        format!("choose from {}, …", names[..40].join(", "))
    };
    format!("there is no {what} {}; {advice}", quoted(typed))
}
