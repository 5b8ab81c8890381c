//! Finds where two analyses of one input part ways.

use super::{Analysis, TreeKind};
use crate::text::words::quoted;
use crate::tree::NodeId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parting {
    /// The topmost nodes that differ, if both have a tree and the trees do.
    pub nodes: Option<[NodeId; 2]>,
    pub sentence: String,
}

impl Parting {
    pub fn between(first: &Analysis, second: &Analysis) -> Self {
        let said = |sentence: &str| Self { nodes: None, sentence: sentence.to_owned() };
        let views =
            [first, second].map(|analysis| analysis.view(TreeKind::Ast).filter(|_| analysis.is_accepted()));
        let (left, right) = match views {
            [Some(left), Some(right)] => (left, right),
            [None, None] => return said("Neither accepts the input."),
            [Some(_), None] => return said("Only the first accepts the input."),
            [None, Some(_)] => return said("Only the second accepts the input."),
        };
        let differ = |&(a, b): &(NodeId, NodeId)| {
            let spans = |view: &crate::tree::TreeView, node| {
                view.children(node).map(|child| view.outer_span(child)).collect::<Vec<_>>()
            };
            left.look(a).label != right.look(b).label || spans(&left, a) != spans(&right, b)
        };
        let pairs = left.pre_order().zip(right.pre_order()).map(|((a, _), (b, _))| (a, b));
        let Some((a, b)) = pairs.into_iter().find(differ) else {
            let same_value =
                first.value().map(ToString::to_string) == second.value().map(ToString::to_string);
            return said(if same_value {
                "Both build the same tree."
            } else {
                "Both build the same tree, but give it different values."
            });
        };
        let splits = |analysis: &Analysis, view: &crate::tree::TreeView, node: NodeId| {
            let parts: Vec<String> = view
                .children(node)
                .take(4)
                .map(|child| quoted(view.outer_span(child).of(&analysis.text)))
                .collect();
            match parts.as_slice() {
                [] => format!("the leaf {}", quoted(&view.look(node).label)),
                parts => format!(
                    "{} over {}",
                    quoted(&view.look(node).label),
                    crate::text::words::listed(parts, "and")
                ),
            }
        };
        let sentence = format!(
            "They part at ◆: the first tree has {}, but the second has {}.",
            splits(first, &left, a),
            splits(second, &right, b)
        );
        Self { nodes: Some([a, b]), sentence }
    }
}
