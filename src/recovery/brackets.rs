//! Repairs of pairs, such as brackets or `begin` and `end`. Their mistakes can lie long before the
//! error that they cause.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::buffer::LOOK_BACK;
use super::candidate::{Candidate, Suggestion};
use super::cost::Cost;
use super::edits;
use super::layout::Layout;
use super::site::ErrorSite;
use super::vocabulary::{Pair, PairEnd};
use crate::diagnostic::Code;
use crate::grammar::Role;
use crate::lexer::{Token, TokenKindId};
use crate::parser::Recogniser;
use crate::source::{Edit, Span};

/// How many tokens, and how many items of a list, before an error are suspected.
const NEAR: usize = 24;
/// How many of the brackets around an error may be of the wrong kind.
const MAX_ENCLOSING: usize = 2;

pub fn candidates(
    site: &ErrorSite,
    layout: Option<&Layout>,
    recogniser: &mut Recogniser,
) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    let suspects = layout.map(Layout::suspects).unwrap_or_default();
    // A trial from the start is long, so it is made only for an error that an opener there could
    // mend.
    let is_list_or_closer =
        site.role(site.at) == Some(Role::Separator) || site.side(site.at) == Some(PairEnd::Closer);
    let start = is_list_or_closer.then_some(0);
    let mut seen = FxHashSet::default();
    for index in site
        .back(NEAR)
        .chain(item_starts(site))
        .chain(suspects)
        .chain(start)
    {
        if (site.buffer.floor()..=site.at).contains(&index) && seen.insert(index) {
            candidates.extend(edits_at(site, index, recogniser));
        }
    }
    if !site.is_at_end() {
        candidates.extend(other_kinds(site));
        candidates.extend(around_the_whole(site, recogniser));
        candidates.extend(around_what_follows(site, recogniser));
    }
    candidates
}

/// The tokens before the error, without those inside pairs that are already closed, but for the
/// pairs that end right before it.
fn item_starts(site: &ErrorSite) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut depth = 0_usize;
    let is_closer = |index: &usize| site.side(*index) == Some(PairEnd::Closer);
    for index in site.back(LOOK_BACK).skip(1).skip_while(is_closer) {
        match site.side(index) {
            Some(PairEnd::Closer) => depth += 1,
            Some(PairEnd::Opener) => depth = depth.saturating_sub(1),
            None => {}
        }
        if depth == 0 {
            starts.push(index);
        }
        if starts.len() == NEAR {
            break;
        }
    }
    starts
}

fn edits_at(site: &ErrorSite, index: usize, recogniser: &mut Recogniser) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    let is_paired = site.typed(index).is_some() && site.side(index).is_some();
    for kind in edits::fitting(site, index, recogniser) {
        let Some(side) = site.traits(kind).side else {
            continue;
        };
        // A missing opener cannot make the input end too soon.
        if side == PairEnd::Closer || !site.is_at_end() {
            candidates.push(edits::insertion(site, index, kind));
        }
        if side == PairEnd::Closer && site.starts_line(index) {
            candidates.extend(closing_lines(site, index, kind));
        }
        if is_paired && site.side(index) == Some(side) && index < site.at {
            candidates.extend(edits::replacement(site, index, kind));
        }
    }
    if is_paired && index < site.at {
        candidates.push(edits::deletion(site, index));
    }
    candidates
}

/// A whole line such as `},` or `end;` may be missing.
fn closing_lines(site: &ErrorSite, index: usize, closer: TokenKindId) -> Vec<Candidate> {
    let separators = site
        .language
        .lexer
        .kinds
        .entries()
        .filter(|(_, kind)| [",", ";", "\n"].contains(&kind.sample.as_str()) && !kind.is_bad());
    let line = |separator| {
        [closer, separator]
            .map(|kind| Token::supplied(kind, site.gap(index)))
            .to_vec()
    };
    separators
        .map(|(separator, _)| Candidate::new(index..index, line(separator), Cost::MISSING_MORE))
        .collect()
}

/// The first closer from `index` on that has no opener from there on.
pub fn closer_of_group(site: &ErrorSite, index: usize) -> Option<usize> {
    let mut depth = 0;
    (index..site.buffer.len().min(index + LOOK_BACK)).find(|&later| {
        depth += match site.side(later) {
            Some(PairEnd::Opener) => 1,
            Some(PairEnd::Closer) => -1,
            None if site.is_bad(later) => Role::of_text(site.text(later)).nesting(),
            None => 0,
        };
        depth < 0
    })
}

