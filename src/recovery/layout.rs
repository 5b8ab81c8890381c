//! Indentation and line breaks as evidence. Where a bracket or a keyword of a pair is missing, the
//! parser may notice only at the end of the input, but the pairs stop agreeing with the layout at
//! once:
//!
//! ```text
//! {
//!   "pen": {
//!     "ink": "blue",
//!   "count": 3        this line is not deeper than that of the open `{`
//! }                   this `}` is not under the line of its `{`
//! ```

use std::ops::Range;

use super::buffer::LOOK_BACK;
use super::candidate::Candidate;
use super::site::ErrorSite;
use super::vocabulary::PairEnd;
use crate::grammar::Role;
use crate::lexer::{Token, TokenKindId, TokenOrigin};

/// The columns between two tab stops.
const TAB_WIDTH: usize = 8;
/// Only so many of the first disagreements are looked into, and as many of the last.
const MAX_SUSPECTED: usize = 4;
/// How many tokens of a line are suspected.
const LONGEST_LINE: usize = 24;

/// How the tokens around an error are laid out.
pub struct Layout<'a> {
    site: &'a ErrorSite<'a>,
    window: Range<usize>,
    /// One for each token of the window.
    places: Vec<Place>,
    /// The tokens that start a line or belong to a pair. No others matter.
    landmarks: Vec<usize>,
    /// Its author may then have seen other columns.
    pub mixes_tabs_and_spaces: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    /// Of the token's line.
    indent: usize,
    starts_line: bool,
}

/// An opener that waits for its closer.
#[derive(Clone, Copy)]
struct Open {
    /// Its index, or for one that the repair adds, that of the token after it.
    index: usize,
    kind: TokenKindId,
    is_typed: bool,
    /// Of the lines that start inside the pair: the first, the last, and the first that is indented
    /// least. A line that starts with a closer does not count.
    first_line: Option<usize>,
    last_line: Option<usize>,
    shallowest_line: Option<usize>,
}

/// Something at which the pairs disagree with the layout.
#[derive(Clone, Copy)]
enum Disagreement {
    /// This opener should have been closed before this token.
    StillOpen { opener: usize, before: usize },
    /// This closer belongs to an opener that is not there.
    Unopened { closer: usize },
    /// A token that the repair adds or deletes is out of place.
    Repair,
}

impl<'a> Layout<'a> {
    /// None if the input has no indented line, or the language no pairs.
    pub fn of(site: &'a ErrorSite<'a>) -> Option<Self> {
        let window = site.at.saturating_sub(LOOK_BACK).max(site.buffer.floor())
            ..site.buffer.len().min(site.at + LOOK_BACK);
        let text = site.span_of(window.clone()).of(site.input);
        if site.vocabulary.pairs.is_empty() || !(text.contains("\n ") || text.contains("\n\t")) {
            return None;
        }
        let mut places = Vec::with_capacity(window.len());
        let mut landmarks = Vec::new();
        let mut indent = 0;
        // The end of the last token that is no line break.
        let mut end = None;
        for (index, token) in window.clone().zip(site.tokens(window.clone())) {
            let start = token.span.start();
            let is_ink = !token.span.of(site.input).trim_start().is_empty();
            let starts_line = is_ink
                && end.is_none_or(|end| {
                    site.input
                        .get(end..start)
                        .is_some_and(|gap| gap.contains('\n'))
                });
            if starts_line {
                indent = columns(indentation(site.input, start));
            }
            if is_ink {
                end = Some(token.span.end());
            }
            if starts_line || site.traits(token.kind).side.is_some() {
                landmarks.push(index);
            }
            places.push(Place {
                indent,
                starts_line,
            });
        }
        Some(Self {
            site,
            window,
            places,
            landmarks,
            mixes_tabs_and_spaces: text.contains("\n\t") && text.contains("\n "),
        })
    }

    /// The work of counting disagreements once.
    pub fn work(&self) -> usize {
        self.landmarks.len()
    }

    fn place(&self, index: usize) -> Place {
        let place = index
            .checked_sub(self.window.start)
            .and_then(|offset| self.places.get(offset));
        place.copied().unwrap_or(Place {
            indent: 0,
            starts_line: true,
        })
    }

    /// How often the pairs disagree with the layout, after a repair or as they are.
    pub fn count_disagreements(&self, repair: Option<&Candidate>) -> usize {
        self.disagreements(repair).len()
    }

    /// The tokens before which an opener or a closer may be missing, or that may be one too many.
    pub fn suspects(&self) -> Vec<usize> {
        let mut found = self.disagreements(None);
        if found.len() > 2 * MAX_SUSPECTED {
            found.drain(MAX_SUSPECTED..found.len() - MAX_SUSPECTED);
        }
        let mut suspects = Vec::new();
        for disagreement in found {
            match disagreement {
                Disagreement::StillOpen { opener, before } => {
                    suspects.extend([before, before.saturating_sub(1)]);
                    suspects.extend(self.line_of(opener));
                }
                Disagreement::Unopened { closer } => {
                    let Place {
                        indent,
                        starts_line,
                    } = self.place(closer);
                    let is_outside =
                        |&earlier: &usize| !starts_line || self.place(earlier).indent <= indent;
                    suspects.push(closer);
                    if let Some(outside) = (self.window.start..closer).rev().find(is_outside) {
                        suspects.extend(self.line_of(outside));
                    }
                }
                Disagreement::Repair => {}
            }
        }
        suspects
    }

