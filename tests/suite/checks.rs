//! What `parsescope check` knows of a grammar.

use serde_json::{Value, json};

use crate::common::*;

fn check(grammar: &str) -> Value {
    json(&["check", "-g", TempFile::new("g.txt", grammar).path()], "")
}

fn codes(grammar: &str) -> Vec<String> {
    let report = check(grammar);
    report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|each| each["code"] != "guess")
        .map(|each| each["code"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn first_and_follow_are_the_textbooks() {
    let report = check(include_str!("../grammars/primes.txt"));
    assert_eq!(report["start"], "E");
    assert_eq!(report["ll1"], true);
    assert_eq!(report["nullable"], json!(["E'", "T'"]));
    assert_eq!(report["first"]["E"], json!(["(", "id", "num"]));
    assert_eq!(report["first"]["T'"], json!(["*"]));
    assert_eq!(report["follow"]["F"], json!(["+", "-", "*", ")", "$"]));
}

#[test]
fn each_conflict_has_a_sentence_and_an_input_that_shows_it() {
    let conflict = &check("S -> if id then S E | id\nE -> else S | ε")["conflicts"][0];
    assert_eq!(
        conflict["message"],
        "seeing `else`, E cannot choose between its first alternative, `else S`, and its second alternative, `ε`"
    );
    assert_eq!(conflict["example"], "if x then if x then x else x");
    assert_eq!(
        check("S -> a b c | a b d")["conflicts"][0]["example"],
        "a b c"
    );
}

#[test]
fn left_recursion_comes_with_its_cycle() {
    let report = check("A -> N B x | y\nB -> A z\nN -> n | ε\nC -> c");
    assert_eq!(report["left_recursive"], json!(["A", "B"]));
    assert_eq!(report["unreachable"], json!(["C"]));
    assert_eq!(report["ll1"], false);
    assert!(report["diagnostics"].to_string().contains("A → B → A"));
}

#[test]
fn lints_find_unproductive_rules_empty_loops_and_hidden_alternatives() {
    assert_eq!(codes("S -> a | b U\nU -> c U"), ["unproductive"]);
    assert!(codes("s ::= { [ 'a' ] } 'b'").contains(&"empty-loop".to_owned()));
    for hiding in [
        "S <- 'a' / 'a' 'b'",
        "S <- 'a'? / 'b'",
        "S <- 'x' A / 'x' 'a' 'b'\nA <- 'a' / 'c'",
    ] {
        assert!(
            codes(hiding).contains(&"hidden-alternative".to_owned()),
            "{hiding}"
        );
    }
    assert!(!codes("S <- 'a' 'b' / 'a'").contains(&"hidden-alternative".to_owned()));
}

#[test]
fn the_text_report() {
    let ran = run(&["check", "-l", "dangling-else"], "");
    assert_eq!(ran.status, 0);
    insta::assert_snapshot!(ran.out + &ran.err);
}
