//! What the panes show: an analysis, either finished or at one step. Every pane of a side reads the
//! same model, so they cannot disagree.

use std::ops::Range;

use super::side::Side;
use super::stepper::StepPosition;
use super::workspace::Snapshot;
use crate::analysis::{Analysis, Divergence, TreeKind};
use crate::diagnostic::Diagnostic;
use crate::eval::NodeValue;
use crate::grammar::RuleId;
use crate::lexer::{Token, TokenKind};
use crate::setup::ViewOptions;
use crate::source::Span;
use crate::stepping::{LexerStep, ParserState, Phase, ShownSteps, Timeline};
use crate::tree::{NodeId, TreeView};

/// What one side shows.
#[derive(Debug)]
pub struct ViewModel<'a> {
    pub analysis: &'a Analysis,
    pub timeline: &'a Timeline,
    pub view: ViewOptions,
    /// The step that is shown, while stepping.
    pub position: Option<StepPosition>,
    pub stage: Stage<'a>,
    /// That of the snapshot.
    pub revision: u64,
}

/// The state of the analysis at the step that is shown.
#[derive(Debug)]
pub enum Stage<'a> {
    /// The user is not stepping.
    Finished,
    Lexing(LexerStep),
    Parsing(Box<ParserState<'a>>),
    /// The number of the step.
    Evaluation(usize),
}

/// Identifies the tree of a model. A `NodeId` means the same node in two models with equal keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TreeKey {
    revision: u64,
    kind: TreeKind,
    keeps_failed: bool,
    source: TreeSource,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum TreeSource {
    Finished,
    /// Each step of the parser has a tree of its own.
    Step(usize),
}

/// How far a step has got through the input.
#[derive(Clone, Debug)]
pub struct Progress {
    /// The text before this offset is consumed.
    pub consumed: usize,
    /// The lookahead, or whatever else is being worked on.
    pub current: Span,
    /// The text that a backtrack at this step gives back.
    pub given_back: Range<usize>,
}

/// The models of one frame.
#[derive(Debug)]
pub struct FrameModels<'a> {
    pub first: ViewModel<'a>,
    /// None unless two sides are compared. Stepping shows only the first.
    pub second: Option<ViewModel<'a>>,
    /// Where the two sides differ, if both are shown.
    pub divergence: Option<&'a Divergence>,
}

impl<'a> FrameModels<'a> {
    /// None if the grammar has errors and there was no good one before it.
    pub fn new(
        snapshot: &'a Snapshot,
        view: ViewOptions,
        position: Option<StepPosition>,
        shows_two: bool,
    ) -> Option<Self> {
        let mut models = Self {
            first: ViewModel::new(snapshot, Side::First, view, position)?,
            second: None,
            divergence: None,
        };
        if position.is_none()
            && shows_two
            && let Some(comparison) = &snapshot.comparison
        {
            models.second = ViewModel::new(snapshot, Side::Second, view, None);
            models.divergence = Some(&comparison.divergence);
        }
        Some(models)
    }

    pub fn side(&self, side: Side) -> Option<&ViewModel<'a>> {
        match side {
            Side::First => Some(&self.first),
            Side::Second => self.second.as_ref(),
        }
    }
}

impl<'a> ViewModel<'a> {
    /// None if the snapshot has no analysis for that side.
    pub fn new(
        snapshot: &'a Snapshot,
        side: Side,
        mut view: ViewOptions,
        position: Option<StepPosition>,
    ) -> Option<Self> {
        let timeline = snapshot.timeline(side)?;
        let position = position.map(|position| position.clamped(timeline));
        let stage = match position {
            None => Stage::Finished,
            Some(StepPosition { phase, number }) => match phase {
                Phase::Lexing => Stage::Lexing(timeline.lexer_step(number)),
                Phase::Parsing => Stage::Parsing(timeline.parser_state(number).into()),
                Phase::Evaluation => {
                    // Only an AST has values.
                    view.tree = TreeKind::Ast;
                    Stage::Evaluation(number)
                }
            },
        };
        Some(Self {
            analysis: &timeline.analysis,
            timeline,
            view,
            position,
            stage,
            revision: snapshot.revision,
        })
    }

    pub fn is_stepping(&self) -> bool {
        self.position.is_some()
    }

    /// The steps that are shown in the current phase, and the index of the current one among them.
    pub fn shown_steps(&self) -> Option<(ShownSteps<'a>, usize)> {
        let StepPosition { phase, number } = self.position?;
        let shown = self.timeline.shown_steps(phase, self.view.every_step);
        Some((shown, shown.index_of(number)))
    }

    /// Whether Grammar and Stack fold a rule, since this input only passes through it.
    pub fn is_folded(&self, rule: RuleId) -> bool {
        matches!(self.stage, Stage::Parsing(_))
            && !self.view.every_step
            && !self.view.unfolded
            && self.timeline.key_steps().is_folded[rule]
    }

