//! A tree for LaTeX's forest package.

use crate::text::visible;
use crate::tree::TreeView;

/// Indenting deeper would make the file quadratic in the depth of the tree.
const DEEPEST_INDENT: usize = 30;

pub fn write(view: &TreeView) -> String {
    let mut body = String::new();
    let mut open_brackets = 0;
    for (node, depth) in view.pre_order() {
        // A `forest` environment has one root. The other roots are text that recovery skipped.
        if depth == 0 && !body.is_empty() {
            break;
        }
        body += &"]".repeat(open_brackets - depth);
        let label = escaped(&visible(&view.node_label(node).label));
        // The braces keep commas, brackets and `=` from being read as forest's own.
        body += &format!(
            "\n{}[{{{label}}}",
            "  ".repeat(depth.min(DEEPEST_INDENT) + 1)
        );
        open_brackets = depth + 1;
    }
    let needs = if body.is_ascii() {
        ""
    } else {
        ", and for letters beyond Latin, LuaLaTeX and a font that has them"
    };
    format!(
        "% Needs \\usepackage{{forest}}{needs}.\n\\begin{{forest}}\n  for tree={{font=\\ttfamily, parent anchor=south, child anchor=north}}{body}{}\n\\end{{forest}}\n",
        "]".repeat(open_brackets)
    )
}

/// Text for a typewriter font. A sign whose ligature LaTeX would set is kept apart from the next.
pub fn escaped(text: &str) -> String {
    text.chars().map(escaped_char).collect()
}

fn escaped_char(c: char) -> String {
    let named = match c {
        '%' | '$' | '#' | '&' => return format!("\\{c}"),
        // A typewriter font has these at their ASCII codes, whatever its encoding.
        '_' | '{' | '}' | '\\' | '^' | '~' | '"' => return format!("\\symbol{{{}}}", c as u32),
        '`' => "{`}",
        '-' | '<' | '>' | ',' => return format!("{c}{{}}"),
        ' ' => "\\ ",
        'ε' => "$\\varepsilon$",
        '−' => "$-$",
        '×' => "$\\times$",
        '÷' => "$\\div$",
        '≤' => "$\\leq$",
        '≥' => "$\\geq$",
        '≠' => "$\\neq$",
        '↵' => "$\\hookleftarrow$",
        '→' => "$\\rightarrow$",
        '⇒' => "$\\Rightarrow$",
        '✗' => "$\\times$",
        '∅' => "$\\emptyset$",
        '₀'..='₉' => return format!("$_{}$", c as u32 - '₀' as u32),
        '…' => "\\dots{}",
        '\u{2400}'..='\u{241F}' | '\u{FFFD}' | '◌' => "$\\diamond$",
        _ => return c.to_string(),
    };
    named.to_owned()
}