/// `[1 + 2]` where there are only parentheses, and `["a": 1]` for `{"a": 1}`.
fn other_kinds(site: &ErrorSite) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    let is_opener = Role::of_text(site.text(site.at)) == Role::Open;
    let enclosing = site.open_brackets().take(MAX_ENCLOSING);
    for opener in is_opener.then_some(site.at).into_iter().chain(enclosing) {
        let Some(closer) = closer_of_group(site, opener + 1) else {
            continue;
        };
        if site.typed(opener).is_none()
            || site.typed(closer).is_none()
            || Role::partner(site.text(opener)) != Some(site.text(closer))
        {
            continue;
        }
        candidates.extend(without_brackets(site, opener, closer));
        let is_possible = |pair: &&Pair| {
            pair.opener != site.kind_at(opener)
                && (site.kind(pair.opener).role == Role::Open || site.is_bad(opener))
        };
        for &pair in site.vocabulary.pairs.iter().filter(is_possible) {
            let [open, close] = [pair.opener, pair.closer].map(|kind| &site.kind(kind).sample);
            let (cost, help) = if site.is_bad(opener) {
                (
                    Cost::KNOWN,
                    format!(
                        "this language has no `{} {}`, as brackets or as a comment",
                        site.text(opener),
                        site.text(closer)
                    ),
                )
            } else {
                (
                    Cost::MISTAKEN,
                    format!("what is in these brackets belongs in `{open} {close}`"),
                )
            };
            let suggestion = Suggestion::new(Code::Habit, help)
                .summary(format!("change the brackets to `{open} {close}`"));
            let candidate = enclosing_in(
                site,
                pair,
                opener + 1..closer,
                [site.span(opener), site.span(closer)],
                cost,
                suggestion,
            );
            candidates.push(if site.is_bad(opener) {
                candidate
            } else {
                candidate.guess()
            });
        }
    }
    candidates
}

/// `if (x > 1) then`, where a condition has no parentheses.
fn without_brackets(site: &ErrorSite, opener: usize, closer: usize) -> Option<Candidate> {
    // A parse that gets as far as the closer has nothing against the parentheses.
    if site.text(opener) != "(" || site.at == closer {
        return None;
    }
    let inside = site.span_of(opener + 1..closer).of(site.input);
    let span = site.span(opener).to(site.span(closer));
    let pad = |is_needed: bool| {
        if is_needed && !inside.is_empty() {
            " "
        } else {
            ""
        }
    };
    let before = pad(site.input[..span.start()].ends_with(char::is_alphanumeric));
    let after = pad(site.input[span.end()..].starts_with(char::is_alphanumeric));
    let suggestion = Suggestion {
        edit: Some(Edit::new(span, [before, inside, after].concat())),
        ..Suggestion::new(Code::Habit, "this language has no parentheses here")
            .related(site.span(opener), "they open here")
            .summary("remove the parentheses")
    };
    let candidate = Candidate::new(
        opener..closer + 1,
        site.tokens(opener + 1..closer).collect(),
        Cost::MISTAKEN,
    );
    Some(candidate.suggesting(suggestion).guess())
}

/// `if x > 1 {`, where a condition needs parentheses. They close where its parse stops.
fn around_what_follows(site: &ErrorSite, recogniser: &mut Recogniser) -> Option<Candidate> {
    let pair = *site
        .vocabulary
        .pairs
        .iter()
        .find(|pair| site.kind(pair.opener).sample == "(")?;
    let end = recogniser.trial(|recogniser| {
        let mut threads = Vec::new();
        recogniser.step(site.threads(site.at), site.at, pair.opener, &mut threads);
        (site.at..site.buffer.len().min(site.at + 2 * NEAR) + 1).find(|&index| {
            index == site.buffer.len()
                || !recogniser.step(
                    &threads.clone(),
                    index + 1,
                    site.kind_at(index),
                    &mut threads,
                )
        })
    })?;
    if end == site.at {
        return None;
    }
    let suggestion = Suggestion::new(Code::MissingToken, "this needs parentheses around it");
    let ends = [Span::at(site.span(site.at).start()), site.gap(end)];
    Some(enclosing_in(
        site,
        pair,
        site.at..end,
        ends,
        Cost::MISSING_PAIR,
        suggestion,
    ))
}

