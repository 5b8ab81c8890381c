//! Runs the `%accept` and `%reject` lines of a grammar. They ask only whether an input parses.

use crate::grammar::Strategy;
use crate::language::Language;
use crate::notation::GrammarTest;
use crate::parser::{self, ParseOutcome};
use crate::search::described;
use crate::util::CancelToken;

#[derive(Clone, Debug)]
pub struct TestResult {
    pub test: GrammarTest,
    /// None if the parser stopped with no answer: at a limit, or at left recursion.
    pub is_accepted: Option<bool>,
}

pub fn run_tests(language: &Language, strategy: Strategy, cancel: &CancelToken) -> Vec<TestResult> {
    let run = |test: &GrammarTest| {
        let tokens = language.lexer.tokenize(&test.input).ok();
        let outcome =
            tokens.map(|tokens| parser::parse(language, &tokens, strategy.into(), cancel).outcome);
        TestResult {
            test: test.clone(),
            is_accepted: match outcome {
                Some(ParseOutcome::Accepted) => Some(true),
                Some(ParseOutcome::Rejected) => Some(false),
                _ => None,
            },
        }
    };
    let wanted = language
        .directives()
        .tests
        .iter()
        .take_while(|_| !cancel.is_cancelled());
    wanted.map(run).collect()
}

impl TestResult {
    pub fn has_passed(&self) -> bool {
        self.is_accepted == Some(self.test.should_accept)
    }

    /// What is wrong, if it has not passed.
    pub fn failure(&self) -> Option<String> {
        let what = match self.is_accepted {
            _ if self.has_passed() => return None,
            Some(true) => "should be rejected, but is accepted",
            Some(false) => "should be accepted, but is rejected",
            None => "stops the parser before it has an answer",
        };
        Some(format!("{} {what}", described(&self.test.input)))
    }
}
