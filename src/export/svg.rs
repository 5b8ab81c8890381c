//! A tree as a standalone SVG picture.

use std::fmt::Write;

use crate::text::{self, Tone};
use crate::tree::{Drawing, Placed};

/// In pixels. A column is a little wider than a character of the font.
const COLUMN: usize = 12;
const LEVEL: usize = 56;
const MARGIN: usize = 20;

pub fn write(drawing: &Drawing) -> String {
    let (width, height) = (drawing.width * COLUMN + 2 * MARGIN, drawing.height() / 2 * LEVEL + 2 * MARGIN);
    let centre = |node: &Placed| (MARGIN + node.centre * COLUMN + COLUMN / 2, MARGIN + node.depth * LEVEL);
    let (mut edges, mut labels) = (String::new(), String::new());
    for node in &drawing.nodes {
        let (x, y) = centre(node);
        if let Some((above_x, above_y)) = node.parent.map(|parent| centre(&drawing.nodes[parent])) {
            let _ =
                writeln!(edges, r#"<line x1="{above_x}" y1="{}" x2="{x}" y2="{}"/>"#, above_y + 13, y - 14);
        }
        let colour = match node.label.pieces().next() {
            Some((Tone::Operator, _)) => "#a3177f",
            Some((Tone::Rule, _)) => "#1d4f91",
            Some((Tone::Warning | Tone::Error, _)) => "#b3261e",
            _ => "#111111",
        };
        // A remark trails the label, off its centre.
        let trailing: usize = node.label.pieces().skip(1).map(|(_, piece)| text::width(piece)).sum();
        let _ = writeln!(
            labels,
            r#"<text x="{}" y="{}" fill="{colour}">{}</text>"#,
            x + trailing * COLUMN / 2,
            y + 6,
            escaped(&node.label.to_string())
        );
    }
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<rect width="100%" height="100%" fill="white"/>
<g stroke="#555555" stroke-width="1.5">
{edges}</g>
<g font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="18" text-anchor="middle" xml:space="preserve">
{labels}</g>
</svg>
"##
    )
}

fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
