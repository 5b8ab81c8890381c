//! Derivations, the LL(1) table and its run, and the reasons for FIRST and FOLLOW.

use fastrand::Rng;
use parsescope::internals::{
    AnalysisOptions, Derivation, DerivationOrder, Strategy, builtin, random_sentences,
};
use ratatui::style::Modifier;
use serde_json::{Value, json};

use crate::common::bnf::{SmallGrammar, input_of};
use crate::common::*;

const BOOK: &str = "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id\n";

fn trace(grammar: &str, arguments: &[&str]) -> Ran {
    let file = TempFile::new("g.txt", grammar);
    run(&[&["trace", "-g", file.path()], arguments].concat(), "")
}

fn rows(grammar: &str, view: &str, input: &str) -> Vec<Value> {
    let out = trace(grammar, &["--format", "json", "--view", view, input]).out;
    out.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn forms(grammar: &str, view: &str, input: &str) -> Vec<String> {
    let joined = |row: &Value| {
        row["form"]
            .as_array()
            .unwrap()
            .iter()
            .map(|symbol| symbol.as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    rows(grammar, view, input).iter().map(joined).collect()
}

#[test]
fn derivations_are_the_textbooks() {
    let grammar = "E -> E + T | T\nT -> id | ε";
    assert_eq!(
        forms(grammar, "leftmost", "a +"),
        ["E", "E + T", "T + T", "id + T", "id +"]
    );
    assert_eq!(
        forms(grammar, "rightmost", "a +"),
        ["E", "E + T", "E +", "T +", "id +"]
    );
    assert_eq!(
        forms("s ::= n { ',' n }\nn ::= id", "leftmost", "a, b"),
        ["s", "n , n", "id , n", "id , id"]
    );
    assert_eq!(
        forms("%left -\nE -> E - E | num", "leftmost", "8-3-2")[..4],
        ["E", "E - E", "E - E - E", "num - E - E"]
    );
}

#[test]
fn the_table_driven_run_is_the_textbooks() {
    let run = rows(BOOK, "table", "a * b");
    assert_eq!(
        run[0],
        json!({"stack": ["E", "$"], "input": ["id", "*", "id", "$"], "action": "E → T E'", "conflict": false})
    );
    assert_eq!(
        run[run.len() - 1],
        json!({"stack": ["$"], "input": ["$"], "action": "accept", "conflict": false})
    );
    insta::assert_snapshot!(trace(BOOK, &["--view", "table", "a * b"]).out);
}

#[test]
fn a_rejected_input_has_its_rows_up_to_the_error_under_any_strategy() {
    for (input, stack, action) in [
        (
            "a + * b",
            json!(["T", "E'", "$"]),
            "error: no entry for T on *",
        ),
        ("(a", json!([")", "T'", "E'", "$"]), "error: expected )"),
        ("a )", json!(["$"]), "error: expected $"),
        (
            "a b",
            json!(["T'", "E'", "$"]),
            "error: no entry for T' on id",
        ),
        ("@", json!(["E", "$"]), "error: no entry for E on @"),
    ] {
        for options in [
            &["--strategy", "predictive"][..],
            &["--strategy", "all"],
            &["--strategy", "ordered", "--memo"],
        ] {
            let ran = trace(
                BOOK,
                &[&["--format", "json", "--view", "table", input], options].concat(),
            );
            let last: Value = serde_json::from_str(ran.out.lines().last().unwrap()).unwrap();
            assert_eq!(
                (ran.status, &last["stack"], &last["action"]),
                (1, &stack, &json!(action)),
                "{input} {options:?}"
            );
        }
    }
}

#[test]
fn each_form_comes_from_the_last_by_a_production() {
    for seed in rounds(150) {
        let mut rng = Rng::with_seed(seed);
        let grammar = SmallGrammar::random(&mut rng);
        let Some(sentence) = rng.choice(grammar.sentences(5).into_keys()) else {
            continue;
        };
        let analysis = analyse(&language(&grammar.text()), &input_of(&sentence));
        let derivation = Derivation::of(&analysis).unwrap();
        for order in [DerivationOrder::Leftmost, DerivationOrder::Rightmost] {
            let forms: Vec<String> = (derivation.forms(order, usize::MAX).rows.iter())
                .map(|form| {
                    form.symbols
                        .iter()
                        .map(|&symbol| derivation.names.name(symbol).remove(0))
                        .collect()
                })
                .collect();
            assert_eq!(
                (forms[0].as_str(), &forms[forms.len() - 1]),
                ("A", &sentence)
            );
            for pair in forms.windows(2) {
                let at = match order {
                    DerivationOrder::Leftmost => pair[0].find(char::is_uppercase),
                    DerivationOrder::Rightmost => pair[0].rfind(char::is_uppercase),
                };
                let (before, rest) = pair[0].split_at(at.unwrap());
                let bodies = &grammar.0[usize::from(rest.as_bytes()[0] - b'A')];
                assert!(
                    bodies
                        .iter()
                        .any(|body| format!("{before}{body}{}", &rest[1..]) == pair[1]),
                    "{grammar:?} {pair:?}"
                );
            }
        }
    }
}

#[test]
fn every_language_has_a_run_that_reads_up_to_the_end_or_the_error() {
    let with_predicates =
        "s <- (!'z' a / &'z' 'z' 'y'?)+ ('x'{2,3} / '')\na <- 'a' ('b' / 'c')* / ('d'? / 'e') 'f'";
    for source in builtin::ALL
        .iter()
        .map(|each| each.name)
        .chain([with_predicates])
    {
        let language = language(source);
        for sentence in random_sentences(&language, 6) {
            let half: String = sentence.chars().take(sentence.len() / 2).collect();
            for (input, strategy, memo) in [
                (&sentence, None, false),
                (&sentence, None, true),
                (&half, None, true),
                (&sentence, Some(Strategy::All), false),
                (&half, Some(Strategy::All), false),
            ] {
                let analysis = analyse_with(
                    &language,
                    input,
                    &AnalysisOptions {
                        strategy,
                        memo,
                        ..AnalysisOptions::default()
                    },
                );
                let run = Derivation::of(&analysis)
                    .unwrap_or_else(|_| panic!("{source} {input}"))
                    .table_run(usize::MAX)
                    .rows;
                let last = &run[run.len() - 1];
                if analysis.is_accepted() {
                    assert_eq!(
                        (last.stack.len(), last.token),
                        (0, analysis.tokens().len()),
                        "{source} {input}"
                    );
                } else {
                    assert_eq!(
                        last.token, analysis.original_run.parse.furthest,
                        "{source} {input}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_loop_has_a_row_of_its_own_in_the_table() {
    let file = TempFile::new("g.txt", "s ::= id { ',' id } [ ',' ]");
    insta::assert_snapshot!(run(&["check", file.path(), "--format", "markdown"], "").out);
}

#[test]
fn the_views_export_as_latex() {
    let file = TempFile::new("g.txt", "S' -> '%' S' | '<<' | ε");
    let mut out = run(&["check", file.path(), "--format", "latex"], "").out;
    out += &run(
        &[
            "trace",
            "-g",
            file.path(),
            "--view",
            "leftmost",
            "--format",
            "latex",
            "% <<",
        ],
        "",
    )
    .out;
    insta::assert_snapshot!(out);
}

#[test]
fn too_long_an_input_meets_a_limit() {
    let ran = run(&["trace", "--view", "leftmost"], "1+".repeat(900) + "1");
    assert!(
        ran.status == 1 && ran.out.is_empty() && ran.err.contains("error[limit]"),
        "{}",
        ran.err
    );
}

#[test]
fn each_member_of_a_set_says_why_it_is_there() {
    let file = TempFile::new(
        "g.txt",
        "S -> A B C x | ( S )\nA -> a | ε\nB -> A A\nC -> { c }",
    );
    let why = |rule| run(&["check", file.path(), "--why", rule], "");
    insta::assert_snapshot!(why("S").out + &why("B").out);
    assert_eq!(why("Q").status, 2);
}

#[test]
fn terminals_have_one_order_everywhere() {
    let file = TempFile::new("g.txt", "S -> A | A zz\nA -> zz | ( | aa | ε");
    let report = json(&["check", file.path()], "");
    assert_eq!(report["first"]["S"], json!(["zz", "(", "aa"]));
    assert_eq!(report["conflicts"][0]["lookahead"], report["first"]["S"]);
    assert!(
        run(&["check", file.path(), "--format", "markdown"], "")
            .out
            .contains("|  | zz | ( | aa | \\$ |")
    );
}

#[test]
fn the_views_follow_the_stepper() {
    let file = TempFile::new("g.txt", BOOK);
    let mut driver = Driver::new(&["-g", file.path(), "a * b"]);
    driver
        .resize(80, 24)
        .command("its run")
        .keys("Ctrl+N t Home");
    let mut lit = Vec::new();
    for _ in 0..22 {
        lit.push(driver.marked("Grammar", Modifier::REVERSED));
        driver.keys("Right");
    }
    lit.dedup();
    assert_eq!(lit, ["T E'", "F T'", "id", "", "* F T'", "", "id", "", "ε"]);
    driver
        .keys("Home")
        .command("leftmost")
        .shows("▸⇒ T E'")
        .keys("Ctrl+N Ctrl+N")
        .shows("▸⇒ id T' E'");
}

#[test]
fn the_explorer_explains_a_member_and_exports_what_it_shows() {
    let file = TempFile::new("g.txt", BOOK);
    let target = TempFile::new("sets.md", "");
    let mut driver = Driver::new(&["-g", file.path(), "a"]);
    driver
        .command("FIRST and")
        .says("Grammar", "( is in FIRST(E)")
        .keys("Down Down")
        .says("Grammar", "E' can start with +");
    driver
        .keys("Ctrl+X Down Enter")
        .paste(target.path())
        .keys("Enter")
        .type_text("y");
    assert!(
        target.read().contains("| T' | \\* ε | + ) \\$ |"),
        "{}",
        driver.screen()
    );
}
