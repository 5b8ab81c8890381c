//! The tests, by behaviour. They are one program, so that they are linked once.

mod amendments;
mod cases;
mod checks;
mod command_line;
mod common;
mod declarations;
mod derivations;
mod derived_ast;
mod editing;
mod errors;
mod exact_readers;
mod explorer;
mod exports;
mod fixes;
mod fuzzing;
mod grammar_pane;
mod guesses;
mod key_steps;
mod languages;
mod lessons;
mod limits;
mod manual;
mod notations;
mod pictures;
mod plain_parser;
mod precedence;
mod predicates;
mod random_use;
mod rewrites;
mod searches;
mod slips;
mod stepping;
mod strategies;
#[cfg(unix)]
mod terminal;
mod text;
