//! The repairs that work for any grammar: insert a token, delete one, replace one, swap two, finish
//! the input, or pass over a part of it.

use std::ops::Range;

use super::candidate::{Candidate, Suggestion};
use super::cost::Cost;
use super::search::Effort;
use super::site::ErrorSite;
use super::vocabulary::PairEnd;
use super::{fix, hints};
use crate::diagnostic::{Certainty, Code};
use crate::grammar::Role;
use crate::lexer::{Token, TokenKindId};
use crate::parser::{Recogniser, Thread};
use crate::text::is_invisible;
use crate::text::words::quoted;

/// How many tokens before an error any edit may be made.
const NEAR: usize = 2;
/// How many before it a keyword or a separator may be missing.
const FAR: usize = 12;
const MAX_SKIPPED: usize = 8;
/// How many tokens are supplied in the middle of the input.
const MAX_SUPPLIED: usize = 5;

pub fn candidates(site: &ErrorSite, recogniser: &mut Recogniser, effort: Effort) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    if site.is_at_end() {
        candidates.extend(finishing(site, site.at, recogniser));
        if site.at > site.buffer.floor()
            && site.role(site.at - 1) == Some(Role::Separator)
            && site.typed(site.at - 1).is_some()
        {
            candidates.extend(finishing(site, site.at - 1, recogniser));
        }
        return candidates;
    }
    let reach = match effort {
        Effort::Least => 0,
        Effort::Near => NEAR,
        Effort::Thorough => FAR,
    };
    for index in site.back(reach) {
        let fitting = fitting(site, index, recogniser);
        let is_near = site.at - index <= NEAR;
        for &kind in &fitting {
            let is_structure = matches!(site.kind(kind).role, Role::Keyword | Role::Separator)
                && !site.traits(kind).is_content;
            if is_near || is_structure {
                candidates.push(insertion(site, index, kind));
            }
        }
        if is_near && site.typed(index).is_some() {
            candidates.push(deletion(site, index));
            candidates.extend(
                fitting
                    .iter()
                    .filter_map(|&kind| replacement(site, index, kind)),
            );
            candidates.extend(swap(site, index));
        }
    }
    candidates.extend(skipping(site, recogniser, effort));
    candidates
}

/// The kinds of token that can stand at `index`, those of loops first. Of the kinds of content,
/// only one for a number and one for anything else are kept, since each is a mere placeholder.
pub fn fitting(site: &ErrorSite, index: usize, recogniser: &mut Recogniser) -> Vec<TokenKindId> {
    let language = site.language;
    let (frontier, _) = recogniser.frontier(site.threads(index));
    let fits = |&kind: &TokenKindId| {
        !site.kind(kind).is_bad()
            && frontier
                .iter()
                .any(|&symbol| language.sets.in_first(symbol, kind))
    };
    let (mut content, mut kinds): (Vec<_>, Vec<_>) = language
        .lexer
        .kinds
        .ids()
        .filter(fits)
        .partition(|&kind| site.traits(kind).is_content);
    recogniser.spend(language.lexer.kinds.len() * frontier.len() / 8);
    kinds.sort_by_key(|&kind| (!site.traits(kind).repeats, site.kind(kind).terminal()));
    let is_number = |kind: &TokenKindId| {
        site.kind(*kind)
            .sample
            .starts_with(|c: char| c.is_ascii_digit())
    };
    content.sort_by_key(|kind| (!is_number(kind), site.kind(*kind).literal.is_some()));
    content.dedup_by_key(|kind| is_number(kind));
    [kinds, content].concat()
}

pub fn insertion(site: &ErrorSite, index: usize, kind: TokenKindId) -> Candidate {
    let token = Token::supplied(kind, site.gap(index));
    let is_at_line_break = site.starts_line(index);
    let follows_operand =
        index > 0 && (site.is_content(index - 1) || site.role(index - 1) == Some(Role::Close));
    let evidence = match site.kind(kind).role {
        // What ends with its line needs no operator to join it to the next.
        Role::Operator => Cost::AGAINST_LAYOUT
            .when(is_at_line_break && follows_operand && site.traits(kind).repeats),
        Role::Separator => Cost::ODD.when(!is_at_line_break && site.language.takes("\n")),
        _ => Cost::default(),
    };
    let candidate = supplying(site, index..index, vec![token], evidence);
    // That an operator, or a keyword such as `print`, is the only one to fit does not show that it
    // was meant.
    let is_operator = site.kind(kind).role == Role::Operator
        && ![":", "."].contains(&site.kind(kind).sample.as_str());
    if is_operator || site.traits(kind).stands_alone {
        candidate.guess()
    } else {
        candidate
    }
}

