//! A tree for Graphviz.

use std::fmt::Write;

use unicode_segmentation::UnicodeSegmentation;

use crate::text::visible;
use crate::tree::TreeView;
use crate::util::Id;

/// In graphemes. Graphviz refuses a string that goes on for 16,384 bytes with no escape.
const LONGEST_LINE: usize = 60;

pub fn write(view: &TreeView) -> String {
    let mut dot = String::from(
        "digraph tree {\n  ordering=out;\n  node [shape=plaintext, fontname=\"monospace\"];\n  edge [arrowhead=none];\n",
    );
    for (node, _) in view.pre_order() {
        let label = label(&view.node_label(node).label);
        let _ = writeln!(dot, "  n{} [label=\"{label}\"];", node.index());
        if let Some(parent) = view.parent(node) {
            let _ = writeln!(dot, "  n{} -> n{};", parent.index(), node.index());
        }
    }
    dot + "}\n"
}

fn label(text: &str) -> String {
    let text = visible(text);
    let graphemes: Vec<&str> = text.graphemes(true).collect();
    // Graphviz reads `&lt;` as an entity even in a plain label.
    let escaped = |line: &[&str]| {
        line.concat()
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    graphemes
        .chunks(LONGEST_LINE)
        .map(escaped)
        .collect::<Vec<_>>()
        .join("\\n")
}
