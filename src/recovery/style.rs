//! How natural a repair looks where the grammar and the layout allow several: by the habits of the
//! input, and by where people put brackets.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::brackets::closer_of_group;
use super::candidate::Candidate;
use super::cost::Cost;
use super::site::ErrorSite;
use super::vocabulary::PairEnd;
use crate::grammar::Role;
use crate::lexer::{Token, TokenKindId};

/// How many tokens on each side of an error show the habits of the input.
const WINDOW: usize = 300;
/// The tokens of `a + b`.
const SHORTEST_OPERATION: usize = 3;

pub struct Style<'a> {
    site: &'a ErrorSite<'a>,
    /// The kinds of token that stand side by side somewhere.
    neighbours: FxHashSet<(TokenKindId, TokenKindId)>,
}

impl<'a> Style<'a> {
    pub fn of(site: &'a ErrorSite<'a>) -> Self {
        let near = site.tokens(site.at.saturating_sub(WINDOW)..site.at + WINDOW);
        Self {
            site,
            neighbours: neighbours(near).collect(),
        }
    }

    /// It only orders repairs that are equally good, and never makes one sure.
    pub fn oddness(&self, repair: &Candidate) -> Cost {
        let site = self.site;
        let index = repair.range.start;
        if repair.suggestion.is_some() || (site.is_at_end() && index == site.at) {
            return Cost::default();
        }
        // A closer is more often right than one too many.
        if repair.tokens.is_empty() && site.side(index) == Some(PairEnd::Closer) {
            return Cost::ODD * 3;
        }
        if repair
            .tokens
            .iter()
            .any(|&token| site.text_of(token) == "(")
            && site.text(repair.range.end) == ")"
        {
            return Cost::ODD * 5;
        }
        if let Some(inside) = added_parentheses(site, repair) {
            let is_operator = |token: usize| {
                site.role(token) == Some(Role::Operator) && site.traits(site.kind_at(token)).repeats
            };
            let adds_opener = inside.start == index;
            let before = inside.start.checked_sub(if adds_opener { 1 } else { 2 });
            let after = inside.end + usize::from(adds_opener);
            let has_effect = before.is_some_and(is_operator) || is_operator(after);
            return Cost::ODD
                * (1 + 2 * usize::from(!has_effect)
                    + usize::from(inside.len() > SHORTEST_OPERATION));
        }
        let is_at_line_break = site.starts_line(index)
            || (site.role(index) == Some(Role::Separator) && site.starts_line(index + 1));
        let is_paired = repair
            .tokens
            .iter()
            .any(|token| site.traits(token.kind).side.is_some());
        let before = site.tokens(index.saturating_sub(1)..index);
        let around = before
            .chain(repair.tokens.iter().copied())
            .chain(site.token(repair.range.end));
        let is_new = !neighbours(around).all(|pair| self.neighbours.contains(&pair));
        Cost::ODD
            * (usize::from(is_new)
                + 2 * usize::from(is_paired && !is_at_line_break && index < site.at))
    }
}

fn neighbours(
    tokens: impl Iterator<Item = Token>,
) -> impl Iterator<Item = (TokenKindId, TokenKindId)> {
    let pair = |previous: &mut TokenKindId, token: Token| {
        Some((std::mem::replace(previous, token.kind), token.kind))
    };
    tokens.scan(TokenKindId::end(), pair).skip(1)
}

/// Whether a repair adds a parenthesis before the error, to a pair that groups nothing, as those of
/// `(1) + 2` and `((1 + 2))` do.
pub fn groups_nothing(site: &ErrorSite, repair: &Candidate) -> bool {
    added_parentheses(site, repair).is_some_and(|inside| {
        let is_one_group = site.text(inside.start) == "("
            && closer_of_group(site, inside.start + 1) == Some(inside.end - 1);
        let fills_group = inside.start == repair.range.start
            && inside.start > 0
            && site.text(inside.start - 1) == "("
            && site.text(inside.end + 1) == ")";
        repair.range.start < site.at && (inside.len() == 1 || is_one_group || fills_group)
    })
}

/// The tokens between the parentheses of which a repair adds one. Those of a call do not count.
fn added_parentheses(site: &ErrorSite, repair: &Candidate) -> Option<Range<usize>> {
    let [added] = repair.tokens[..] else {
        return None;
    };
    let index = repair.range.start;
    if !repair.range.is_empty() || !["(", ")"].contains(&site.text_of(added)) {
        return None;
    }
    let (before, inside) = match site.traits(added.kind).side? {
        PairEnd::Opener => (index.checked_sub(1), index..closer_of_group(site, index)?),
        PairEnd::Closer => {
            let opener = site.open_before(index).next()?;
            (opener.checked_sub(1), opener + 1..index)
        }
    };
    let is_call = before.is_some_and(|name| site.is_content(name));
    (!is_call && !inside.is_empty()).then_some(inside)
}