/// A candidate that supplies tokens, at the cost of the first and of each further placeholder.
fn supplying(site: &ErrorSite, range: Range<usize>, tokens: Vec<Token>, more: Cost) -> Candidate {
    let placeholders = tokens
        .iter()
        .filter(|token| site.traits(token.kind).is_content)
        .count();
    let cost = Cost::MISSING.max(Cost::MISSING_MORE * placeholders) + more;
    Candidate {
        certainty: Some(if placeholders > 0 {
            Certainty::Placeholder
        } else {
            Certainty::Sure
        }),
        ..Candidate::new(range, tokens, cost)
    }
}

/// A run of bad tokens is one mistake.
fn run_at(site: &ErrorSite, index: usize) -> Range<usize> {
    let is_in_run =
        |&later: &usize| site.is_bad(later) && (later == index || !site.starts_line(later));
    index..index + (index..).take_while(is_in_run).count().max(1)
}

pub fn deletion(site: &ErrorSite, index: usize) -> Candidate {
    let range = run_at(site, index);
    let deleting = |cost| Candidate::new(range.clone(), Vec::new(), cost);
    let is_doubled =
        index > 0 && site.text(index) == site.text(index - 1) && site.role(index).is_some();
    if range.clone().any(|token| site.is_content(token)) {
        return if is_doubled {
            deleting(Cost::MISSING_PAIR).guess()
        } else {
            deleting(Cost::CONTENT).without_fix()
        };
    }
    let is_last_in_brackets =
        [",", ";"].contains(&site.text(index)) && site.role(index + 1) == Some(Role::Close);
    match (site.role(index), site.side(index)) {
        (None, _)
            if site
                .span_of(range.clone())
                .of(site.input)
                .chars()
                .all(is_invisible) =>
        {
            deleting(Cost::KNOWN)
        }
        (None, _) => deleting(Cost::STRAY).guess(),
        (_, Some(PairEnd::Closer)) => deleting(Cost::MISTAKEN),
        (_, Some(PairEnd::Opener)) => deleting(Cost::EXTRA),
        (Some(Role::Separator), _) if is_last_in_brackets => {
            deleting(Cost::PROBABLE).suggesting(trailing_separator(site, index))
        }
        (Some(Role::Separator), _) => deleting(if is_doubled {
            Cost::PROBABLE
        } else {
            Cost::EXTRA
        }),
        // `==` and `++` are other operators, and no slips of the finger.
        _ if is_doubled && !site.touches_previous(index) => deleting(Cost::STRAY).guess(),
        _ => deleting(Cost::EXTRA).guess(),
    }
}

fn trailing_separator(site: &ErrorSite, index: usize) -> Suggestion {
    let name = if site.text(index) == "," {
        "comma"
    } else {
        "semicolon"
    };
    let closer = quoted(site.text(index + 1));
    Suggestion::new(
        Code::UnexpectedToken,
        format!("a {name} stands only between items, so none can come before the closing {closer}"),
    )
    .related(
        site.span(index),
        format!("this {name} has no item after it"),
    )
}

pub fn replacement(site: &ErrorSite, index: usize, kind: TokenKindId) -> Option<Candidate> {
    let range = run_at(site, index);
    if kind == site.kind_at(index) {
        return None;
    }
    let role = site.kind(kind).role;
    let tokens = vec![Token::supplied(kind, site.span_of(range.clone()))];
    let replacing = |cost| Candidate::new(range.clone(), tokens.clone(), cost);
    let is_closer = site.side(index) == Some(PairEnd::Closer)
        || (range.len() == 1 && Role::of_text(site.text(index)) == Role::Close);
    Some(match site.role(index) {
        _ if range.clone().any(|token| site.is_content(token)) => {
            replacing(Cost::CONTENT).without_fix()
        }
        _ if is_closer && site.traits(kind).side == Some(PairEnd::Closer) => replacing(Cost::STRAY),
        old if site.traits(kind).is_content => Candidate {
            certainty: Some(Certainty::Placeholder),
            ..replacing(if old.is_none() {
                Cost::CONFUSED
            } else {
                Cost::REPLACED
            })
        },
        None => replacing(Cost::MISTAKEN).guess(),
        Some(old) if old == role => replacing(Cost::CONFUSED).guess(),
        Some(_) => replacing(Cost::REPLACED).guess(),
    })
}

fn swap(site: &ErrorSite, index: usize) -> Option<Candidate> {
    let tokens = vec![site.typed(index + 1)?, site.typed(index)?];
    let is_in_reach = index + 1 >= site.at && !site.is_bad(index) && !site.is_bad(index + 1);
    is_in_reach.then(|| Candidate::new(index..index + 2, tokens, Cost::CONFUSED).guess())
}

