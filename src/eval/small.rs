//! Most nodes are a small integer, or arithmetic on two. One pass along the arena does only those,
//! where nothing can go wrong and order does not matter. The walk does the rest.

use super::{Outcome, Value, operators};
use crate::notation::Domain;
use crate::tree::{Ast, Context, NodeId, NodeKind};
use crate::util::{Arena, Id};

/// An outcome for every node, which is `Unknown` wherever more is needed.
pub fn outcomes(ast: &Ast, context: Context) -> Arena<NodeId, Outcome> {
    let directives = context.language.directives();
    if matches!(directives.domain, Domain::Float | Domain::Text | Domain::None) {
        return ast.nodes.table(Outcome::Unknown);
    }
    let mut outcomes = Arena::with_capacity(ast.nodes.len());
    let is_checked =
        |operator: &str| !directives.arities.is_empty() || directives.assign.as_deref() == Some(operator);
    for (id, node) in ast.nodes.entries() {
        let label = ast.label(id, context);
        let operand = |child: Option<NodeId>| match outcomes.get(child?.index()) {
            Some(&Outcome::Value(Value::Small(small))) => Some(small),
            _ => None,
        };
        let small = match node.kind {
            NodeKind::Leaf => label.parse().ok(),
            NodeKind::Infix if !node.supplied && !is_checked(label) => {
                let operands = operand(ast.links[id].first).zip(operand(ast.links[id].last));
                operands.and_then(|(left, right)| operators::on_small(label, left, right, directives.domain))
            }
            _ => None,
        };
        match small {
            Some(small) => outcomes.push(Outcome::Value(Value::Small(small))),
            None => outcomes.push(Outcome::Unknown),
        };
    }
    outcomes
}
