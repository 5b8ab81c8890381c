//! Links the panes. The user selects something in the focused pane, such as a token at the cursor
//! or a node of a tree. This finds the text, the node, the operator and the rule that go with it.

use super::layout::PaneId;
use super::panes::grammar::GrammarPane;
use super::panes::tree::TreePane;
use super::side::{PerSide, Side};
use super::view_model::{FrameModels, Stage, ViewModel};
use super::workspace::Workspace;
use crate::analysis::TreeKind;
use crate::grammar::RuleId;
use crate::setup::GrammarView;
use crate::source::Span;
use crate::tree::{NodeId, TreeView};

/// A query over the panes that have a selection. Its models are of the first side.
#[derive(Debug)]
pub struct Selection<'a> {
    focus: PaneId,
    cursor: usize,
    input_length: usize,
    input_is_example: bool,
    trees: &'a mut PerSide<TreePane>,
    grammar: &'a GrammarPane,
}

/// What corresponds to the selection in one frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct LinkedSelection {
    /// The text that Input and Tokens underline.
    pub span: Option<Span>,
    /// The operator whose grouping Result explains.
    pub operator: Option<NodeId>,
    /// The rule that Grammar marks.
    pub rule: Option<RuleId>,
}

impl<'a> Selection<'a> {
    pub fn new(
        focus: PaneId,
        workspace: &Workspace,
        trees: &'a mut PerSide<TreePane>,
        grammar: &'a GrammarPane,
    ) -> Self {
        Self {
            focus,
            cursor: workspace.input.cursor(),
            input_length: workspace.input.text().len(),
            input_is_example: workspace.input_is_example,
            trees,
            grammar,
        }
    }

    /// Tells each tree which of its nodes to underline, and returns the links for the other panes.
    pub fn link(&mut self, models: &FrameModels) -> LinkedSelection {
        let model = &models.first;
        let trees = PerSide::from_fn(|side| models.side(side).and_then(ViewModel::tree));
        for side in Side::BOTH {
            if let (Some(model), Some(tree)) = (models.side(side), &trees[side]) {
                self.trees[side].sync(model, tree);
            }
        }

        let mut span = self.focused_token(model);
        let mut offset = span.map(Span::start);
        if let PaneId::Tree(side) = self.focus
            && let Some(tree) = &trees[side]
            && let Some(node) = self.trees[side].selected()
        {
            span = Some(tree.outer_span(node));
            offset = Some(tree.stable_id(node).offset);
        }

        // Typing at the end of the input must not scroll the root out of view.
        let scrolls = self.focus != PaneId::Input || self.cursor < self.input_length;
        for side in Side::BOTH {
            let Some(tree) = &trees[side] else { continue };
            // A tree that has the focus, or that shows a step, marks its own selection instead.
            let marks_own = model.is_stepping() || self.focus == PaneId::Tree(side);
            self.trees[side].link_to(tree, if marks_own { None } else { offset }, scrolls);
        }

        let operator = self.operator(model);
        let rule = match &trees.first {
            Some(tree) => self.linked_rule(model, tree, operator),
            None => None,
        };
        LinkedSelection {
            span,
            operator,
            rule,
        }
    }

    /// Whether the selection is the input's cursor. In Input, the cursor of an untouched example
    /// means nothing, and while stepping the step matters more.
    fn is_at_cursor(&self, model: &ViewModel) -> bool {
        match self.focus {
            PaneId::Input => !model.is_stepping() && !self.input_is_example,
            PaneId::Tokens => true,
            _ => false,
        }
    }

    /// The token that is selected in Input or in Tokens, if one of them has the focus.
    fn focused_token(&self, model: &ViewModel) -> Option<Span> {
        if self.focus == PaneId::Tokens {
            self.nearest_token(model)
        } else if self.is_at_cursor(model) {
            Some(model.tokens()[model.token_touching(self.cursor)?].span)
        } else {
            None
        }
    }

    /// The token at the cursor or before it, whichever pane has the focus.
    pub fn nearest_token(&self, model: &ViewModel) -> Option<Span> {
        Some(model.tokens()[model.nearest_token(self.cursor)?].span)
    }

    /// The node at the cursor if that is the selection, and otherwise the tree's selected node.
    pub fn node(&mut self, model: &ViewModel, tree: &TreeView) -> Option<NodeId> {
        self.trees.first.sync(model, tree);
        let pane = &self.trees.first;
        if self.is_at_cursor(model)
            && let Some(index) = model.token_touching(self.cursor)
            && let Some(node) = pane.node_at(tree, model.tokens()[index].span.start())
        {
            return Some(node);
        }
        pane.selected()
    }

    /// The selected node of the AST if it is an operator, or else the root if that is one. In the
    /// tree itself, selecting an operand also selects its operator.
    pub fn operator(&mut self, model: &ViewModel) -> Option<NodeId> {
        let ast = model.analysis.ast()?;
        let is_operator = |node: NodeId| ast.nodes[node].kind.is_operation();
        if !model.is_stepping()
            && model.view.tree == TreeKind::Ast
            && let Some(tree) = model.tree()
            && let Some(node) = self.node(model, &tree)
        {
            if is_operator(node) {
                return Some(node);
            }
            if self.focus == PaneId::Tree(Side::First)
                && let Some(parent) = ast.links[node].parent
                && is_operator(parent)
            {
                return Some(parent);
            }
        }
        ast.root.filter(|&root| is_operator(root))
    }

    /// The rule that built the operator that Result explains, or else the selected node.
    fn linked_rule(
        &mut self,
        model: &ViewModel,
        tree: &TreeView,
        operator: Option<NodeId>,
    ) -> Option<RuleId> {
        let shows_rules = matches!(
            model.view.grammar,
            Some(GrammarView::Rules | GrammarView::Code)
        );
        if !shows_rules || model.is_stepping() {
            return None;
        }
        if self.focus != PaneId::Tree(Side::First)
            && model.view.tree == TreeKind::Ast
            && let Some(operator) = operator
        {
            return Some(tree.rule(operator));
        }
        Some(tree.rule(self.node(model, tree)?))
    }

    /// The rule that the focused pane points at: the selected one, the running one, or the one that
    /// built the selected node.
    pub fn rule_name(&mut self, model: &ViewModel) -> Option<String> {
        let language = &model.analysis.language;
        let rule = match (self.focus, &model.stage) {
            (PaneId::Grammar, _) => self.grammar.selected_rule(language),
            (PaneId::Stack | PaneId::Result(Side::First), Stage::Parsing(parser_state)) => {
                parser_state.stack().next()?.rule
            }
            (PaneId::Tree(Side::First), _) => {
                let tree = model.tree()?;
                tree.rule(self.node(model, &tree)?)
            }
            _ => return None,
        };
        Some(language.grammar.rules[rule].name.clone())
    }
}
