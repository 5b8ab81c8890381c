//! A state of the explorer, as the command line or a lesson's slide describes it.

use serde::{Deserialize, Serialize};

use crate::analysis::{AnalysisOptions, TreeKind};
use crate::derivation::DerivationOrder;
use crate::export::GridContent;
use crate::files::{GrammarSource, InputFile};
use crate::language::Language;
use crate::stepping::Phase;

#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub grammar: GrammarSource,
    /// The start rule, if it is not the grammar's own.
    pub start: Option<String>,
    /// None opens an example of the language.
    pub input: Option<String>,
    /// Where that comes from. A slide has none.
    pub input_file: Option<InputFile>,
    pub options: AnalysisOptions,
    /// A second language for the same input.
    pub second: Option<GrammarSource>,
    /// Only its strategy and its parse number are used. The rest is as in `options`.
    pub second_options: AnalysisOptions,
    /// The hidden grammar that an exercise asks the student to match.
    pub reference: Option<GrammarSource>,
    pub view: ViewOptions,
    /// The phase and the number of the step, counting from 0. None unless the user is stepping.
    pub step: Option<(Phase, usize)>,
    /// A warning for the footer of the first frame.
    pub notice: Option<String>,
}

/// How the analysis is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ViewOptions {
    pub tree: TreeKind,
    /// Whether the tree is drawn top-down, and not as an outline. None draws it so if it fits.
    pub drawn: Option<bool>,
    /// The stepper goes through the full trace, and not only its key steps.
    pub every_step: bool,
    /// Grammar and Stack show the rules that the input only passes through.
    pub unfolded: bool,
    /// A parse tree keeps the failed attempts while stepping.
    pub failed: bool,
    /// Errors show every rule that led to them.
    pub rule_chain: bool,
    /// What the Grammar pane shows, if it has been asked for.
    pub grammar: Option<GrammarView>,
    /// The tree and the value are hidden until a key is pressed.
    pub hidden: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum GrammarView {
    /// The rules as they were read.
    Rules,
    /// What the reader guessed.
    Guesses,
    /// Each rule as a function.
    Code,
    /// Its ambiguity, its tests and its conflicts.
    Analysis,
    /// FIRST and FOLLOW.
    Sets,
    /// The LL(1) table, and the run of a table-driven parser.
    Table,
    Leftmost,
    Rightmost,
    /// What each rule cost.
    Cost,
    /// The file itself, in the editor.
    Source,
}

impl GrammarView {
    /// The tables that it shows, which can be exported.
    pub fn grids(self) -> &'static [GridContent] {
        match self {
            Self::Sets => &[GridContent::Sets],
            Self::Table => &[GridContent::Table, GridContent::TableRun],
            Self::Leftmost => &[GridContent::Derivation(DerivationOrder::Leftmost)],
            Self::Rightmost => &[GridContent::Derivation(DerivationOrder::Rightmost)],
            _ => &[],
        }
    }

    /// Whether it says what the searches on the grammar have found.
    pub fn has_findings(self) -> bool {
        matches!(self, Self::Rules | Self::Source | Self::Analysis)
    }
}

impl Setup {
    /// None if the grammar has errors.
    pub fn language(&self) -> Option<Language> {
        self.grammar.load(self.start.as_deref()).ok()
    }

    pub fn new(grammar: GrammarSource) -> Self {
        Self {
            grammar,
            start: None,
            input: None,
            input_file: None,
            options: AnalysisOptions::default(),
            second: None,
            second_options: AnalysisOptions::default(),
            reference: None,
            view: ViewOptions::default(),
            step: None,
            notice: None,
        }
    }
}
