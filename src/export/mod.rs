//! Writes an analysis, or one of its trees, for other programs and for paper.
//! In every format the user's text is escaped, and no control character gets through.

mod dot;
mod grid;
pub mod json;
mod latex;
pub mod outline;
mod sexpr;
mod svg;

pub use grid::{GridContent, GridFormat};

use crate::analysis::{Analysis, TreeKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::Span;
use crate::text::Line;
use crate::text::words::grouped;
use crate::tree::{TreeLayout, TreeView};

/// The least number of columns between two labels of a drawn tree.
const LABEL_GAP: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Export {
    Svg,
    Dot,
    Latex,
    Drawing,
    Sexpr,
    Json,
}

impl Export {
    pub const EACH: [Self; 6] = [
        Self::Svg,
        Self::Dot,
        Self::Latex,
        Self::Drawing,
        Self::Sexpr,
        Self::Json,
    ];

    /// Its name for people, and its file extension.
    pub fn title_and_extension(self) -> (&'static str, &'static str) {
        match self {
            Self::Svg => ("SVG picture", "svg"),
            Self::Dot => ("Graphviz DOT", "dot"),
            Self::Latex => ("LaTeX forest", "tex"),
            Self::Drawing => ("Drawn as text", "txt"),
            Self::Sexpr => ("S-expression", "sexp"),
            Self::Json => ("JSON", "json"),
        }
    }

    /// The text of the export. There is none for an input that has no tree.
    pub fn of(
        self,
        analysis: &Analysis,
        kind: TreeKind,
    ) -> Result<Option<String>, Box<Diagnostic>> {
        let Some(view) = analysis.view(kind) else {
            return Ok(None);
        };
        Ok(Some(match self {
            Self::Svg => svg::write(&lay_out(&view)),
            Self::Dot => dot::write(&view),
            Self::Latex => latex::write(&view),
            Self::Drawing => drawn(&lay_out(&view))?,
            Self::Sexpr => sexpr::write(&view),
            Self::Json => json::to_string(&json::ParseReport::new(analysis, Some(kind))),
        }))
    }
}

fn lay_out(view: &TreeView) -> TreeLayout {
    let labels = view.pre_order().map(|(node, depth)| {
        let node_label = view.node_label(node);
        (Line::of(node_label.highlight, &node_label.label), depth)
    });
    TreeLayout::new(labels, LABEL_GAP)
}

fn drawn(layout: &TreeLayout) -> Result<String, Box<Diagnostic>> {
    if layout.width.saturating_mul(layout.height()) > limits::DRAWING_CELLS {
        let message = format!(
            "the drawing is over the limit of {} characters",
            grouped(limits::DRAWING_CELLS)
        );
        return Err(Diagnostic::error(Code::Limit, Span::at(0), message)
            .help("SVG and DOT have no such limit")
            .into());
    }
    Ok((0..layout.height())
        .map(|row| format!("{}\n", layout.line(row)))
        .collect())
}
