//! The rewrites of a grammar. Each gives other rules for the same language, and works on a `draft`.

mod draft;
mod left_factor;
mod left_recursion;
mod plain;

use rustc_hash::FxHashSet;

use crate::grammar::{Terminal, TerminalForm};
use crate::language::{Language, to_climbing, to_levels};
use crate::notation::{self, Answer, GrammarFile};
use crate::text::words::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// `a ::= a x | y` becomes `a ::= y a'` and `a' ::= x a' | ε`.
    RemoveLeftRecursion,
    /// `a ::= x y | x z` becomes `a ::= x a'` and `a' ::= y | z`.
    LeftFactor,
    /// `a ::= x { y }` becomes `a ::= x a'` and `a' ::= y a' | ε`.
    Plain,
    /// Declared precedence becomes one rule for each level.
    Levels,
    /// The reverse.
    Climbing,
}

impl Rewrite {
    pub const EACH: [Self; 5] = [
        Self::RemoveLeftRecursion,
        Self::LeftFactor,
        Self::Plain,
        Self::Levels,
        Self::Climbing,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::RemoveLeftRecursion => "left-recursion",
            Self::LeftFactor => "left-factor",
            Self::Plain => "plain",
            Self::Levels => "levels",
            Self::Climbing => "climbing",
        }
    }

    /// The new grammar, or why there is none.
    pub fn apply(self, language: &Language) -> Result<GrammarFile, String> {
        let mut file = match self {
            Self::RemoveLeftRecursion => left_recursion::remove(language)?,
            Self::LeftFactor => left_factor::factor(language)?,
            Self::Plain => plain::to_bnf(language)?,
            Self::Levels => to_levels(&language.file)?,
            Self::Climbing => to_climbing(&language.file)?,
        };
        // A new rule may look like a token, and a token with no name may have been cut in two.
        for terminal in new_terminals(language, &load(&file)?) {
            if file.rule(&terminal).is_none() {
                return Err(format!(
                    "this would cut a token in two at {}; give the token a rule of its own",
                    quoted(&terminal)
                ));
            }
            file.directives
                .lines
                .push(Answer::Rule.directive(&terminal));
        }
        Ok(file)
    }
}

fn new_terminals(old: &Language, new: &Language) -> Vec<String> {
    let known: FxHashSet<&String> = old
        .grammar
        .terminals
        .iter()
        .map(|terminal| &terminal.name)
        .collect();
    let is_new = |terminal: &&Terminal| {
        matches!(terminal.form, TerminalForm::Derived | TerminalForm::Class)
            && !known.contains(&terminal.name)
    };
    new.grammar
        .terminals
        .iter()
        .filter(is_new)
        .map(|terminal| terminal.name.clone())
        .collect()
}

fn load(file: &GrammarFile) -> Result<Language, String> {
    Language::load(&notation::print(file), None).map_err(|errors| errors[0].message.clone())
}
