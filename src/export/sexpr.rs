//! A tree as an S-expression.

use std::borrow::Cow;

use crate::text::{Highlight, visible};
use crate::tree::TreeView;

pub fn write(view: &TreeView) -> String {
    let mut text = String::new();
    let mut open_brackets = 0;
    for (node, depth) in view.pre_order() {
        text += &")".repeat(open_brackets - depth);
        if !text.is_empty() {
            text.push(' ');
        }
        let node_label = view.node_label(node);
        let is_branch = match view.ast() {
            Some(ast) => !ast.nodes[node].kind.is_leaf(),
            None => node_label.highlight == Highlight::Rule,
        };
        open_brackets = depth;
        if is_branch {
            text.push('(');
            open_brackets += 1;
        }
        text += &atom(&node_label.label);
    }
    text + &")".repeat(open_brackets) + "\n"
}

/// A label as it is, or in quotes if a Lisp would not read it as one atom.
fn atom(label: &str) -> Cow<'_, str> {
    let inside = label
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    let is_string = inside.is_some_and(|inside| {
        // Lisps do not agree on any other escapes.
        let escapes = ["\\\\", "\\\"", "\\n", "\\r", "\\t", "\\u"];
        let has_surrogate = inside.contains("\\ud") || inside.contains("\\uD");
        let plain = escapes
            .iter()
            .fold(inside.to_owned(), |text, escape| text.replace(escape, " "));
        !has_surrogate && !plain.contains(['"', '\\'])
    });
    let is_special = |c: char| c.is_whitespace() || "()[]{}\"\\;|'`,".contains(c);
    // A lone dot makes a pair, `#` begins a literal, and in Common Lisp a colon follows a package.
    let needs_quotes = label.contains(is_special)
        || label.trim_matches('.').is_empty()
        || label.starts_with('#')
        || (label.contains(':') && (label.rfind(':') != Some(0) || label == ":"));
    if is_string || !needs_quotes {
        return visible(label);
    }
    let escaped = label
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
        .replace('\t', "\\t");
    format!("\"{}\"", visible(&escaped)).into()
}
