//! What must work, and what is refused with the code `limit`. The times are in `tests/bench`.

use parsescope::internals::{
    AnalysisOptions, Export, GrammarReport, Language, Strategy, TreeKind, limits,
};

use crate::common::*;

fn nested(depth: usize) -> String {
    format!("{}1{}", "(".repeat(depth), ")".repeat(depth))
}

/// A test's thread has a small stack, so whatever recurses on these overflows it.
fn deep_inputs() -> [String; 3] {
    [
        format!("1{}", "-1".repeat(100_000)),
        format!("1{}", "^1".repeat(100_000)),
        nested(10_000),
    ]
}

#[test]
fn a_million_tokens_work_under_each_strategy() {
    let input = format!("1{}", "+1".repeat(500_000));
    for strategy in Strategy::EACH {
        assert_eq!(
            outcome(&analyse_with(&language("calc"), &input, &under(strategy))),
            "500001"
        );
    }
}

#[test]
fn long_chains_and_deep_nesting_work_under_each_strategy() {
    for (input, value) in deep_inputs().iter().zip(["-99999", "1", "1"]) {
        for options in Strategy::EACH
            .map(under)
            .into_iter()
            .chain([AnalysisOptions {
                memo: true,
                ..AnalysisOptions::default()
            }])
        {
            assert_eq!(
                outcome(&analyse_with(&language("calc"), input, &options)),
                value
            );
        }
    }
    assert_eq!(
        outcome(&analyse_with(
            &language("hutton-naive"),
            &nested(10_000),
            &AnalysisOptions {
                memo: true,
                ..AnalysisOptions::default()
            }
        )),
        "1"
    );
}

#[test]
fn long_chains_and_deep_nesting_work_in_each_export() {
    for input in deep_inputs() {
        let analysis = analyse(&language("calc"), &input);
        for (export, kind) in Export::EACH
            .into_iter()
            .flat_map(|export| [(export, TreeKind::Ast), (export, TreeKind::Parse)])
        {
            match export.of(&analysis, kind) {
                Ok(text) => {
                    // A bare `1` would also match coordinates and node numbers.
                    let leaf = match export {
                        Export::Svg => ">1</text>",
                        Export::Dot => "label=\"1\"",
                        Export::Json => "\"label\":\"1\"",
                        Export::Latex | Export::Drawing | Export::Sexpr => "1",
                    };
                    let leaves = text.unwrap().matches(leaf).count();
                    assert_eq!(leaves, input.matches('1').count(), "{export:?} {kind:?}");
                }
                Err(limit) => assert_eq!((export, limit.code.name()), (Export::Drawing, "limit")),
            }
        }
    }
}

#[test]
fn long_chains_and_deep_nesting_work_in_each_view() {
    for input in deep_inputs() {
        let mut driver = Driver::new(&[&input]);
        for (keys, text) in [
            ("Tab Tab End Up Left", "┏ AST"),
            ("Ctrl+D Home End", "┏ AST"),
            ("Ctrl+T End", "parse tree"),
            ("Ctrl+D Backspace", "program  "),
            ("* Ctrl+P Alt+M", "takes"),
            ("Alt+x Alt+U", "down to"),
            ("Alt+3 End", "[evaluation]"),
            ("Alt+1 End", "[lexing]"),
            ("Esc F6", "calc, pinned"),
        ] {
            driver.keys(keys).shows(text).lacks("error");
        }
    }
}

#[test]
fn a_long_broken_input_is_recovered_too() {
    let analysis = analyse(&language("calc"), &format!("{}1 + * 2", "(".repeat(10_000)));
    assert_eq!(
        analysis
            .diagnostics()
            .map(|error| error.code.name())
            .collect::<Vec<_>>(),
        ["missing-operand", "unclosed-bracket"]
    );
}

