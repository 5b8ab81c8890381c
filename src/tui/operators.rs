//! The commands that change the grammar's operator table. Each change writes its rules or its
//! declarations anew.

use super::action::OperatorAction;
use super::overlays::OperatorEditor;
use super::request::{GRAMMAR_HAS_ERRORS, Request, Response};
use super::selection::Selection;
use super::view_model::ViewModel;
use super::workspace::{GrammarDocument, Workspace};
use crate::analysis::TreeKind;
use crate::language::{Fixity, Language, NO_TABLE, OperatorTable};
use crate::notation;
use crate::tree::{NodeId, NodeKind};

/// The operator table of the grammar as it stands, and the operator that a command applies to.
#[derive(Debug)]
pub struct OperatorCommands {
    table: OperatorTable,
    selected: Option<String>,
}

impl OperatorCommands {
    pub fn new(
        workspace: &Workspace,
        model: Option<&ViewModel>,
        selection: &mut Selection,
    ) -> Result<Self, String> {
        let table = workspace
            .current_language()?
            .operator_table()
            .cloned()
            .ok_or(NO_TABLE)?;
        let selected = model.and_then(|model| selected_infix(&table, model, selection));
        Ok(Self { table, selected })
    }

    pub fn perform(self, action: OperatorAction, grammar: &GrammarDocument) -> Response {
        match action {
            OperatorAction::EditTable => {
                let original = original_table(grammar).unwrap_or_else(|| self.table.clone());
                let editor = OperatorEditor::new(self.table, original, self.selected.as_deref());
                Ok(vec![Request::open(editor)])
            }
            OperatorAction::FlipAssociativity => self.flip_associativity(),
        }
    }

    fn flip_associativity(mut self) -> Response {
        let place = self
            .selected
            .and_then(|operator| self.table.place_of_infix(&operator));
        let (row, index) = place.ok_or("the input has no operator to flip")?;
        let level = match row.checked_sub(self.table.levels.len()) {
            Some(unplaced) => {
                let (row, _) = self.table.place((unplaced, index));
                &mut self.table.levels[row]
            }
            None => {
                let level = &mut self.table.levels[row];
                level.fixity = if level.fixity == Fixity::Left {
                    Fixity::Right
                } else {
                    Fixity::Left
                };
                level
            }
        };
        let message = format!(
            "the level of `{}` now groups {}",
            level.operators.join(" "),
            level.fixity.name()
        );
        Ok(vec![
            Request::UseOperatorTable(self.table),
            Request::Notify(message),
        ])
    }
}

/// Replaces the rules of the grammar's levels with those for a table.
pub fn use_table(grammar: &mut GrammarDocument, table: &OperatorTable) -> Result<(), String> {
    // The last change may still be under analysis, so the text is read here.
    let file =
        notation::read_in(grammar.text(), &grammar.context()).map_err(|_| GRAMMAR_HAS_ERRORS)?;
    // With its original table, a built-in language gets its original text back.
    let is_reset = !grammar.has_unsaved_edits()
        && grammar.path().is_none()
        && original_table(grammar).as_ref() == Some(table);
    let text = if is_reset {
        grammar.original_text().to_owned()
    } else {
        table.apply_to(grammar.text(), &file)?
    };
    grammar.use_generated(&text);
    Ok(())
}

fn original_table(grammar: &GrammarDocument) -> Option<OperatorTable> {
    OperatorTable::of(&notation::read_in(grammar.original_text(), &grammar.context()).ok()?)
}

/// The table's infix operator that is selected, or else the nearest above the selection, or else
/// the first in the tree.
fn selected_infix(
    table: &OperatorTable,
    model: &ViewModel,
    selection: &mut Selection,
) -> Option<String> {
    let tree = model.analysis.view(TreeKind::Ast)?;
    let ast = tree.ast()?;
    let operator_of = |node: NodeId| {
        if ast.nodes[node].kind != NodeKind::Infix {
            return None;
        }
        // A table may know the operator by the name of its token, such as `relop`.
        let Language { grammar, lexer, .. } = &*model.analysis.language;
        let label = tree.node_label(node).label;
        let terminals = lexer
            .kind_of(&label)
            .into_iter()
            .flat_map(|kind| &lexer.kinds[kind].terminals);
        let mut names = std::iter::once(&*label)
            .chain(terminals.map(|&terminal| grammar.terminals[terminal].name.as_str()));
        names
            .find(|name| table.place_of_infix(name).is_some())
            .map(str::to_owned)
    };
    if let Some(selected) = selection.operator(model) {
        let mut upwards = std::iter::once(selected).chain(tree.ancestors(selected));
        if let Some(operator) = upwards.find_map(operator_of) {
            return Some(operator);
        }
    }
    tree.pre_order().find_map(|(node, _)| operator_of(node))
}
