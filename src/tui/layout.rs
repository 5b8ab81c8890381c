//! Decides which panes are shown, and divides the screen among them.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Constraint, Layout, Rect};

use super::side::Side;
use crate::analysis::TreeKind;
use crate::setup::GrammarView;
use crate::stepping::Phase;

/// On a smaller screen, only the focused pane is shown.
const MIN_WIDTH: u16 = 30;
const MIN_HEIGHT: u16 = 12;
/// From this width on, Grammar, the tree and Result stand side by side.
const WIDE_SCREEN: u16 = 150;
/// Enough for Grammar, Stack and an AST side by side.
const ROOM_FOR_STACK: u16 = 100;
const ROOM_FOR_TWO: u16 = 70;
const ROOM_FOR_TWO_AND_GRAMMAR: u16 = 100;
/// With fewer rows, the tokens may do without their kinds.
const LOW_SCREEN: u16 = 20;
const LOW_SCREEN_WHILE_STEPPING: u16 = 28;
/// Enough for the Grammar pane's tabs.
const MIN_GRAMMAR_WIDTH: usize = 48;
/// An input of more lines stands beside the tree, and has line numbers.
pub const FEW_LINES: usize = 3;
/// What a pane beside such an input needs.
const MIN_COLUMN_WIDTH: u16 = 36;
/// The rows of a pane's border.
const BORDER: u16 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneId {
    Input,
    Tokens,
    Tree(Side),
    Result(Side),
    Grammar,
    Stack,
    /// A lesson's note. It stands above the others.
    Note,
}

impl PaneId {
    /// The side whose analysis the pane shows.
    pub fn side(self) -> Side {
        match self {
            Self::Tree(side) | Self::Result(side) => side,
            _ => Side::First,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Normal,
    /// Two sides are shown, and this one is on the left.
    Comparing(Side),
    Stepping(Phase),
}

/// Which of the optional panes are shown.
#[derive(Clone, Copy, Debug)]
pub struct Arrangement {
    pub mode: Mode,
    /// What the Grammar pane shows, if it is shown.
    pub grammar: Option<GrammarView>,
    pub has_note: bool,
    pub tree: TreeKind,
}

/// How much room the content of the panes would like, without their borders.
#[derive(Clone, Copy)]
pub struct ContentSizes<'a> {
    pub input_rows: usize,
    /// The kinds of the tokens are binding powers, which are the point of showing them.
    pub needs_token_kinds: bool,
    pub grammar_columns: usize,
    pub note_rows: usize,
    pub tree_rows: usize,
    /// For a pane of some width.
    pub result_rows: &'a dyn Fn(u16) -> usize,
}

type Areas = Vec<(PaneId, Rect)>;

const TREE: PaneId = PaneId::Tree(Side::First);
const RESULT: PaneId = PaneId::Result(Side::First);

/// Whether two trees can stand side by side in a width, beside the Grammar pane if that is shown.
pub fn has_room_for_two(width: u16, has_grammar: bool) -> bool {
    width
        >= if has_grammar {
            ROOM_FOR_TWO_AND_GRAMMAR
        } else {
            ROOM_FOR_TWO
        }
}

impl Arrangement {
    /// The panes that are shown, in the order of Tab.
    pub fn panes(self) -> Vec<PaneId> {
        let grammar = self.grammar.map(|_| PaneId::Grammar);
        let note = self.has_note.then_some(PaneId::Note);
        let others = match self.mode {
            Mode::Normal => vec![Some(TREE), Some(RESULT), grammar, note],
            Mode::Comparing(_) => {
                let second_tree = Some(PaneId::Tree(Side::Second));
                let second_result = Some(PaneId::Result(Side::Second));
                vec![
                    Some(TREE),
                    Some(RESULT),
                    grammar,
                    second_tree,
                    second_result,
                    note,
                ]
            }
            // Stepping gives Result the focus, and from there Tab must lead to Input.
            Mode::Stepping(phase) => {
                let tree = (phase != Phase::Lexing).then_some(TREE);
                let stack = self.has_stack().then_some(PaneId::Stack);
                vec![tree, grammar, stack, note, Some(RESULT)]
            }
        };
        [PaneId::Input, PaneId::Tokens]
            .into_iter()
            .chain(others.into_iter().flatten())
            .collect()
    }

    /// The area of each pane. None if there is room for only one.
    pub fn areas(self, area: Rect, sizes: ContentSizes) -> Option<Areas> {
        if area.width < MIN_WIDTH || area.height < MIN_HEIGHT {
            return None;
        }
        let note_height = if self.has_note {
            height_for(sizes.note_rows).min(area.height / 3)
        } else {
            0
        };
        let [note, area] = Layout::vertical([Length(note_height), Fill(1)]).areas(area);
        let mut areas = if sizes.input_rows > FEW_LINES
            && area.width >= MIN_COLUMN_WIDTH * self.columns_with_long_input()
        {
            self.with_input_beside(area, sizes)
        } else {
            self.with_input_on_top(area, sizes)
        };
        areas.extend(self.has_note.then_some((PaneId::Note, note)));
        Some(areas)
    }

