//! FIRST and FOLLOW of the rules, written for people. Terminals are in the order in which the
//! grammar first has them, and `ε` and `$` come last, as in a textbook.

use crate::derivation::terminal_line;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{RuleId, TerminalId};
use crate::language::Language;
use crate::limits;
use crate::source::Span;
use crate::text::words::grouped;
use crate::text::{CellPlace, Grid, Highlight, Line, width};

/// A set lists this many terminals on a page, and counts the rest.
const LONGEST_ROW: usize = 60;

/// A terminal, or `None` for the end of the input, which is written `$`.
pub type Lookahead = Option<TerminalId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetKind {
    First,
    Follow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub set: SetKind,
    pub rule: RuleId,
    /// None is `ε` in FIRST, and `$` in FOLLOW.
    pub terminal: Option<TerminalId>,
}

impl SetKind {
    pub const BOTH: [Self; 2] = [Self::First, Self::Follow];

    pub fn name(self) -> &'static str {
        match self {
            Self::First => "FIRST",
            Self::Follow => "FOLLOW",
        }
    }

    pub fn members(self, language: &Language, rule: RuleId) -> Vec<Member> {
        let body = language.grammar.rules[rule].body;
        let mut terminals: Vec<Option<TerminalId>> = match self {
            Self::First => {
                let empty = language.shortest.is_nullable(body).then_some(None);
                language.sets.first(body).map(Some).chain(empty).collect()
            }
            Self::Follow => language.sets.follow(body).collect(),
        };
        terminals.sort_by_key(Option::is_none);
        let member = |terminal| Member {
            set: self,
            rule,
            terminal,
        };
        terminals.into_iter().map(member).collect()
    }
}

impl Member {
    pub fn line(self, language: &Language) -> Line {
        match (self.set, self.terminal) {
            (SetKind::First, None) => Line::plain("ε"),
            (_, terminal) => terminal_line(terminal.map(|id| &language.grammar.terminals[id])),
        }
    }
}

/// The members of both sets of each rule, unless they are too many to write out.
pub fn all_members(language: &Language) -> Result<Vec<[Vec<Member>; 2]>, Box<Diagnostic>> {
    let mut sets = Vec::new();
    let mut count = 0;
    for rule in language.grammar.rules.ids() {
        let both = SetKind::BOTH.map(|set| set.members(language, rule));
        count += both[0].len() + both[1].len();
        if count > limits::SET_MEMBERS {
            let message = format!(
                "FIRST and FOLLOW are over the limit of {} members in all",
                grouped(limits::SET_MEMBERS)
            );
            return Err(Diagnostic::error(Code::Limit, Span::at(0), message).into());
        }
        sets.push(both);
    }
    Ok(sets)
}

pub fn sets_grid(language: &Language) -> Result<Grid, Box<Diagnostic>> {
    let rules = language.grammar.rules.iter();
    let rows = rules.zip(all_members(language)?).map(|(rule, sets)| {
        let cells = sets
            .map(|members| Line::joined(members.iter().map(|member| member.line(language)), " "));
        std::iter::once(Line::of(Highlight::Rule, &rule.name))
            .chain(cells)
            .collect()
    });
    Ok(Grid::new(["", "FIRST", "FOLLOW"].map(Line::plain), rows))
}

/// The sets on a page, side by side, and where each member stands.
#[derive(Debug, Default)]
pub struct SetsPage {
    pub lines: Vec<Line>,
    /// All of FIRST, and then all of FOLLOW.
    pub members: Vec<Member>,
    pub places: Vec<CellPlace>,
}

impl SetsPage {
    pub fn of(language: &Language, columns: usize) -> Self {
        let rules = &language.grammar.rules;
        let widest_name = rules
            .iter()
            .map(|rule| width(&rule.name))
            .max()
            .unwrap_or(0);
        let margin = widest_name.min(columns / 4) + 2;
        let cells_of = |set: SetKind, room| -> Vec<Self> {
            rules
                .ids()
                .map(|rule| Self::cell(language, set.members(language, rule), room))
                .collect()
        };
        let first = cells_of(
            SetKind::First,
            (columns.saturating_sub(margin) / 2).saturating_sub(2),
        );
        let widest_first = first
            .iter()
            .flat_map(|cell| &cell.lines)
            .map(Line::width)
            .max();
        let middle = margin + widest_first.unwrap_or(0).max(width("FIRST")) + 3;
        let follow = cells_of(SetKind::Follow, columns.saturating_sub(middle));

        let heading = Line::default()
            .padded(margin)
            .with(Highlight::Strong, "FIRST");
        let mut page = Self::default();
        page.lines
            .push(heading.padded(middle).with(Highlight::Strong, "FOLLOW"));
        let mut tops = Vec::new();
        for (rule, (one, other)) in rules.iter().zip(first.iter().zip(&follow)) {
            tops.push(page.lines.len());
            page.lines
                .push(Line::of(Highlight::Rule, &rule.name).clipped(margin - 1));
            page.lines
                .extend((1..one.lines.len().max(other.lines.len())).map(|_| Line::default()));
        }
        for (cells, left) in [(first, margin), (follow, middle)] {
            cells
                .into_iter()
                .zip(&tops)
                .for_each(|(cell, &top)| page.put(cell, top, left));
        }
        page
    }

    /// Puts another page in this one, to the right of all that its lines have.
    fn put(&mut self, other: Self, top: usize, left: usize) {
        for (own, line) in self.lines[top..].iter_mut().zip(other.lines) {
            *own = std::mem::take(own).padded(left).then(line);
        }
        self.members.extend(other.members);
        self.places.extend(
            other
                .places
                .into_iter()
                .map(|CellPlace { line, columns }| CellPlace {
                    line: top + line,
                    columns: left + columns.start..left + columns.end,
                }),
        );
    }

    /// One set, wrapped to a width.
    fn cell(language: &Language, mut members: Vec<Member>, room: usize) -> Self {
        let left_out = members.len().saturating_sub(LONGEST_ROW);
        members.truncate(LONGEST_ROW);
        let more =
            (left_out > 0).then(|| Line::of(Highlight::Faint, format!("and {left_out} more")));
        let mut cell = Self::default();
        let mut line = Line::default();
        for word in members
            .iter()
            .map(|member| member.line(language))
            .chain(more)
        {
            let word = word.clipped(room.max(1));
            if !line.is_empty() && line.width() + 1 + word.width() > room {
                cell.lines.push(std::mem::take(&mut line));
            }
            let start = if line.is_empty() { 0 } else { line.width() + 1 };
            cell.places.push(CellPlace {
                line: cell.lines.len(),
                columns: start..start + word.width(),
            });
            line = line.padded(start).then(word);
        }
        cell.lines.push(line);
        cell.places.truncate(members.len());
        Self { members, ..cell }
    }
}
