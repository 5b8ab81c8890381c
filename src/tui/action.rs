//! Everything that a key or the command palette can do. `keymap` gives each its name and its keys.

use super::editor::EditCommand;
use super::workspace::Document;
use crate::check::Rewrite;
use crate::grammar::Strategy;
use crate::setup::GrammarView;
use crate::stepping::{Direction, Phase, SeekTarget};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Quit,
    /// Closes an overlay, cancels a task, leaves the grammar's editor, stepping or zoom, or stops a
    /// search: the first that applies.
    Escape,
    Focus(Direction),
    Zoom,
    Open(Dialog),
    Toggle(Switch),
    /// Acts on the editor that has the focus, or else on the input.
    Edit(EditCommand),
    /// Selects another token.
    Token(Direction, Distance),
    Tree(TreeAction),
    /// Moves through the rows of the focused pane.
    Scroll(Direction, ScrollUnit),
    Step(StepAction),
    Diagnostic(DiagnosticAction),
    Grammar(GrammarAction),
    Operator(OperatorAction),
    UseStrategy(Strategy),
    NextStrategy,
    /// Shows another parse of an ambiguous input.
    OtherParse(Direction),
    /// Makes a sentence that a search has found the input.
    TryFinding,
    /// Keeps the present grammar and parse as the second side, or closes that side.
    TogglePin,
    Slide(Direction),
    CloseLesson,
    /// Saves the text that has the focus.
    Save,
}

impl Action {
    /// Whether it has to wait until the input and the grammar have been analysed.
    pub fn needs_analysis(self) -> bool {
        use Dialog::{Copy, Examples, Export, StartRule};
        matches!(
            self,
            Self::Token(..)
                | Self::Tree(_)
                | Self::Step(_)
                | Self::Diagnostic(_)
                | Self::Grammar(GrammarAction::Rewrite(_) | GrammarAction::ChangeGuess)
                | Self::Operator(_)
                | Self::NextStrategy
                | Self::OtherParse(_)
                | Self::TryFinding
                | Self::TogglePin
                | Self::Open(Examples | StartRule | Export | Copy)
        )
    }
}

/// How far a move goes through tokens, nodes or steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    One,
    /// To the last going forward, and to the first going back.
    ToEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScrollUnit {
    Row,
    Page,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialog {
    Help,
    Commands,
    Languages,
    Compare,
    Lessons,
    Examples,
    StartRule,
    Bind,
    Export,
    Copy,
    AddSlide,
    OpenInput,
    SaveAs(Document),
    Find,
}

/// A setting that is either on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    ParseTree,
    Drawn,
    EveryStep,
    Unfolded,
    Failed,
    GrammarPane,
    Memo,
    Partial,
    RuleChain,
    Hidden,
    Projector,
    Ascii,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeAction {
    Move(Direction, Distance),
    /// Collapses the node, or goes to its parent if there is nothing to collapse.
    Collapse,
    /// Expands the node, or goes to its first child if there is nothing to expand.
    Expand,
    Toggle,
    CollapseAll,
    ExpandAll,
    /// Moves a tree that is drawn top-down.
    Pan {
        columns: isize,
        rows: isize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepAction {
    Go(Direction, Distance),
    Seek(SeekTarget, Direction),
    /// Goes to the first step of a phase.
    Phase(Phase),
    Play,
    Faster,
    Slower,
    /// Sets or clears a breakpoint on the selected rule or token.
    ToggleBreakpoint,
    ClearBreakpoints,
    /// Goes to the step that built the selected node.
    ToSelectedNode,
}

/// An action on the selected error or warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiagnosticAction {
    Go(Direction),
    /// Amends the grammar if a line is offered, and else fixes the input.
    Fix,
    FixInput,
    Explain,
    /// Goes to the step at which it arose.
    ToStep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GrammarAction {
    Show(GrammarView),
    NextView(Direction),
    /// Gives the selected guess its next answer.
    ChangeGuess,
    Rewrite(Rewrite),
    Open,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorAction {
    EditTable,
    /// Makes the level of the selected operator group the other way.
    FlipAssociativity,
}

/// The index after or before `index` among `count`, wrapping around at either end.
pub fn cycle_index(index: usize, count: usize, direction: Direction) -> usize {
    match direction {
        Direction::Forward => (index + 1) % count,
        Direction::Back => index.checked_sub(1).unwrap_or(count - 1),
    }
}

/// The item after or before `current`, wrapping around at either end.
pub fn cycle<T: Copy + PartialEq>(items: &[T], current: T, direction: Direction) -> T {
    let index = items.iter().position(|&item| item == current).unwrap_or(0);
    items[cycle_index(index, items.len(), direction)]
}
