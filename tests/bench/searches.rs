//! The searches on a grammar. Each time includes reading the grammars.

use std::sync::Arc;

use parsescope::internals::{Ambiguity, CancelToken, Language, LanguageComparison, builtin};

use crate::{ms, time};

const LEVELS: &str = "E -> E + T | E - T | T\nT -> T * F | T / F | F\nF -> - F | ( E ) | id | num";
const TAILS: &str = "E -> T R\nR -> + T R | - T R | ε\nT -> F Q\nQ -> * F Q | / F Q | ε\nF -> - F | ( E ) | id | num";
const FLAWED_CURE: &str = "S -> if e then S | M\nM -> if e then M else S | other";
const CURE: &str =
    "S -> M | U\nM -> if e then M else M | other\nU -> if e then S | if e then M else U";
const PALINDROMES: &str = "S -> a S a | b S b | c S c | a | b | c | ε";

fn language(name_or_text: &str) -> Arc<Language> {
    let text = builtin::find(name_or_text).map_or(name_or_text, |found| found.source);
    Arc::new(Language::load(text, None).unwrap())
}

pub fn searches() {
    let cancel = CancelToken::default();
    println!("| Is it ambiguous? | Verdict | Time |\n|---|---|---|");
    for (name, grammar) in [
        ("Left-recursive expressions", LEVELS),
        ("The flawed cure of the dangling else", FLAWED_CURE),
        ("Palindromes", PALINDROMES),
        (
            "A whole language in ANTLR's notation",
            include_str!("Curly.g4"),
        ),
    ] {
        let search = || Ambiguity::of(&language(grammar), &cancel);
        println!(
            "| {name} | `{}` | {} |",
            search().verdict(),
            ms(time(search))
        );
    }
    println!("\n| Two grammars of one language | Tokens searched | Time |\n|---|---|---|");
    for (name, grammars) in [
        (
            "Expressions, by left recursion and by tail rules",
            [LEVELS, TAILS],
        ),
        ("Two cures of the dangling else", [FLAWED_CURE, CURE]),
        ("Palindromes, twice", [PALINDROMES; 2]),
        ("`calc`, twice", ["calc"; 2]),
    ] {
        let search =
            || LanguageComparison::of([&language(grammars[0]), &language(grammars[1])], &cancel);
        println!("| {name} | {} | {} |", search().searched, ms(time(search)));
    }
}