    fn is_stepping(self) -> bool {
        matches!(self.mode, Mode::Stepping(_))
    }

    fn shows_grid(self) -> bool {
        self.grammar.is_some_and(|view| !view.grids().is_empty())
    }

    /// A derivation and a table-driven run say what is still to come in their own way.
    fn has_stack(self) -> bool {
        self.mode == Mode::Stepping(Phase::Parsing) && !self.shows_grid()
    }

    /// Whether Stack stands between Grammar and the tree, and not beside Input and Tokens.
    fn has_room_for_stack(self, area: Rect) -> bool {
        area.width
            >= if self.tree == TreeKind::Ast {
                ROOM_FOR_STACK
            } else {
                WIDE_SCREEN
            }
    }

    /// On a low screen the tokens do without their kinds, so that the trees keep some room.
    fn tokens_height(self, area: Rect, sizes: ContentSizes) -> u16 {
        let is_crowded = area.height < LOW_SCREEN
            && (self.grammar.is_some() || matches!(self.mode, Mode::Comparing(_)));
        BORDER
            + if is_crowded && !sizes.needs_token_kinds {
                1
            } else {
                2
            }
    }

    /// The height of Result where it lies under `area`'s other panes. It takes the rows that the tree
    /// does not need, unless the Grammar pane is above it too.
    fn result_height(
        self,
        area: Rect,
        width: u16,
        sizes: ContentSizes,
        is_under_grammar: bool,
    ) -> u16 {
        let wanted = height_for((sizes.result_rows)(width));
        let share = match self.mode {
            Mode::Stepping(_) if self.shows_grid() => {
                return wanted.min((area.height / 4).max(BORDER + 1));
            }
            Mode::Stepping(_) => return wanted.min((area.height * 2 / 5).max(BORDER + 2)),
            _ if is_under_grammar => return wanted.min((area.height / 5 * 2).max(BORDER + 2)),
            _ => (area.height / 2).max(BORDER + 2),
        };
        let spare = area.height.saturating_sub(height_for(sizes.tree_rows));
        // A tree that fits with a small Result is worth that.
        wanted.min(if spare > BORDER + 2 { spare } else { share })
    }

    /// While stepping, Grammar and Stack go above and below the others.
    fn columns_with_long_input(self) -> u16 {
        let trees = if matches!(self.mode, Mode::Comparing(_)) {
            2
        } else {
            1
        };
        1 + trees + u16::from(self.grammar.is_some() && !self.is_stepping())
    }

    fn with_input_beside(self, area: Rect, sizes: ContentSizes) -> Areas {
        let tokens_height = if self.is_stepping() && area.height < LOW_SCREEN_WHILE_STEPPING {
            BORDER + 1
        } else {
            self.tokens_height(area, sizes)
        };
        let [tokens, body] = Layout::vertical([Length(tokens_height), Fill(1)]).areas(area);
        let mut areas = vec![(PaneId::Tokens, tokens)];
        let input = (PaneId::Input, Fill(1));
        if let Mode::Comparing(_) = self.mode {
            let [left, right] =
                Layout::horizontal([Fill(1), Fill(self.columns_with_long_input() - 1)]).areas(body);
            return [
                areas,
                vec![(PaneId::Input, left)],
                self.body_areas(right, sizes),
            ]
            .concat();
        }
        let result_height = self
            .result_height(body, body.width, sizes, true)
            .min((body.height / 4).max(BORDER + if self.is_stepping() { 2 } else { 6 }));
        let [upper, result] = Layout::vertical([Fill(1), Length(result_height)]).areas(body);
        areas.push((RESULT, result));
        let shown = self.panes();
        let those_shown = |panes: &[(PaneId, Constraint)]| -> Vec<(PaneId, Constraint)> {
            panes
                .iter()
                .copied()
                .filter(|(id, _)| shown.contains(id))
                .collect()
        };
        let (grammar, stack, tree) = (
            (PaneId::Grammar, Fill(1)),
            (PaneId::Stack, Fill(1)),
            (TREE, Fill(1)),
        );
        let columns = match self.mode {
            Mode::Stepping(_) if area.width < WIDE_SCREEN => vec![
                those_shown(&[(PaneId::Input, Fill(2)), stack]),
                those_shown(&[grammar, tree]),
            ],
            _ => vec![
                vec![input],
                those_shown(&[(PaneId::Grammar, Fill(2)), stack]),
                those_shown(&[tree]),
            ],
        };
        let columns: Vec<_> = columns
            .into_iter()
            .filter(|panes| !panes.is_empty())
            .collect();
        let parts = Layout::horizontal(columns.iter().map(|_| Fill(1))).split(upper);
        areas.extend(
            parts
                .iter()
                .zip(&columns)
                .flat_map(|(&part, panes)| column(part, panes)),
        );
        areas
    }

