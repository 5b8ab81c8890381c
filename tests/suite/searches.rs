//! Ambiguity, a grammar's own tests, and the comparison of two languages.

use fastrand::Rng;
use parsescope::internals::{
    Ambiguity, CancelToken, LanguageComparison, LinearForm, Strategy, shortest_sentences,
};
use serde_json::{Value, json};

use crate::common::bnf::{SmallGrammar, sentence_of};
use crate::common::*;

const LAYERED: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n";
const WITH_TAILS: &str = "S -> P R\nR -> + P R | ε\nP -> A Q\nQ -> * A Q | ε\nA -> ( S ) | id\n";

fn ambiguity(grammar: &str) -> Value {
    json(&["check", TempFile::new("g.txt", grammar).path()], "")["ambiguity"].take()
}

fn compared(first: &str, second: &str) -> LanguageComparison {
    LanguageComparison::of(
        [&language(first), &language(second)],
        &CancelToken::default(),
    )
}

fn difference(first: &str, second: &str) -> Option<(String, usize)> {
    compared(first, second)
        .difference
        .map(|found| (found.sentence, found.accepted_by))
}

#[test]
fn an_ambiguous_grammar_gets_a_shortest_sentence_and_the_rules_at_fault() {
    assert_eq!(
        ambiguity("E -> E + E | id"),
        json!({"verdict": "ambiguous", "sentence": "a + b + c", "searched": 5, "rules": ["E"], "proof": null})
    );
    let flawed = ambiguity("S -> if e then S | M\nM -> if e then M else S | other");
    assert_eq!(
        flawed["sentence"],
        "if e then if e then other else if e then other else other"
    );
    assert_eq!(flawed["rules"], json!(["S", "M"]));
    assert_eq!(ambiguity("s ::= { 'do' } { 'do' }")["sentence"], "do");
    assert_eq!(ambiguity("S -> S S | x | ε")["sentence"], "");
}

#[test]
fn unambiguous_is_said_only_with_a_proof() {
    for (grammar, proof) in [
        (WITH_TAILS, "LL(1)"),
        (LAYERED, "LR(1)"),
        // This one is not LALR(1).
        (
            "S -> a E c | a F d | b F c | b E d\nE -> e e\nF -> e e",
            "LR(1)",
        ),
        (
            "%left +\n%left *\nE -> E + E | E * E | id",
            "LR(1) with precedence",
        ),
        ("S -> A x y | B x z\nA -> a a\nB -> a a", "exhaustion"),
        ("s <- 'a' s / 'a' s / ''", "ordered choice"),
    ] {
        let found = ambiguity(grammar);
        assert_eq!(
            (&found["verdict"], &found["proof"]),
            (&json!("unambiguous"), &json!(proof)),
            "{grammar}"
        );
    }
    let palindromes = ambiguity("S -> a S a | b S b | ε");
    assert_eq!(palindromes["verdict"], "unknown");
    assert!(palindromes["searched"].as_u64().unwrap() >= 20);
}

#[test]
fn an_ambiguity_that_only_a_tools_preference_settles_is_reported() {
    let yacc = "%token N\n%left '+'\n%%\ne : e '+' e | e '*' e | N ;\n";
    assert_eq!(ambiguity(yacc)["verdict"], "ambiguous");
    let antlr = "grammar G;\ne : e '*' e | e '+' e | N ;\nN : [0-9]+ ;\n";
    assert_eq!(ambiguity(antlr)["proof"], "LR(1) with precedence");
    let file = TempFile::new("g.y", yacc);
    Driver::new(&["-g", file.path(), "N"])
        .keys("Ctrl+G")
        .says("Grammar", "the grammar's preference picks one")
        .keys("F8")
        .shows("%prefer none")
        .shows("parse 2");
}

#[test]
fn a_candidate_that_a_predicate_refuses_is_no_ambiguity() {
    let found = ambiguity("s ::= !'bb' a | b\na ::= 'bb'\nb ::= 'bb' | 'cc' 'dd'");
    assert_eq!(found["verdict"], "unknown");
}