/// Text that is left over may be the rest of a list whose brackets are missing. The same holds
/// inside other brackets.
fn around_the_whole(site: &ErrorSite, recogniser: &mut Recogniser) -> Vec<Candidate> {
    let inside = match site.open_before(site.at).next() {
        Some(opener) => closer_of_group(site, opener + 1).map(|closer| opener + 1..closer),
        None => Some(0..site.buffer.len()),
    };
    let Some(inside) = inside.filter(|inside| {
        inside.start >= site.buffer.floor() && inside.start < site.at && inside.contains(&site.at)
    }) else {
        return Vec::new();
    };
    let is_list =
        site.role(site.at) == Some(Role::Separator) || site.side(site.at) == Some(PairEnd::Opener);
    if site.at - inside.start > NEAR && !is_list {
        return Vec::new();
    }
    let fitting = edits::fitting(site, inside.start, recogniser);
    let mut candidates = Vec::new();
    for pair in site
        .vocabulary
        .pairs
        .iter()
        .copied()
        .filter(|pair| fitting.contains(&pair.opener))
    {
        let [open, close] = [pair.opener, pair.closer].map(|kind| &site.kind(kind).sample);
        let code = if inside.start == 0 {
            Code::Leftover
        } else {
            Code::UnexpectedToken
        };
        let suggestion = Suggestion::new(
            code,
            format!("several items can stand only between `{open}` and `{close}`"),
        )
        .summary(format!("put `{open}` and `{close}` around it all"));
        let ends = [
            Span::at(site.span(inside.start).start()),
            site.gap(inside.end),
        ];
        let whole = enclosing_in(
            site,
            pair,
            inside.clone(),
            ends,
            Cost::MISSING_PAIR,
            suggestion,
        );
        if site.kind(pair.opener).role == Role::Open {
            candidates.extend(with_commas(site, &whole));
        }
        candidates.push(whole);
    }
    candidates
}

/// Several sentences in a row, as in `{…} {…}`, need commas between them too.
fn with_commas(site: &ErrorSite, whole: &Candidate) -> Option<Candidate> {
    let comma = site.language.lexer.kind_of(",")?;
    let mut gaps = Vec::new();
    let mut next = site.at;
    while next < whole.range.end && site.side(next) == Some(PairEnd::Opener) && gaps.len() < NEAR {
        gaps.push(next);
        next = closer_of_group(site, next + 1)? + 1;
    }
    let mut candidate = whole.clone();
    candidate.cost = whole.cost + Cost::PROBABLE;
    let edit = candidate.suggestion.as_mut()?.edit.as_mut()?;
    let opener = site.kind(whole.tokens[0].kind);
    for &index in gaps.iter().rev() {
        let gap = site.gap(index);
        candidate
            .tokens
            .insert(1 + index - whole.range.start, Token::supplied(comma, gap));
        edit.text
            .insert(opener.sample.len() + gap.start() - edit.span.start(), ',');
    }
    (!gaps.is_empty()).then(|| candidate.guess())
}

/// Puts a pair around some tokens, in the place of the text at `ends`.
pub fn enclosing_in(
    site: &ErrorSite,
    pair: Pair,
    inside: Range<usize>,
    ends: [Span; 2],
    cost: Cost,
    suggestion: Suggestion,
) -> Candidate {
    let [start, end] = ends;
    let mut tokens = vec![Token::supplied(pair.opener, start)];
    tokens.extend(site.tokens(inside.clone()));
    tokens.push(Token::supplied(pair.closer, end));
    let range =
        inside.start - usize::from(!start.is_empty())..inside.end + usize::from(!end.is_empty());

    let opener = site.kind(pair.opener);
    let padding = if opener.role == Role::Open { "" } else { " " };
    let text = Span::new(start.end(), end.start()).of(site.input);
    let text = [
        &opener.sample,
        padding,
        text,
        padding,
        &site.kind(pair.closer).sample,
    ]
    .concat();
    let edit = Some(Edit::new(start.to(end), text));
    Candidate::new(range, tokens, cost).suggesting(Suggestion { edit, ..suggestion })
}
