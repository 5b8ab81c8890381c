//! Shares the screen among the panes.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

/// Below this size, only the focused pane is shown.
const SMALLEST: (u16, u16) = (30, 12);
/// From this width on, the Result pane stands beside the others.
const WIDE: u16 = 150;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Input,
    Tokens,
    Tree,
    Result,
    Grammar,
    Stack,
    SecondTree,
    SecondResult,
    /// A lesson's note. It stands above the others.
    Note,
}

impl Pane {
    pub fn title(self) -> &'static str {
        match self {
            Self::Input => "Input",
            Self::Tokens => "Tokens",
            Self::Tree | Self::SecondTree => "AST",
            Self::Result | Self::SecondResult => "Result",
            Self::Grammar => "Grammar",
            Self::Stack => "Stack",
            Self::Note => "Note",
        }
    }
}

/// What the layout depends on.
#[derive(Clone, Copy, Debug)]
pub struct Needs {
    pub input_lines: usize,
    /// The Grammar pane is shown.
    pub grammar: bool,
    /// It holds long text, and is given the whole height.
    pub tall_grammar: bool,
    pub stepping: bool,
    pub second: bool,
    /// The lines of a lesson's note, if one is open.
    pub note_rows: Option<usize>,
    /// The rows that Result would like, where it lies under the others.
    pub result_rows: usize,
}

impl Needs {
    /// The panes in the order of Tab.
    pub fn panes(self) -> Vec<Pane> {
        let second = self.second && !self.stepping;
        let extras = [
            (self.grammar, Pane::Grammar),
            (self.stepping, Pane::Stack),
            (second, Pane::SecondTree),
            (second, Pane::SecondResult),
            (self.note_rows.is_some(), Pane::Note),
        ];
        let extras = extras.into_iter().filter(|(is_shown, _)| *is_shown).map(|(_, pane)| pane);
        [Pane::Input, Pane::Tokens, Pane::Tree, Pane::Result].into_iter().chain(extras).collect()
    }

    /// The area of each pane. A `zoomed` focus has them all.
    pub fn arrange(self, area: Rect, focus: Pane, zoomed: bool) -> Vec<(Pane, Rect)> {
        if zoomed || area.width < SMALLEST.0 || area.height < SMALLEST.1 {
            return vec![(focus, area)];
        }
        let note_rows = self.note_rows.map_or(0, |rows| (rows + 2).min(usize::from(area.height / 3)) as u16);
        let [note, area] = Layout::vertical([Length(note_rows), Fill(1)]).areas(area);
        let input_rows =
            self.input_lines.clamp(1, usize::from(area.height / if self.grammar { 8 } else { 4 }).max(1))
                as u16;
        let token_rows = if area.height >= 40 && self.input_lines > 1 { 5 } else { 2 };
        let [input, tokens, body] =
            Layout::vertical([Length(input_rows + 2), Length(token_rows + 2), Fill(1)]).areas(area);
        let result_rows = (self.result_rows + 2).clamp(5, usize::from(body.height / 2).max(5)) as u16;
        let [upper, lower] = Layout::vertical([Fill(1), Length(result_rows)]).areas(body);

        let mut areas = vec![(Pane::Input, input), (Pane::Tokens, tokens)];
        areas.extend(self.note_rows.map(|_| (Pane::Note, note)));
        let mut row = |area: Rect, shares: &[(Pane, u16)]| {
            let parts = Layout::horizontal(shares.iter().map(|&(_, share)| Fill(share))).split(area);
            areas.extend(shares.iter().zip(parts.iter()).map(|(&(pane, _), &part)| (pane, part)));
        };
        match (self.stepping, self.second, self.grammar) {
            (true, ..) => {
                row(
                    upper,
                    &[(Pane::Grammar, 52), (Pane::Stack, 23), (Pane::Tree, 25)][usize::from(!self.grammar)..],
                );
                row(lower, &[(Pane::Result, 1)]);
            }
            (_, true, _) => {
                row(
                    upper,
                    &[(Pane::Grammar, 2), (Pane::Tree, 1), (Pane::SecondTree, 1)]
                        [usize::from(!self.grammar)..],
                );
                row(lower, &[(Pane::Result, 1), (Pane::SecondResult, 1)]);
            }
            (.., true) if area.width >= WIDE => {
                row(body, &[(Pane::Grammar, 4), (Pane::Tree, 3), (Pane::Result, 3)])
            }
            (.., true) if self.tall_grammar => {
                let [left, right] = Layout::horizontal([Fill(62), Fill(38)]).areas(body);
                let [tree, result] = Layout::vertical([Fill(1), Fill(1)]).areas(right);
                areas.extend([(Pane::Grammar, left), (Pane::Tree, tree), (Pane::Result, result)]);
            }
            (.., true) => {
                row(upper, &[(Pane::Grammar, 62), (Pane::Tree, 38)]);
                row(lower, &[(Pane::Result, 1)]);
            }
            _ => row(body, &[(Pane::Tree, 44), (Pane::Result, 56)]),
        }
        areas
    }
}

/// An area of at most this size in the middle of the screen.
pub fn centred(screen: Rect, width: usize, height: usize) -> Rect {
    let (width, height) = (width.min(screen.width.into()) as u16, height.min(screen.height.into()) as u16);
    Rect::new(screen.x + (screen.width - width) / 2, screen.y + (screen.height - height) / 3, width, height)
}