#[test]
fn a_token_that_fits_two_terminals_is_named_as_the_cause() {
    let grammar =
        language("%token type = /[a-z]+/\n%token name = /[a-z]+/\ns ::= type ';' | name ';'");
    let message = Ambiguity::of(&grammar, &CancelToken::default()).message();
    assert!(message.contains("since `a` fits both"), "{message}");
}

#[test]
fn ambiguity_agrees_with_brute_force() {
    const LONGEST: usize = 6;
    let mut verdicts = std::collections::BTreeSet::new();
    for seed in rounds(400) {
        let grammar = SmallGrammar::random(&mut Rng::with_seed(seed));
        let text = grammar.text();
        let sentences = grammar.sentences(LONGEST);
        let shortest = sentences
            .iter()
            .filter(|&(_, &parses)| parses > 1)
            .map(|(sentence, _)| sentence.len())
            .min();
        let found = Ambiguity::of(&language(&text), &CancelToken::default());
        verdicts.insert(found.verdict());
        let sentence = found
            .sentence()
            .map(|found| sentence_of(&found.text))
            .filter(|found| found.len() <= LONGEST);
        assert_eq!(
            sentence.as_ref().map(String::len),
            shortest,
            "{text}{found:?}"
        );
        assert!(
            sentence.is_none_or(|sentence| sentences[&sentence] == 2),
            "{text}"
        );
        assert!(
            found.verdict() != "unknown" || found.searched() >= LONGEST,
            "{text}{found:?}"
        );
    }
    assert_eq!(verdicts.len(), 3);
}

/// Declarations for some operators only, so that both verdicts come up.
#[test]
fn a_verdict_under_precedence_agrees_with_the_parser() {
    const FORMS: [&str; 6] = ["e '+' e", "e '*' e", "'-' e", "e '!'", "e '-' e", "'if' e"];
    for seed in rounds(60) {
        let mut rng = Rng::with_seed(seed);
        let mut text = format!(
            "e ::= 'x' | {}\n",
            rng.choose_multiple(FORMS, 3).join(" | ")
        );
        let mut signs = ["+", "*", "-", "!", "if"];
        rng.shuffle(&mut signs);
        for sign in &signs[..rng.usize(3..=5)] {
            text += &format!(
                "%{} '{sign}'\n",
                rng.choice(["left", "right", "nonassoc"]).unwrap()
            );
        }
        let grammar = language(&text);
        let found = Ambiguity::of(&grammar, &CancelToken::default());
        for _ in 0..30 {
            let input = parsescope::internals::random_sentence(&grammar, 6, &mut rng).unwrap();
            let analysis = analyse_with(&grammar, &input, &under(Strategy::All));
            if analysis.selectable_parses() > 1 {
                assert_eq!(found.verdict(), "ambiguous", "{text}{input}");
                assert!(found.searched() <= analysis.tokens().len(), "{text}{input}");
            }
        }
    }
}

#[test]
fn a_difference_is_a_shortest_one_as_brute_force_finds_it() {
    const LONGEST: usize = 6;
    for seed in rounds(300) {
        let mut rng = Rng::with_seed(seed);
        let first = SmallGrammar::random(&mut rng);
        let second = first.with_one_rule_changed(&mut rng);
        let sentences = [first.sentences(LONGEST), second.sentences(LONGEST)];
        let differs = |sentence: &&String| {
            sentences[0].contains_key(*sentence) != sentences[1].contains_key(*sentence)
        };
        let shortest = sentences
            .iter()
            .flat_map(|each| each.keys())
            .filter(differs)
            .map(String::len)
            .min();
        let found = compared(&first.text(), &second.text());
        let context = format!("{}\n{}{found:?}", first.text(), second.text());
        let sentence = found
            .difference
            .as_ref()
            .map(|found| (sentence_of(&found.sentence), found.accepted_by));
        let sentence = sentence.filter(|(sentence, _)| sentence.len() <= LONGEST);
        assert_eq!(
            sentence.as_ref().map(|(sentence, _)| sentence.len()),
            shortest,
            "{context}"
        );
        assert!(
            sentence
                .is_none_or(|(sentence, side)| differs(&&sentence)
                    && sentences[side].contains_key(&sentence)),
            "{context}"
        );
        assert!(
            found.difference.is_some() || found.searched >= 10,
            "{context}"
        );
    }
}