    /// The tokens near one on its line, and the first after them, last first.
    fn line_of(&self, index: usize) -> impl Iterator<Item = usize> {
        let earliest = index.saturating_sub(LONGEST_LINE);
        let latest = index + LONGEST_LINE;
        let start = (earliest..=index)
            .rev()
            .find(|&token| self.place(token).starts_line);
        let end = (index + 1..latest).find(|&token| self.place(token).starts_line);
        (start.unwrap_or(earliest)..=end.unwrap_or(latest)).rev()
    }

    fn disagreements(&self, repair: Option<&Candidate>) -> Vec<Disagreement> {
        let mut matcher = Matcher {
            layout: self,
            open: Vec::new(),
            found: Vec::new(),
        };
        let range = repair.map_or(self.window.end..self.window.end, |repair| {
            repair.range.clone()
        });
        let before = self.landmarks.partition_point(|&index| index < range.start);
        let after = self.landmarks.partition_point(|&index| index < range.end);
        for &index in &self.landmarks[..before] {
            matcher.take_landmark(index, false);
        }
        if let Some(repair) = repair {
            matcher.take_repair(repair);
        }
        let follows_repair = repair.is_some_and(|repair| !repair.tokens.is_empty());
        for &index in &self.landmarks[after..] {
            matcher.take_landmark(index, follows_repair && index == range.end);
        }
        while let Some(open) = matcher.pop() {
            matcher.check_lines(open, self.place(open.index).indent);
        }
        matcher.found
    }
}

/// Matches openers with closers, and notes where they disagree with the layout.
struct Matcher<'a> {
    layout: &'a Layout<'a>,
    open: Vec<Open>,
    found: Vec<Disagreement>,
}

impl Matcher<'_> {
    fn take_landmark(&mut self, index: usize, follows_repair: bool) {
        let site = self.layout.site;
        // A separator on a line of its own has lost the closer before it.
        let is_lone_separator =
            site.role(index) == Some(Role::Separator) && self.layout.place(index).starts_line;
        if is_lone_separator
            && !follows_repair
            && let Some(open) = self.open.last()
        {
            self.found.push(Disagreement::StillOpen {
                opener: open.index,
                before: index,
            });
        }
        let is_typed = !site.span(index).is_empty();
        self.take(index, site.kind_at(index), is_typed);
    }

    fn take_repair(&mut self, repair: &Candidate) {
        let layout = self.layout;
        let site = layout.site;
        let mut index = repair.range.start;
        for token in &repair.tokens {
            // A token that replaces another has that one's place.
            let has_place = !token.span.is_empty() && index < repair.range.end;
            if token.origin == TokenOrigin::Typed || has_place {
                self.take(index, token.kind, true);
                index += 1;
            } else if site.traits(token.kind).side.is_some() {
                self.take(index, token.kind, false);
            }
        }
        // A closer that ends an indented block is not one too many.
        let ends_block = |deleted: usize| {
            deleted > 0
                && site.side(deleted) == Some(PairEnd::Closer)
                && layout.place(deleted - 1).indent > layout.place(deleted).indent
        };
        if repair.tokens.is_empty() && repair.range.clone().any(ends_block) {
            self.found.push(Disagreement::Repair);
        }
    }

    fn take(&mut self, index: usize, kind: TokenKindId, is_typed: bool) {
        let side = self.layout.site.traits(kind).side;
        if is_typed && self.layout.place(index).starts_line && side != Some(PairEnd::Closer) {
            self.note_line(index);
        }
        match side {
            Some(PairEnd::Opener) => self.open.push(Open {
                index,
                kind,
                is_typed,
                first_line: None,
                last_line: None,
                shallowest_line: None,
            }),
            Some(PairEnd::Closer) => self.close(index, kind, is_typed),
            None => {}
        }
    }

    fn note_line(&mut self, index: usize) {
        let indent = |token: usize| self.layout.place(token).indent;
        if let Some(open) = self.open.last_mut() {
            open.first_line.get_or_insert(index);
            open.last_line = Some(index);
            if open
                .shallowest_line
                .is_none_or(|line| indent(index) < indent(line))
            {
                open.shallowest_line = Some(index);
            }
        }
    }

    /// The lines inside a pair are inside the pair around it too.
    fn pop(&mut self) -> Option<Open> {
        let open = self.open.pop()?;
        for line in [open.first_line, open.shallowest_line, open.last_line]
            .into_iter()
            .flatten()
        {
            self.note_line(line);
        }
        Some(open)
    }

    fn close(&mut self, closer: usize, kind: TokenKindId, is_typed: bool) {
        let layout = self.layout;
        let Some(open) = self.pop() else {
            if layout.window.start == 0 {
                self.found.push(Disagreement::Unopened { closer });
            }
            return;
        };
        if !is_typed && !open.is_typed {
            return;
        }
        let place = layout.place(closer);
        let starts_line = is_typed && place.starts_line;
        let indent = match (open.is_typed, starts_line) {
            (true, _) => layout.place(open.index).indent,
            (false, true) => place.indent,
            (false, false) => layout.place(open.index.saturating_sub(1)).indent,
        };
        // A pair on one line may start that line.
        if open.is_typed || starts_line {
            self.check_lines(open, indent);
        }

        let still_open = Disagreement::StillOpen {
            opener: open.index,
            before: closer,
        };
        let ends_line = layout
            .place(open.index + usize::from(open.is_typed))
            .starts_line;
        if !layout.site.vocabulary.is_pair(open.kind, kind) {
            self.found
                .extend([still_open, Disagreement::Unopened { closer }]);
        } else if !is_typed {
            if !layout.may_close_before(closer, indent, ends_line) {
                self.found.push(Disagreement::Repair);
            }
        } else if !open.is_typed {
            if !layout.may_open_before(open, closer, indent) {
                self.found.push(Disagreement::Repair);
            }
        } else if starts_line && place.indent < indent {
            self.found.push(still_open);
        } else if starts_line && place.indent > indent
            || (!starts_line && ends_line && layout.site.side(closer - 1) != Some(PairEnd::Closer))
        {
            self.found.push(Disagreement::Unopened { closer });
        }
    }

    /// The lines inside a pair are deeper than its own, unless its author does not indent them.
    fn check_lines(&mut self, open: Open, indent: usize) {
        let layout = self.layout;
        let (Some(first), Some(shallowest)) = (open.first_line, open.shallowest_line) else {
            return;
        };
        let is_flat =
            open.is_typed && first == open.index + 1 && layout.place(first).indent == indent;
        let least = indent + usize::from(!is_flat);
        if layout.place(shallowest).indent < least {
            let is_too_shallow = |&token: &usize| {
                layout.place(token).starts_line
                    && layout.place(token).indent < least
                    && layout.site.side(token) != Some(PairEnd::Closer)
            };
            let before = (first..shallowest)
                .find(is_too_shallow)
                .unwrap_or(shallowest);
            self.found.push(Disagreement::StillOpen {
                opener: open.index,
                before,
            });
        }
    }
}

