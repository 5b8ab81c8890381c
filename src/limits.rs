//! The limits that the manual states, with a test that keeps the two together. Past one, the user
//! gets a diagnostic with the code `limit`. Bounds on internal work stand beside the code that they
//! bound.

pub const INPUT_BYTES: usize = 8 << 20;
pub const TOKENS: usize = 2_000_000;
/// Brackets that are open at the same time.
pub const NESTING: usize = 50_000;

pub const GRAMMAR_BYTES: usize = 1 << 20;
/// Terminals, calls, sequences, choices and loops in all rules together.
pub const GRAMMAR_SYMBOLS: usize = 65_000;
pub const TERMINALS: usize = 5_000;
/// How deeply brackets nest in one rule. The grammar reader recurses to this depth.
pub const GRAMMAR_NESTING: usize = 100;
/// The largest number in a count such as `x{2,4}`.
pub const COUNT: usize = 1_000;
/// States of the lexer's DFA.
pub const LEXER_STATES: usize = 50_000;

/// Members of all the FIRST and FOLLOW sets that are written as JSON or exported.
pub const SET_MEMBERS: usize = 10_000_000;

/// Cells of the LL(1) table.
pub const TABLE_CELLS: usize = 250_000;
/// Symbols in all the rows of a derivation, or of a table-driven run.
pub const DERIVATION_SYMBOLS: usize = 2_000_000;

/// The step budget grows with the input, so that exponential work on a short text stops at once.
pub const BASE_STEPS: usize = 4_000_000;
pub const STEPS_PER_TOKEN: usize = 60;
pub const MAX_STEPS: usize = 60_000_000;
/// A step of `all` keeps a piece of the forest too, so fewer fit in the same memory.
pub const MAX_STEPS_OF_ALL: usize = 20_000_000;

/// Decimal digits of an exact number's numerator or denominator.
pub const DIGITS: usize = 20_000;
/// Errors that are shown. The rest are counted.
pub const ERRORS: usize = 100;
/// Successes that `--partial` lists.
pub const RESULTS: usize = 1_000;
/// Character cells of a tree that is drawn as text.
pub const DRAWING_CELLS: usize = 20_000_000;
/// What is sent to the terminal for its clipboard.
pub const CLIPBOARD_BYTES: usize = 8 << 20;
