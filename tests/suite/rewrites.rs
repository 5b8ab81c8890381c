//! The rewrites that textbooks teach.

use fastrand::Rng;
use parsescope::internals::{CancelToken, LanguageComparison, Rewrite, Strategy, builtin, print};

use crate::common::bnf::{SmallGrammar, input_of};
use crate::common::*;

/// The new rules on one line, or why there are none.
fn rewritten(rewrite: Rewrite, grammar: &str) -> String {
    let text = rewrite
        .apply(&language(grammar))
        .map_or_else(|reason| reason, |file| print(&file));
    let rules: Vec<String> = text
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    rules.join("; ")
}

#[test]
fn left_recursion_is_removed_in_the_order_of_the_rules() {
    for (grammar, expected) in [
        ("E -> E - num | num", "E ::= num E'; E' ::= '-' num E' | ε"),
        (
            "S -> A a | b\nA -> A c | S d | ε",
            "S ::= A 'a' | 'b'; A ::= 'b' 'd' A' | A'; A' ::= 'c' A' | 'a' 'd' A' | ε",
        ),
        (
            "X -> X X k | ε",
            "X ::= X' | ε; X' ::= 'k' X''; X'' ::= X 'k' X'' | 'k' X'' | ε",
        ),
        (
            "S -> B\nA -> B x\nB -> A y | z",
            "S ::= B; B ::= 'z' B'; B' ::= 'x' 'y' B' | ε",
        ),
        ("S -> a", "no rule is left-recursive"),
    ] {
        assert_eq!(rewritten(Rewrite::RemoveLeftRecursion, grammar), expected);
    }
    let indirect = Rewrite::RemoveLeftRecursion
        .apply(&language(include_str!("../grammars/indirect-left.txt")));
    assert_eq!(
        outcome(&analyse(&language(&print(&indirect.unwrap())), "9 - 1 - 1")),
        "7"
    );
}

#[test]
fn left_factoring_puts_epsilon_last_and_looks_behind_rules() {
    for (grammar, expected) in [
        (
            "S -> a b | c | a b d",
            "S ::= 'a' 'b' S' | 'c'; S' ::= 'd' | ε",
        ),
        ("S -> k | C\nC -> k m", "S ::= 'k' S'; S' ::= 'm' | ε"),
        (
            "S -> A x | B\nA -> k k\nB -> A y",
            "S ::= A S'; S' ::= 'x' | 'y'; A ::= 'k' 'k'",
        ),
        (
            "S -> a | b",
            "no rule has two alternatives that start alike",
        ),
        (
            "S -> A | B\nA -> a A b | c\nB -> a B d | e",
            "no rule has two alternatives that start alike",
        ),
    ] {
        assert_eq!(rewritten(Rewrite::LeftFactor, grammar), expected);
    }
    let factored = Rewrite::LeftFactor
        .apply(&language("S -> i E t S | i E t S e S | a\nE -> b"))
        .unwrap();
    assert!(
        analyse_with(
            &language(&print(&factored)),
            "i b t a e a",
            &under(Strategy::Predictive)
        )
        .is_accepted()
    );
}

#[test]
fn left_factoring_keeps_what_an_ordered_grammar_accepts() {
    let factored = print(
        &Rewrite::LeftFactor
            .apply(&language("hutton-naive"))
            .unwrap(),
    );
    assert_eq!(outcome(&analyse(&language(&factored), "(1+2)*3+4")), "13");
    assert_eq!(
        rewritten(Rewrite::LeftFactor, "s <- 'x' 'y' / 'z' / 'x'"),
        "no rule has two alternatives that start alike"
    );
}

#[test]
fn plain_turns_each_group_and_loop_into_a_rule() {
    assert_eq!(
        rewritten(
            Rewrite::Plain,
            "s ::= id { ',' id } [ ';' ] | t+\nt ::= { 'do' | 'od' } "
        ),
        "s ::= id s' s'' | t s'''; s' ::= ',' id s' | ε; s'' ::= ';' | ε; s''' ::= t s''' | ε; t ::= 'do' t | 'od' t | ε"
    );
    assert_eq!(
        rewritten(Rewrite::Plain, "s ::= 'do'{1,3}"),
        "s ::= 'do' s'; s' ::= 'do' s'' | ε; s'' ::= 'do' | ε"
    );
    assert_eq!(
        rewritten(Rewrite::Plain, "s ::= !'do' id"),
        "s has a predicate, which BNF cannot say"
    );
}

#[test]
fn plain_keeps_the_results_of_the_built_in_languages() {
    for name in builtin::ALL.iter().map(|each| each.name) {
        let before = language(name);
        let after = language(&print(&Rewrite::Plain.apply(&before).unwrap()));
        for example in before
            .directives()
            .examples
            .iter()
            .filter(|example| example.start.is_none())
        {
            let [before, after] =
                [&before, &after].map(|language| analyse(language, &example.input));
            assert_eq!(
                outcome(&before),
                outcome(&after),
                "{name} {}",
                example.input
            );
        }
    }
}

#[test]
fn a_rewrite_keeps_the_language() {
    const LONGEST: usize = 5;
    for seed in rounds(300) {
        let grammar = SmallGrammar::random(&mut Rng::with_seed(seed));
        let before = language(&grammar.text());
        for rewrite in [Rewrite::RemoveLeftRecursion, Rewrite::LeftFactor] {
            let text = match rewrite.apply(&before) {
                Ok(file) => print(&file),
                Err(reason) => {
                    assert!(
                        reason.starts_with("no rule") || reason.ends_with("matches nothing"),
                        "{reason}\n{}",
                        grammar.text()
                    );
                    continue;
                }
            };
            let after = language(&text);
            for sentence in grammar.sentences(LONGEST).keys().step_by(7) {
                assert!(
                    analyse(&after, &input_of(sentence)).is_accepted(),
                    "{sentence}\n{}{text}",
                    grammar.text()
                );
            }
            let difference =
                LanguageComparison::of([&before, &after], &CancelToken::default()).difference;
            assert!(
                difference.is_none(),
                "{difference:?}\n{}{text}",
                grammar.text()
            );
        }
    }
}

#[test]
fn the_explorer_shows_before_and_after_and_keeps_comments() {
    let file = TempFile::new("g.txt", "# sums\nS ::= T { + T }\n\n# terms\nT ::= num\n");
    let mut driver = Driver::new(&["-g", file.path(), "1 + 2"]);
    driver
        .resize(140, 40)
        .command("plain BNF")
        .shows("pinned")
        .says("Grammar", "no difference");
    assert_eq!(
        driver.explorer.setup().grammar.text,
        "# sums\nS ::= T S'\nS' ::= + T S' | ε\n\n# terms\nT ::= num\n"
    );
}