    /// The tokens that there are by this step.
    pub fn tokens(&self) -> &'a [Token] {
        match &self.stage {
            Stage::Lexing(lexing) => &self.analysis.tokens()[..lexing.tokens],
            Stage::Parsing(parser_state) => parser_state.context.tokens,
            Stage::Finished | Stage::Evaluation(_) => self.analysis.finished_tokens().0,
        }
    }

    /// The kind of one of those tokens.
    pub fn kind_of(&self, token: Token) -> &'a TokenKind {
        match &self.stage {
            Stage::Lexing(_) | Stage::Parsing(_) => &self.analysis.language.lexer.kinds[token.kind],
            Stage::Finished | Stage::Evaluation(_) => {
                &self.analysis.finished_tokens().1[token.kind]
            }
        }
    }

    /// The index of the last token that starts at or before an offset.
    fn last_token_from(&self, offset: usize) -> Option<usize> {
        self.tokens()
            .partition_point(|token| token.span.start() <= offset)
            .checked_sub(1)
    }

    /// The index of the token that an offset is in, or that ends at it.
    pub fn token_touching(&self, offset: usize) -> Option<usize> {
        let index = self.last_token_from(offset)?;
        (offset <= self.tokens()[index].span.end()).then_some(index)
    }

    /// The index of the token that an offset is in.
    pub fn token_containing(&self, offset: usize) -> Option<usize> {
        let index = self.token_touching(offset)?;
        self.tokens()[index].span.contains(offset).then_some(index)
    }

    /// The index of the token at an offset, or else of the one before it, or else of the first.
    pub fn nearest_token(&self, offset: usize) -> Option<usize> {
        if self.tokens().is_empty() {
            return None;
        }
        Some(self.last_token_from(offset).unwrap_or(0))
    }

    pub fn tree(&self) -> Option<TreeView<'_>> {
        if self.view.hidden {
            return None;
        }
        match &self.stage {
            Stage::Lexing(_) => None,
            Stage::Parsing(parser_state) => {
                Some(parser_state.view(self.view.tree, self.view.failed))
            }
            Stage::Finished | Stage::Evaluation(_) => self.analysis.view(self.view.tree),
        }
    }

    pub fn tree_key(&self) -> TreeKey {
        let source = match (&self.stage, self.position) {
            (Stage::Parsing(_), Some(position)) => TreeSource::Step(position.number),
            _ => TreeSource::Finished,
        };
        TreeKey {
            revision: self.revision,
            kind: self.view.tree,
            keeps_failed: self.view.failed,
            source,
        }
    }

    /// The node that the step is about.
    pub fn step_node(&self, tree: &TreeView) -> Option<NodeId> {
        match &self.stage {
            Stage::Parsing(parser_state) => parser_state.focus(tree),
            Stage::Evaluation(number) => self.timeline.reduced_by(*number),
            Stage::Finished | Stage::Lexing(_) => None,
        }
    }

    /// The value of a node of the AST, if it has been evaluated by this step.
    pub fn value_of(&self, node: NodeId) -> Option<&'a NodeValue> {
        let is_evaluated = match self.stage {
            Stage::Finished => self.view.tree == TreeKind::Ast,
            Stage::Evaluation(number) => self.timeline.reduced_at(node) <= number,
            Stage::Lexing(_) | Stage::Parsing(_) => false,
        };
        is_evaluated.then(|| &self.analysis.evaluation.results[node])
    }

    /// None unless the user is stepping.
    pub fn progress(&self) -> Option<Progress> {
        match &self.stage {
            Stage::Finished => None,
            Stage::Lexing(lexing) => Some(Progress {
                consumed: lexing.span.start(),
                current: lexing.span,
                given_back: 0..0,
            }),
            Stage::Parsing(parser_state) => {
                let tokens = self.tokens();
                let lookahead = Token::span_at(tokens, parser_state.lookahead());
                let back = parser_state.given_back();
                Some(Progress {
                    consumed: lookahead.start(),
                    current: lookahead,
                    given_back: Token::span_between(tokens, back.start, back.end).range(),
                })
            }
            Stage::Evaluation(number) => {
                let current = match (self.analysis.ast(), self.timeline.reduced_by(*number)) {
                    (Some(ast), Some(node)) => ast.nodes[node].outer,
                    _ => Span::default(),
                };
                Some(Progress {
                    consumed: 0,
                    current,
                    given_back: 0..0,
                })
            }
        }
    }

    /// Whether errors are shown. A step comes before them, and a hidden answer keeps them secret.
    pub fn shows_diagnostics(&self) -> bool {
        !self.is_stepping() && !self.view.hidden
    }

    /// The spans to mark as errors. An input that is only unfinished has none.
    pub fn error_spans(&self) -> Vec<Span> {
        if !self.shows_diagnostics() {
            return Vec::new();
        }
        let is_marked = |each: &&Diagnostic| each.is_error() && !each.unfinished;
        let errors = self.analysis.diagnostics().filter(is_marked);
        errors.map(|error| error.span).collect()
    }
}