#[test]
fn inputs_past_a_limit_are_refused() {
    let cases = [
        ("calc", " ".repeat(limits::INPUT_BYTES + 1), "8 MiB"),
        ("calc", "1+".repeat(limits::TOKENS), "tokens"),
        ("json", "[".repeat(1_000_000), "nest"),
        ("hutton-naive", nested(30), "steps"),
        ("ambiguous", ["1"; 20_000].join("+"), "steps"),
        ("calc", "9^9^9".to_owned(), "digits"),
        ("calc", "99999999!".to_owned(), "digits"),
        ("calc", "1e999999999".to_owned(), "digits"),
        ("calc", "1e-999999999".to_owned(), "digits"),
        (
            "calc",
            format!("x = 3{}", "; x = x * x".repeat(60)),
            "digits",
        ),
        (
            "calc",
            format!("x = 7^9000{}", "; x * x".repeat(50_000)),
            "work",
        ),
    ];
    for (name, input, words) in cases {
        let error = analyse(&language(name), &input)
            .input_diagnostics
            .remove(0)
            .diagnostic;
        assert!(
            error.code.name() == "limit" && error.message.contains(words),
            "{name}: {}",
            error.message
        );
    }
}

#[test]
fn the_explorer_stays_usable_past_a_limit() {
    let mut driver = Driver::new(&[""]);
    driver
        .paste(&"(".repeat(1_000_000))
        .says("Result", "limit")
        .keys("Ctrl+N Tab Tab Down Ctrl+Z Ctrl+U")
        .type_text("6 * 7")
        .says("Result", "= 42");
    Driver::new(&["-l", "hutton-naive", &nested(30)])
        .says("Result", "memoise")
        .keys("Alt+r")
        .says("Result", "= 1");
}

#[test]
fn exact_numbers_have_ten_thousand_digits() {
    assert_eq!(
        outcome(&analyse(&language("calc"), "10^10000 - 1")),
        "9".repeat(10_000)
    );
    assert_eq!(
        outcome(&analyse(
            &language("calc"),
            &format!("{0} / {0}", "7".repeat(10_000))
        )),
        "1"
    );
}

#[test]
fn a_thousand_rules_work() {
    let rules: String = (0..1000)
        .map(|level| {
            format!(
                "e{level} ::= e{next} {{ 'op{level}' e{next} }}\n",
                next = level + 1
            )
        })
        .collect();
    let language = language(&format!("{rules}e1000 ::= num | '(' e0 ')'"));
    assert!(
        language.is_ll1
            && GrammarReport::new(&language, Strategy::Ordered)
                .to_json()
                .unwrap()
                .follow[999]
                .1
                .len()
                == 1001
    );
    for strategy in Strategy::EACH {
        assert_eq!(
            outcome(&analyse_with(
                &language,
                "(1 op7 2) op500 3",
                &under(strategy)
            )),
            "accepted"
        );
    }
}

#[test]
fn grammars_past_a_limit_are_refused() {
    let cases = [
        (
            format!("s ::= 'a'\n#{}", " ".repeat(limits::GRAMMAR_BYTES)),
            "MiB",
        ),
        (
            format!(
                "s ::= {}'a'{}",
                "( 'b' | ".repeat(20_000),
                ")".repeat(20_000)
            ),
            "bracket",
        ),
        (format!("s ::= {}", "'a' ".repeat(100_000)), "symbols"),
        ("%token t = /[ab]*a[ab]{30}/\ns ::= t".to_owned(), "states"),
    ];
    for (text, words) in cases {
        let error = Language::load(&text, None).unwrap_err().remove(0);
        assert_eq!(error.code.name(), "limit");
        assert!(error.message.contains(words), "{}", error.message);
    }
}

#[test]
fn a_small_grammar_that_would_grow_without_bound_is_refused() {
    let nested = (0..30).fold("'a'".to_owned(), |item, _| format!("({item}|1..,','|)"));
    let signs: Vec<String> = (0..1000).map(|level| format!("'o{level}'")).collect();
    let levels: String = signs.iter().map(|sign| format!("%left {sign}\n")).collect();
    for text in [
        format!("s = {nested}\n%notation peg"),
        format!(
            "{levels}e ::= {} ( {} ) 'y'",
            "'x' ".repeat(20_000),
            signs.join(" | ")
        ),
    ] {
        assert!(run_with_grammar(&text).err.contains("[limit]"));
    }
}

#[test]
fn a_very_long_comment_can_stand_for_empty() {
    let text = format!("S -> a S | /*{}empty */", " ".repeat(70_000));
    assert_eq!(run_with_grammar(&text).status, 0);
}

fn run_with_grammar(text: &str) -> Ran {
    run(
        &["parse", "-g", TempFile::new("g.txt", text).path(), "a"],
        "",
    )
}