#[test]
fn a_regrouping_is_found_where_the_parsers_show_one() {
    for seed in rounds(25) {
        let mut rng = Rng::with_seed(seed);
        let mut table = || {
            let mut signs = ["+", "*", "^"];
            signs.swap(1, rng.usize(1..3));
            let level = |(index, sign): (usize, &&str)| match (index + 1, rng.u8(..5)) {
                (next, 0) => format!("l{index} ::= l{next} '{sign}' l{index} | l{next}\n"),
                (next, 1 | 2) => format!("l{index} ::= l{index} '{sign}' l{next} | l{next}\n"),
                (next, _) => format!("l{index} ::= l{next} {{ '{sign}' l{next} }}\n"),
            };
            signs.iter().enumerate().map(level).collect::<String>() + "l3 ::= number\n"
        };
        let grammars = [table(), table()];
        let groupings = |input: &str| {
            grammars.each_ref().map(|text| {
                analyse(&language(text), input)
                    .linear_form(LinearForm::Grouping)
                    .unwrap()
            })
        };
        let inputs = "+*^".chars().flat_map(|one| {
            "+*^"
                .chars()
                .map(move |other| format!("1 {one} 2 {other} 3"))
        });
        let is_regrouped = inputs
            .map(|input| groupings(&input))
            .any(|[one, other]| one != other);
        let found = compared(&grammars[0], &grammars[1]).regrouping;
        assert_eq!(found.is_some(), is_regrouped, "{grammars:?}");
        assert!(found.is_none_or(|found| groupings(&found.sentence) == found.groupings));
    }
}

#[test]
fn compare_matches_terminals_and_not_the_names_of_rules() {
    assert_eq!(
        difference("s ::= id", "%token word = /[a-z]+/\ns ::= word"),
        None
    );
    let same = compared(LAYERED, WITH_TAILS);
    assert!(same.finds_nothing() && same.searched >= 10, "{same:?}");
    assert_eq!(
        difference("S -> id , S | id", "list ::= name { ',' name }"),
        None
    );
    assert_eq!(
        difference("d ::= [0-9] '!'", "d ::= [0-8] '!'"),
        Some(("9 !".to_owned(), 0))
    );
    assert_eq!(
        difference("n ::= [0-9]+", "n ::= '0' | [1-9] { [0-9] }"),
        Some(("01".to_owned(), 0))
    );
    assert_eq!(
        difference("S -> id = id", "S -> id = id | while id do S"),
        Some(("while a do b = c".to_owned(), 1))
    );
    assert_eq!(
        difference("S -> id = id", "S -> id = id | id = true"),
        Some(("true = a".to_owned(), 0))
    );
}

#[test]
fn compare_goes_by_what_an_ordered_parser_accepts() {
    assert_eq!(
        difference("s <- 'do' / 'do' 'it'", "s <- 'do' 'it' / 'do'"),
        Some(("do it".to_owned(), 1))
    );
}

#[test]
fn compare_has_its_json_and_its_statuses() {
    let first = TempFile::new("a.txt", LAYERED);
    let second = TempFile::new("b.txt", "E -> T + E | T\nT -> T * F | F\nF -> id\n");
    let report = json(&["compare", first.path(), second.path()], "");
    assert_eq!(
        report["difference"],
        json!({"sentence": "(a)", "accepted_by": "first"})
    );
    assert_eq!(
        report["regrouping"],
        json!({"sentence": "a + b + c", "first": "(a + b) + c", "second": "a + (b + c)"})
    );
    assert_eq!(run(&["compare", first.path(), second.path()], "").status, 1);
    assert_eq!(run(&["compare", first.path(), first.path()], "").status, 0);
    assert_eq!(run(&["compare", "arithmetic", "no-such"], "").status, 2);
}