/// The fewest tokens that complete a parse, to stand before `index`.
fn completion(
    site: &ErrorSite,
    threads: &[Thread],
    index: usize,
    recogniser: &mut Recogniser,
) -> Vec<Token> {
    let lexer = &site.language.lexer;
    let terminals = recogniser.completion(threads).unwrap_or_default();
    // `kind_for` is a search, and a completion may repeat a terminal thousands of times.
    let mut kinds = site.language.grammar.terminals.side_table(None);
    let kind_of = |terminal| *kinds[terminal].get_or_insert_with(|| lexer.kind_for(terminal));
    terminals
        .into_iter()
        .map_while(kind_of)
        .map(|kind| Token::supplied(kind, site.gap(index)))
        .collect()
}

/// Finishes an input that ends too soon, in the place of its tokens from `index` on.
fn finishing(site: &ErrorSite, index: usize, recogniser: &mut Recogniser) -> Option<Candidate> {
    let tokens = completion(site, site.threads(index), index, recogniser);
    let drops_separator = index < site.at;
    (drops_separator || !tokens.is_empty())
        .then(|| supplying(site, index..site.at, tokens, Cost::default()))
}

/// An input that is cut off inside a string has lost its last brackets too. That is one mistake, so
/// the repair of the string closes them.
pub fn finish_after(site: &ErrorSite, repair: &mut Candidate, recogniser: &mut Recogniser) {
    let Some(edit) = repair
        .suggestion
        .as_mut()
        .and_then(|suggestion| suggestion.edit.as_mut())
    else {
        return;
    };
    if !site.input[edit.span.end()..].trim().is_empty() {
        return;
    }
    let mut threads = site.threads(repair.range.start).to_vec();
    for (position, token) in (repair.range.start..).zip(&repair.tokens) {
        recogniser.step(&threads.clone(), position, token.kind, &mut threads);
    }
    let rest = completion(site, &threads, repair.range.end, recogniser);
    if rest
        .iter()
        .all(|token| site.kind(token.kind).role == Role::Close)
    {
        edit.text += &fix::spell(site, &rest);
        repair.tokens.extend(rest);
    }
}

fn most_skipped(effort: Effort) -> usize {
    if effort == Effort::Least {
        1
    } else {
        MAX_SKIPPED
    }
}

/// The last resorts: pass over some tokens, supply the first of those that would complete the
/// parse, or both.
fn skipping(site: &ErrorSite, recogniser: &mut Recogniser, effort: Effort) -> Vec<Candidate> {
    let completion = completion(site, site.threads(site.at), site.at, recogniser);
    let end = site.buffer.len();
    let mut candidates = Vec::new();
    // The grammar's author may know that what starts here has no place in the language.
    let hinted = if effort > Effort::Least {
        hints::start_without_fix(site)
    } else {
        None
    };
    if let Some(start) = hinted.filter(|&start| start < site.at) {
        let ends = site.at..=end.min(site.at + most_skipped(effort));
        candidates.extend(ends.map(|last| {
            Candidate::new(
                start..last,
                Vec::new(),
                Cost::MISSING_PAIR + Cost::ODD * (last - site.at),
            )
            .without_fix()
        }));
    }
    let mut skipped = if hinted.is_some() {
        Cost::MISSING_PAIR
    } else {
        Cost::CONTENT
    };
    for range in (site.at..=end.min(site.at + most_skipped(effort))).map(|last| site.at..last) {
        // What is passed over in one piece is one mistake, so each further token costs little.
        if range.len() > 1 {
            skipped = skipped + Cost::ODD + Cost::STRAY.when(site.side(range.end - 1).is_some());
        }
        for count in 0..=completion.len().min(MAX_SUPPLIED) {
            let tokens = completion[..count].to_vec();
            if range.is_empty() && count > 1 {
                candidates.push(
                    supplying(site, range.clone(), tokens, Cost::MISSING * (count - 1)).guess(),
                );
            } else if !range.is_empty() {
                candidates.push(
                    Candidate::new(range.clone(), tokens, skipped + Cost::MISSING * count)
                        .without_fix(),
                );
            }
        }
    }
    // After a complete parse, whatever is left over is one mistake.
    let (frontier, _) = recogniser.frontier(site.threads(site.at));
    let cost = if !frontier.is_empty() {
        Cost::CONTENT * 3
    } else if (site.at..end).all(|index| site.is_content(index)) {
        Cost::MISSING_PAIR
    } else {
        Cost::CONTENT + Cost::FURTHER_ERROR
    };
    candidates.push(Candidate::new(site.at..end, completion, cost).without_fix());
    candidates
}