impl Layout<'_> {
    /// Whether a pair on a line of this indentation can end before a token. One whose opener
    /// `ends_line` cannot end in the middle of a line.
    fn may_close_before(&self, index: usize, indent: usize, ends_line: bool) -> bool {
        let is_separator = |token: &usize| self.site.role(*token) == Some(Role::Separator);
        let next = (index..)
            .find(|token| !is_separator(token))
            .unwrap_or(index);
        let place = self.place(next);
        if place.starts_line {
            place.indent <= indent
        } else {
            !ends_line || self.site.side(next) == Some(PairEnd::Closer)
        }
    }

    /// Whether an opener that is added fits its closer. If that starts a line, the opener ends the
    /// line before a block.
    fn may_open_before(&self, open: Open, closer: usize, indent: usize) -> bool {
        let is_before_opener = self.site.side(open.index) == Some(PairEnd::Opener);
        if !self.place(closer).starts_line {
            let hugs_closer = self.site.side(closer - 1) == Some(PairEnd::Closer);
            return open
                .last_line
                .is_none_or(|last| last == open.index || (is_before_opener && hugs_closer));
        }
        let is_outermost = open.index == 0 || self.place(open.index - 1).indent <= indent;
        is_outermost && self.place(open.index).starts_line
    }
}

/// The white space at the start of the line that an offset is in.
pub fn indentation(text: &str, offset: usize) -> &str {
    let line = &text[text[..offset].rfind('\n').map_or(0, |end| end + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t', '\u{A0}']).len()]
}

fn columns(indentation: &str) -> usize {
    let after = |column: usize, c: char| {
        if c == '\t' {
            (column + 1).next_multiple_of(TAB_WIDTH)
        } else {
            column + 1
        }
    };
    indentation.chars().fold(0, after)
}

/// Whether a repair adds or removes an opener or a closer. That of a string only brings to light
/// those that were typed.
pub fn changes_pairs(site: &ErrorSite, repair: &Candidate) -> bool {
    let is_string =
        |token: &Token| token.origin == TokenOrigin::Supplied && site.traits(token.kind).is_content;
    if repair.suggestion.is_some()
        && (repair.tokens.iter().any(is_string) || repair.tokens.is_empty())
    {
        return false;
    }
    let is_paired = |token: &Token| site.traits(token.kind).side.is_some();
    let kinds = |token: Token| token.kind;
    let old = site
        .tokens(repair.range.clone())
        .filter(is_paired)
        .map(kinds);
    !old.eq(repair.tokens.iter().copied().filter(is_paired).map(kinds))
}