    fn with_input_on_top(self, area: Rect, sizes: ContentSizes) -> Areas {
        let max_input_rows = area.height / if self.grammar.is_some() { 8 } else { 4 };
        let input_height = height_for(sizes.input_rows.min(max_input_rows.into()).max(1));
        let [top, body] = Layout::vertical([
            Length(input_height + self.tokens_height(area, sizes)),
            Fill(1),
        ])
        .areas(area);
        let has_stack_on_top = self.has_stack() && !self.has_room_for_stack(area);
        let stack_width = if has_stack_on_top {
            area.width / 20 * 9
        } else {
            0
        };
        let [texts, stack] = Layout::horizontal([Fill(1), Length(stack_width)]).areas(top);
        let mut areas = column(
            texts,
            &[
                (PaneId::Input, Length(input_height)),
                (PaneId::Tokens, Fill(1)),
            ],
        );
        areas.extend(has_stack_on_top.then_some((PaneId::Stack, stack)));
        areas.extend(self.body_areas(body, sizes));
        areas
    }

    /// The areas of the panes besides Input and Tokens.
    fn body_areas(self, body: Rect, sizes: ContentSizes) -> Areas {
        // The Grammar pane takes what its rules need, up to a share of the screen.
        let grammar = |percent: usize| {
            let wanted = MIN_GRAMMAR_WIDTH.max(sizes.grammar_columns + 4);
            let allowed = usize::from(body.width) * percent / 100;
            (PaneId::Grammar, Length(wanted.min(allowed) as u16))
        };
        let tree = (TREE, Fill(1));
        let result = (RESULT, Fill(1));
        let over_result = |panes: &[(PaneId, Constraint)]| {
            let result_height = self.result_height(body, body.width, sizes, true);
            let [upper, lower] = Layout::vertical([Fill(1), Length(result_height)]).areas(body);
            [row(upper, panes), vec![(RESULT, lower)]].concat()
        };
        match (self.mode, self.grammar) {
            (Mode::Stepping(Phase::Lexing), None) => row(body, &[result]),
            (Mode::Stepping(Phase::Lexing), Some(_)) => row(body, &[grammar(50), result]),
            (Mode::Stepping(_), None) => over_result(&[tree]),
            (Mode::Stepping(_), Some(_)) if self.shows_grid() => {
                over_result(&[(PaneId::Grammar, Fill(62)), (TREE, Fill(38))])
            }
            (Mode::Stepping(_), Some(_)) if self.has_stack() && self.has_room_for_stack(body) => {
                let stack = (PaneId::Stack, Length((body.width * 3 / 10).min(44)));
                over_result(&[grammar(45), stack, tree])
            }
            (Mode::Stepping(_), Some(_)) => over_result(&[
                grammar(if body.width < ROOM_FOR_STACK { 55 } else { 45 }),
                tree,
            ]),
            (Mode::Comparing(left), view) => {
                let (_, grammar_width) = grammar(if body.width < WIDE_SCREEN { 44 } else { 36 });
                let [rules, sides] =
                    Layout::horizontal([view.map_or(Length(0), |_| grammar_width), Fill(1)])
                        .areas(body);
                let result_height = self.result_height(sides, sides.width / 2, sizes, false);
                let [upper, lower] =
                    Layout::vertical([Fill(1), Length(result_height)]).areas(sides);
                let order = [left, left.other()];
                let mut areas = row(upper, &order.map(|side| (PaneId::Tree(side), Fill(1))));
                areas.extend(row(
                    lower,
                    &order.map(|side| (PaneId::Result(side), Fill(1))),
                ));
                areas.extend(view.map(|_| (PaneId::Grammar, rules)));
                areas
            }
            (Mode::Normal, None) => row(body, &[(TREE, Fill(44)), (RESULT, Fill(56))]),
            (Mode::Normal, Some(_)) if body.width >= WIDE_SCREEN => {
                row(body, &[grammar(45), tree, result])
            }
            (Mode::Normal, Some(GrammarView::Rules | GrammarView::Cost)) => {
                over_result(&[grammar(62), tree])
            }
            // The other views are long, so they get the whole height.
            (Mode::Normal, Some(_)) => {
                let [left, right] = Layout::horizontal([Fill(62), Fill(38)]).areas(body);
                let result_height = self.result_height(right, right.width, sizes, false);
                [
                    vec![(PaneId::Grammar, left)],
                    column(right, &[tree, (RESULT, Length(result_height))]),
                ]
                .concat()
            }
        }
    }
}

/// The height of a pane with so many rows inside.
fn height_for(rows: usize) -> u16 {
    u16::try_from(rows)
        .unwrap_or(u16::MAX)
        .saturating_add(BORDER)
}

fn row(area: Rect, panes: &[(PaneId, Constraint)]) -> Areas {
    split(
        Layout::horizontal(panes.iter().map(|&(_, width)| width)),
        area,
        panes,
    )
}

fn column(area: Rect, panes: &[(PaneId, Constraint)]) -> Areas {
    split(
        Layout::vertical(panes.iter().map(|&(_, height)| height)),
        area,
        panes,
    )
}

fn split(layout: Layout, area: Rect, panes: &[(PaneId, Constraint)]) -> Areas {
    panes
        .iter()
        .map(|&(id, _)| id)
        .zip(layout.split(area).iter().copied())
        .collect()
}
