//! The names and help texts of flag values whose types live outside `cli`.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::analysis::TreeKind;
use crate::check::Rewrite;
use crate::grammar::Strategy;
use crate::notation::Notation;
use crate::tui::Palette;

impl ValueEnum for Strategy {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::EACH
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Self::Predictive => "By one token of lookahead; never goes back",
            Self::Ordered => "Tries alternatives in order, and keeps the first that succeeds",
            Self::All => "Follows every alternative, and finds every parse",
        };
        Some(PossibleValue::new(self.name()).help(help))
    }
}

impl ValueEnum for Notation {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::EACH
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Self::Ebnf => "The notation that `check` prints, which is read exactly",
            Self::Textbook => "BNF, EBNF and arrows as books print them; each guess is listed",
            Self::Yacc => "yacc and Bison, with a flex file or without",
            Self::Antlr => "ANTLR 4, combined or split",
            Self::Peg => "Parsing expression grammars, in Ford's notation or peggy's",
            Self::Pest => "pest",
            Self::Abnf => "RFC 5234 and RFC 7405",
        };
        Some(PossibleValue::new(self.name()).help(help))
    }
}

impl ValueEnum for TreeKind {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Ast, Self::Parse]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Ast => ("ast", "The abstract syntax tree"),
            Self::Parse => ("parse", "The full parse tree, with rule names"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl ValueEnum for Palette {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Terminal, Self::Projector, Self::Plain]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Terminal => (
                "terminal",
                "The terminal's own colours, for dark and light backgrounds",
            ),
            Self::Projector => ("projector", "Bold dark ink on white, for a projector"),
            Self::Plain => ("plain", "No colour, as under NO_COLOR"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl ValueEnum for Rewrite {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::EACH
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Self::RemoveLeftRecursion => "Removes left recursion",
            Self::LeftFactor => "Parses once what alternatives start with",
            Self::Plain => "Turns EBNF into BNF",
            Self::Levels => "Turns declared precedence into one rule for each level",
            Self::Climbing => "Turns one rule for each level into declared precedence",
        };
        Some(PossibleValue::new(self.name()).help(help))
    }
}
