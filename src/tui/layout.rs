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
/// Enough for the Grammar pane's tabs.
const MIN_GRAMMAR_WIDTH: usize = 48;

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
#[derive(Clone, Copy, Debug)]
pub struct ContentSizes {
    pub input_rows: usize,
    pub grammar_columns: usize,
    pub note_rows: usize,
    /// Counts only where Result lies under the other panes.
    pub result_rows: usize,
}

const TREE: PaneId = PaneId::Tree(Side::First);
const RESULT: PaneId = PaneId::Result(Side::First);

/// Whether two trees can stand side by side in a width, beside the Grammar pane if that is shown.
pub fn has_room_for_two(width: u16, has_grammar: bool) -> bool {
    width >= if has_grammar { 100 } else { 70 }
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
    pub fn areas(self, area: Rect, sizes: ContentSizes) -> Option<Vec<(PaneId, Rect)>> {
        if area.width < MIN_WIDTH || area.height < MIN_HEIGHT {
            return None;
        }
        let note_height = if self.has_note {
            (sizes.note_rows + 2).min(usize::from(area.height / 3)) as u16
        } else {
            0
        };
        let [note, area] = Layout::vertical([Length(note_height), Fill(1)]).areas(area);

        let has_grammar = self.grammar.is_some();
        let max_input_rows = area.height / if has_grammar { 8 } else { 4 };
        let input_rows = sizes.input_rows.min(max_input_rows.into()).max(1) as u16;
        // On a low screen the tokens do without their kinds, so that the trees keep some room.
        let is_crowded =
            area.height < 20 && (has_grammar || matches!(self.mode, Mode::Comparing(_)));
        let token_rows = if is_crowded {
            1
        } else if area.height >= 40 && sizes.input_rows > 1 {
            5
        } else {
            2
        };
        let [top, body] =
            Layout::vertical([Length(input_rows + token_rows + 4), Fill(1)]).areas(area);
        let has_stack_on_top = self.has_stack() && !self.has_room_for_stack(area);
        let stack_width = if has_stack_on_top {
            area.width / 20 * 9
        } else {
            0
        };
        let [texts, stack] = Layout::horizontal([Fill(1), Length(stack_width)]).areas(top);
        let [input, tokens] = Layout::vertical([Length(input_rows + 2), Fill(1)]).areas(texts);

        let has_grid = self.grammar.is_some_and(|view| !view.grids().is_empty());
        let max_result_height = if matches!(self.mode, Mode::Stepping(_)) && has_grid {
            (body.height / 4).max(3)
        } else if matches!(self.mode, Mode::Stepping(_)) {
            (body.height * 2 / 5).max(4)
        } else if is_crowded {
            4
        } else if matches!(self.mode, Mode::Comparing(_)) {
            body.height.div_ceil(2).max(5)
        } else {
            (body.height / 5 * 2 + 1).max(5)
        };
        let result_height = (sizes.result_rows + 2).min(max_result_height.into()) as u16;

        let mut areas = vec![(PaneId::Input, input), (PaneId::Tokens, tokens)];
        if has_stack_on_top {
            areas.push((PaneId::Stack, stack));
        }
        if self.has_note {
            areas.push((PaneId::Note, note));
        }
        areas.extend(self.body_areas(body, sizes.grammar_columns, result_height));
        Some(areas)
    }

    /// A derivation and a table-driven run say what is still to come in their own way.
    fn has_stack(self) -> bool {
        self.mode == Mode::Stepping(Phase::Parsing)
            && self.grammar.is_none_or(|view| view.grids().is_empty())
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

    /// The areas of the panes under Input and Tokens.
    fn body_areas(
        self,
        body: Rect,
        grammar_columns: usize,
        result_height: u16,
    ) -> Vec<(PaneId, Rect)> {
        let [upper, lower] = Layout::vertical([Fill(1), Length(result_height)]).areas(body);
        // The Grammar pane takes what its rules need, up to a share of the screen.
        let grammar = |percent: usize| {
            let wanted = MIN_GRAMMAR_WIDTH.max(grammar_columns + 4);
            let allowed = usize::from(body.width) * percent / 100;
            (PaneId::Grammar, Length(wanted.min(allowed) as u16))
        };
        let tree = (TREE, Fill(1));
        let result = (RESULT, Fill(1));
        match (self.mode, self.grammar) {
            (Mode::Stepping(Phase::Lexing), None) => row(body, &[result]),
            (Mode::Stepping(Phase::Lexing), Some(_)) => row(body, &[grammar(50), result]),
            (Mode::Stepping(_), view) => {
                let top = match view {
                    None => row(upper, &[tree]),
                    Some(view) if !view.grids().is_empty() => {
                        row(upper, &[(PaneId::Grammar, Fill(62)), (TREE, Fill(38))])
                    }
                    Some(_) if self.has_stack() && self.has_room_for_stack(body) => {
                        let stack = (PaneId::Stack, Length((body.width * 3 / 10).min(44)));
                        row(upper, &[grammar(45), stack, tree])
                    }
                    Some(_) => row(
                        upper,
                        &[
                            grammar(if body.width < ROOM_FOR_STACK { 55 } else { 45 }),
                            tree,
                        ],
                    ),
                };
                [top, row(lower, &[result])].concat()
            }
            (Mode::Comparing(left), view) => {
                let (_, grammar_width) = grammar(if body.width < WIDE_SCREEN { 44 } else { 36 });
                let [rules, sides] =
                    Layout::horizontal([view.map_or(Length(0), |_| grammar_width), Fill(1)])
                        .areas(body);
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
                [row(upper, &[grammar(62), tree]), row(lower, &[result])].concat()
            }
            // The other views are long, so they get the whole height.
            (Mode::Normal, Some(_)) => {
                let [left, right] = Layout::horizontal([Fill(62), Fill(38)]).areas(body);
                let [top, bottom] = Layout::vertical([Fill(1), Fill(1)]).areas(right);
                vec![(PaneId::Grammar, left), (TREE, top), (RESULT, bottom)]
            }
        }
    }
}

/// Puts panes side by side.
fn row(area: Rect, panes: &[(PaneId, Constraint)]) -> Vec<(PaneId, Rect)> {
    let parts = Layout::horizontal(panes.iter().map(|&(_, width)| width)).split(area);
    let ids = panes.iter().map(|&(id, _)| id);
    ids.zip(parts.iter().copied()).collect()
}