#[test]
fn test_runs_the_grammars_lines_and_some_files() {
    let grammar = TempFile::new(
        "g.txt",
        "S -> a S b | ε\n%accept \"\" \"ab\"\n%reject \"aabb\"\n%reject 'ba'\n",
    );
    let ran = run(&["test", "-g", grammar.path()], "");
    assert_eq!(ran.status, 1);
    assert!(
        ran.out.ends_with(
            "g.txt:3: `aabb` should be rejected, but is accepted\n1 of 4 tests failed\n"
        ),
        "{}",
        ran.out
    );

    let (good, bad) = (
        TempFile::new("good", "[1]\n"),
        TempFile::new("bad", "[1,\n2 3]\n"),
    );
    assert_eq!(run(&["test", "-l", "json", good.path()], "").status, 0);
    let report = json(&["test", "-l", "json", good.path(), bad.path()], "");
    assert_eq!(
        (&report["passed"], &report["tests"][1]["line"]),
        (&json!(1), &json!(2))
    );
    assert_eq!(run(&["test", "-l", "json", "no-such-file"], "").status, 2);
}

#[test]
fn a_parser_that_stops_passes_no_test() {
    let grammar = TempFile::new(
        "g.txt",
        "%strategy ordered\nE -> E + x | x\n%reject \"+\"\n",
    );
    assert!(
        run(&["test", "-g", grammar.path()], "")
            .out
            .contains("before it has an answer")
    );
}

#[test]
fn tests_run_while_the_grammar_is_edited() {
    let grammar = TempFile::new("g.txt", "S -> a b\n%accept \"a b\"\n%accept \"a a b b\"\n");
    let mut driver = Driver::new(&["-g", grammar.path(), "a"]);
    driver
        .keys("Ctrl+G Enter")
        .says("Grammar", "`a a b b` should be accepted")
        .keys("F8");
    assert_eq!(driver.input(), "a a b b");
    driver
        .type_text(" | a S b")
        .says("Grammar", "2 tests passed")
        .says("Result", "accepted");
}

#[test]
fn one_key_shows_both_trees_of_an_ambiguous_sentence() {
    let grammar = TempFile::new("g.txt", "E -> E + E | num\n");
    for (width, height) in [(80, 24), (100, 30)] {
        Driver::new(&["-g", grammar.path(), "--strategy", "ordered", "1"])
            .resize(width, height)
            .keys("Ctrl+G")
            .says("Grammar", "ambiguous: `1 + 2 + 3` has 2 parses")
            .keys("F8")
            .shows("(1 + 2) + 3")
            .shows("1 + (2 + 3)");
    }
}

#[test]
fn the_explorer_compares_with_a_second_language() {
    let mut driver = Driver::new(&["-l", "arithmetic", "--with", "calc", "1"]);
    driver
        .resize(140, 40)
        .says("Result", "only calc accepts")
        .keys("F8")
        .shows("Only the second accepts");
}

#[test]
fn an_exercise_is_solved_by_editing_and_keeps_the_work() {
    let mut driver = Driver::new(&["lesson", "exercises"]);
    driver
        .lacks("a S b")
        .type_text(" | ε")
        .says("Grammar", "it should accept `a a b b`");
    driver
        .type_text(" | a S b")
        .says("Grammar", "ambiguous")
        .lacks("solved");
    driver
        .keys("Ctrl+U")
        .type_text("T -> a T b | ε")
        .says("Grammar", "solved");
    driver
        .keys("PageDown")
        .shows("slide 2")
        .keys("PageUp")
        .says("Grammar", "solved");
}

#[test]
fn examples_come_shortest_first() {
    let shortest =
        |grammar, count| shortest_sentences(&language(grammar), count, &CancelToken::default());
    assert_eq!(shortest("S -> a S b | ε", 3), ["", "a b", "a a b b"]);
    assert_eq!(shortest(LAYERED, 4), ["a", "(a)", "a + b", "a * b"]);
}

#[test]
fn a_cancelled_search_claims_nothing() {
    let cancel = CancelToken::default();
    cancel.cancel();
    assert_eq!(
        Ambiguity::of(&language(LAYERED), &cancel).verdict(),
        "unknown"
    );
    assert_eq!(
        LanguageComparison::of([&language(LAYERED), &language("calc")], &cancel).searched,
        0
    );
}

#[test]
fn a_rule_that_both_parses_use_alike_is_not_blamed() {
    let grammar = TempFile::new(
        "g.txt",
        "S -> if E then S | if E then S else S | x\nE -> b | c",
    );
    assert_eq!(
        json(&["check", grammar.path()], "")["ambiguity"]["rules"],
        serde_json::json!(["S"])
    );
    assert!(run(&["test", grammar.path()], "").err.contains("-g"));
}
