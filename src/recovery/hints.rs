//! The `%hint` lines of a grammar, which name the mistakes that its author expects.

use super::candidate::{Candidate, Suggestion};
use super::cost::Cost;
use super::search::Choice;
use super::site::ErrorSite;
use super::words::spelt_at;
use crate::diagnostic::{Certainty, Code, Diagnostic, Fix};
use crate::language::Language;
use crate::notation::{Hint, HintFix, HintPattern};
use crate::source::{Edit, Span};
use crate::text::boundary_at;

/// How many tokens before an error a hint's text may start, and its pattern.
const TEXT_REACH: usize = 2;
const PATTERN_REACH: usize = 6;
/// In bytes.
const LONGEST_MATCH: usize = 200;

/// A hint at a place, with the groups of its pattern filled in.
struct Match {
    span: Span,
    advice: String,
    replacement: String,
}

/// The repairs of the hints that have a replacement.
pub fn candidates(site: &ErrorSite) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for hint in &site.language.directives().hints {
        let HintFix::Replace { certainty, .. } = hint.fix else {
            continue;
        };
        let Some(found) = find(site, hint) else {
            continue;
        };
        let cost = if certainty == Certainty::Sure {
            Cost::KNOWN
        } else {
            Cost::PROBABLE
        };
        let edit = edit(site.input, &found);
        let candidate = site.editing(edit, cost, Suggestion::new(Code::Habit, found.advice));
        candidates.extend(candidate.map(|candidate| Candidate {
            certainty: Some(certainty),
            ..candidate
        }));
    }
    candidates
}

/// If a hint says of the error that it has no fix, the token at which the mistake starts.
pub fn start_without_fix(site: &ErrorSite) -> Option<usize> {
    let hints = site.language.directives().hints.iter();
    let found = hints
        .filter(|hint| hint.fix == HintFix::None)
        .find_map(|hint| at_error(site, hint))?;
    Some(
        site.back(1)
            .find(|&index| site.span(index) == found.span)
            .unwrap_or(site.at),
    )
}

/// The text of a hint with no replacement must be the token of the error, or a word before it that
/// was taken for a name.
fn at_error(site: &ErrorSite, hint: &Hint) -> Option<Match> {
    let found = find(site, hint)?;
    let is_word_before =
        site.at > 0 && site.is_content(site.at - 1) && found.span == site.span(site.at - 1);
    let is_pattern = matches!(hint.pattern, HintPattern::Regex(_));
    (is_pattern || is_word_before || found.span.covers(site.span(site.at))).then_some(found)
}

/// Gives an error the advice of the first hint that has no replacement, if one applies.
pub fn advise(site: &ErrorSite, choice: Option<&Choice>, error: &mut Diagnostic) {
    for hint in &site.language.directives().hints {
        let is_pattern = matches!(hint.pattern, HintPattern::Regex(_));
        // The word `var` is not at fault if only the `;` before it is missing.
        let is_explained = choice.is_some_and(
            |Choice {
                 best,
                 is_convincing,
                 ..
             }| {
                let only_adds_one = best.range.is_empty()
                    && best.tokens.len() == 1
                    && best.certainty == Some(Certainty::Sure);
                *is_convincing && (only_adds_one || error.code == Code::Comment)
            },
        );
        if matches!(hint.fix, HintFix::Replace { .. }) || (is_explained && !is_pattern) {
            continue;
        }
        let Some(found) = at_error(site, hint) else {
            continue;
        };
        error.code = Code::Habit;
        error.help = Some(found.advice);
        error.related.clear();
        error.unfinished = false;
        if hint.fix == HintFix::None || !choice.is_some_and(|choice| choice.repairs_all) {
            error.fixes.clear();
        }
        return;
    }
}

/// Gives the error of a name that has no value, such as `π`, the hint for that very text.
pub fn advise_on_name(language: &Language, text: &str, error: &mut Diagnostic) {
    let name = error.span.of(text);
    let is_for_name =
        |hint: &&Hint| matches!(&hint.pattern, HintPattern::Text(typed) if typed == name);
    let Some(hint) = language.directives().hints.iter().find(is_for_name) else {
        return;
    };
    error.help = Some(hint.advice.clone());
    error.fixes = match &hint.fix {
        HintFix::Replace { text, certainty } => {
            vec![Fix::new(Edit::new(error.span, text), *certainty)]
        }
        _ => Vec::new(),
    };
}

/// The earliest match of a hint that starts at a token and takes in the error.
fn find(site: &ErrorSite, hint: &Hint) -> Option<Match> {
    let template = match &hint.fix {
        HintFix::Replace { text, .. } => text.as_str(),
        _ => "",
    };
    let regex = match &hint.pattern {
        HintPattern::Regex(regex) => regex,
        HintPattern::Text(typed) => {
            let span = site
                .back(TEXT_REACH)
                .find_map(|index| spelt_at(site, index, typed))?;
            return Some(Match {
                span,
                advice: hint.advice.clone(),
                replacement: template.to_owned(),
            });
        }
    };
    let error = site.span(site.at);
    (site.at.saturating_sub(PATTERN_REACH)..=site.at).find_map(|index| {
        let start = site.typed(index)?.span.start();
        let line = site.input[start..boundary_at(site.input, start + LONGEST_MATCH)]
            .lines()
            .next()?;
        let groups = regex.captures(line)?;
        let span = Span::new(start, start + groups[0].len());
        let expanded = |template: &str| {
            let mut text = String::new();
            groups.expand(template, &mut text);
            text
        };
        // A line break and the end of the input show a mistake that ends right before them.
        let is_after_line =
            site.text(site.at).trim().is_empty() && span.end() >= site.gap(site.at).end();
        (span.contains(error.start()) || is_after_line).then(|| Match {
            span,
            advice: expanded(&hint.advice),
            replacement: expanded(template),
        })
    })
}

/// A pattern takes in the text around a mistake. The edit leaves that alone, unless it would then
/// cut a word or a number in two.
fn edit(input: &str, found: &Match) -> Edit {
    let Edit { span, text } = Edit::between(found.span.of(input), &found.replacement);
    let span = Span::new(
        found.span.start() + span.start(),
        found.span.start() + span.end(),
    );
    let cuts_word = |offset: usize| {
        input[..offset].ends_with(char::is_alphabetic)
            && input[offset..].starts_with(char::is_alphabetic)
    };
    let has_digit = span.of(input).contains(|c: char| c.is_ascii_digit());
    if has_digit && !text.is_empty() || cuts_word(span.start()) || cuts_word(span.end()) {
        Edit::new(found.span, &found.replacement)
    } else {
        Edit::new(span, text)
    }
}
