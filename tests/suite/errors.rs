//! Each kind of mistake: its code, its place and its fix.

use parsescope::internals::Strategy;

use crate::common::*;

/// Each case is an input, then the code of its one error, the text that it points at, and the input
/// once fixed. That is empty if there is no fix.
#[track_caller]
fn assert_fixes(name: &str, cases: &[(&str, &str, &str, &str)]) {
    let language = language(name);
    for &(input, code, place, fixed) in cases {
        let analysis = analyse(&language, input);
        let errors: Vec<_> = analysis.diagnostics().collect();
        assert_eq!(errors.len(), 1, "{input}: {errors:#?}");
        let found = (
            errors[0].code.name(),
            errors[0].span.of(input),
            errors[0]
                .fixes
                .first()
                .map_or(String::new(), |fix| fix.edit.apply_to(input)),
        );
        assert_eq!(found, (code, place, fixed.to_owned()), "{input}");
    }
}

#[test]
fn operands_operators_and_brackets() {
    assert_fixes(
        "calc",
        &[
            ("1 + * 2", "missing-operand", "*", "1 + 1 * 2"),
            ("1 +", "missing-operand", "", "1 + 1"),
            ("* 2", "missing-operand", "*", "1 * 2"),
            ("1 2", "missing-operator", "2", "1 + 2"),
            ("(1)(2)", "missing-operator", "(", "(1)*(2)"),
            ("2 pi", "missing-operator", "pi", "2 * pi"),
            ("((1 + 2", "unclosed-bracket", "", "((1 + 2))"),
            ("max(1, 2; 3", "unclosed-bracket", ";", "max(1, 2); 3"),
            ("1 + 2) * 3", "unmatched-bracket", ")", "(1 + 2) * 3"),
            (
                "1 < 2 + 1 <= 3",
                "chained-operator",
                "<=",
                "(1 < 2 + 1) <= 3",
            ),
            ("2 = 3", "not-assignable", "2", "2 == 3"),
        ],
    );
}

#[test]
fn characters_and_habits() {
    assert_fixes(
        "calc",
        &[
            ("1 + $$$ 2", "unknown-character", "$", "1 + 2"),
            ("1 \u{feff}+ 2", "unknown-character", "\u{feff}", "1 + 2"),
            ("2 ** 3", "habit", "*", "2 ^ 3"),
            ("1 + 2,5", "habit", ",", "1 + 2.5"),
            ("1,234,567 + 1", "habit", ",", "1234567 + 1"),
            ("1 000 + 1", "habit", "000", "1000 + 1"),
            ("1_500", "habit", "_500", "1500"),
            ("1.2.3", "habit", ".3", ""),
            ("[1 + 2] * 3", "habit", "[", "(1 + 2) * 3"),
            ("7 mod 2", "habit", "mod", "7 % 2"),
            ("1 <> 2", "habit", ">", "1 != 2"),
            ("3²", "look-alike", "²", "3^2"),
            ("1 ＋ 2", "look-alike", "＋", "1 + 2"),
        ],
    );
    assert_fixes(
        "eli-infix",
        &[
            ("2+-3", "operator-run", "+-", "2+ -3"),
            ("5 − 3", "look-alike", "−", "5 - 3"),
            ("2 * -x", "habit", "x", ""),
        ],
    );
    assert_fixes(
        "hutton",
        &[
            ("1 + 2 * 3", "stray-space", " ", "1+2*3"),
            ("12", "habit", "2", ""),
        ],
    );
}

#[test]
fn a_fix_keeps_the_value_that_was_meant() {
    assert_fixes(
        "calc",
        &[
            ("sin 3", "habit", "3", "sin(3)"),
            ("√(4 + 5)", "habit", "√", "sqrt(4 + 5)"),
            ("3 x 4", "habit", "x", "3 * 4"),
            ("1,000", "habit", ",", "1000"),
        ],
    );
    assert_fixes(
        "eli-infix",
        &[
            ("8 / -(2)", "habit", "(", ""),
            ("1.5 + 2", "habit", ".", ""),
        ],
    );
    assert_fixes("hutton-ext", &[("2*-3", "habit", "-", "")]);
    assert_fixes("pl0", &[("x := 2 * -3.", "habit", "-", "x := 2 * (-3).")]);
    assert_fixes(
        "eli-prefix",
        &[("+ 1 (* 2 3)", "infix-in-prefix", "+", "(+ 1 (* 2 3))")],
    );
    assert_fixes(
        "json",
        &[
            ("[.5]", "habit", ".", "[0.5]"),
            ("[1.]", "habit", ".", "[1.0]"),
            ("[007]", "habit", "0", "[7]"),
            ("[None]", "habit", "None", "[null]"),
            ("{1: 2}", "habit", "1", r#"{"1": 2}"#),
            ("[hello world]", "habit", "hello", r#"["hello world"]"#),
        ],
    );
}

#[test]
fn a_mere_guess_is_not_offered_as_a_fix() {
    let error = analyse(&language("pl0"), "if x > 1 then x := 1 else x := 2.")
        .input_diagnostics
        .remove(0)
        .diagnostic;
    assert_eq!(
        (error.message.as_str(), error.fixes.first()),
        ("expected an operator or `.`, found `else`", None)
    );
    assert!(error.help.unwrap().starts_with("PL/0 has no else"));
}

#[test]
fn prefix_languages() {
    assert_fixes(
        "eli-prefix",
        &[
            ("(1 + 2)", "infix-in-prefix", "1", "(+ 1 2)"),
            ("1 + 2 * 3", "infix-in-prefix", "+", "(+ 1 (* 2 3))"),
            ("(* 4 (1 + 2))", "infix-in-prefix", "1", "(* 4 (+ 1 2))"),
            ("(+ 1 2) 3 4 5", "leftover", "3", ""),
            ("(+ 1 2 3 4)", "arity", "(+ 1 2 3 4)", "(+ (+ (+ 1 2) 3) 4)"),
            ("(* 3)", "arity", "(* 3)", "(* 3 1)"),
        ],
    );
}

#[test]
fn real_languages() {
    assert_fixes(
        "json",
        &[
            ("[1, 2,]", "unexpected-token", "]", "[1, 2]"),
            ("[1, 2}", "mismatched-bracket", "}", "[1, 2]"),
            (r#"["abc]"#, "bad-string", r#""abc]"#, r#"["abc"]"#),
            (r#"["a\qb"]"#, "bad-string", r"\q", r#"["a\\qb"]"#),
            ("[“a b”]", "look-alike", "“", r#"["a b"]"#),
            ("{'a': 1}", "habit", "'", r#"{"a": 1}"#),
            ("{key: 1}", "habit", "key", r#"{"key": 1}"#),
            ("[ture]", "misspelt", "ture", "[true]"),
            (r#"{"a" 1}"#, "missing-token", "1", r#"{"a": 1}"#),
        ],
    );
    assert_fixes(
        "pl0",
        &[
            ("begin n = 3 end.", "habit", "=", "begin n := 3 end."),
            (
                "whlie n > 0 do n := 1.",
                "misspelt",
                "n",
                "while n > 0 do n := 1.",
            ),
            (
                "if n > 0 n := 1.",
                "missing-token",
                "n",
                "if n > 0 then n := 1.",
            ),
            ("begin n := 1.", "missing-token", ".", "begin n := 1 end."),
        ],
    );
}

#[test]
fn a_diagnostic_is_rendered_with_source_and_carets() {
    insta::assert_snapshot!(
        run(
            &["parse", "--format", "value", "--rule-chain"],
            "长 = 1\n2 * (长 + (4 - 1)"
        )
        .err
    );
}

#[test]
fn a_grammar_can_add_names_and_hints() {
    let grammar = "list ::= '<' item { ',' item } '>'\nitem ::= id | number\n%name item \"an entry\"\n%hint ';' \"commas separate entries\" ','";
    assert_eq!(
        analyse(&language(grammar), "<a, >").input_diagnostics[0]
            .diagnostic
            .expected,
        ["an entry"]
    );
    assert_fixes(grammar, &[("<a; b>", "habit", ";", "<a, b>")]);
}

#[test]
fn independent_mistakes_are_each_reported_once() {
    let calc = language("calc");
    let places = |input: &str| {
        analyse(&calc, input)
            .diagnostics()
            .map(|error| error.span.start())
            .collect::<Vec<_>>()
    };
    assert_eq!(places("1 + * 2\n3 $ 4\n(5"), [4, 10, 16]);
    assert_eq!(places("2 * (3 + * 4"), [9, 12]);
    assert_eq!(places("(4 / ) + $ 5"), [5, 9]);
    assert_eq!(places("1/0 + sqrt(-1) + y"), [0, 6, 17]);
    assert_eq!(places("x = 1/0; x + x"), [4]);
}

#[test]
fn past_a_hundred_errors_the_rest_are_counted() {
    for (line, count) in [
        ("1 + * 2\n", "and 150 more errors"),
        ("1/0\n", "and 150 more errors"),
    ] {
        let ran = run(&["parse"], line.repeat(250));
        assert_eq!(
            (ran.err.matches("error[").count(), ran.err.lines().last()),
            (100, Some(count))
        );
    }
}

#[test]
fn a_broken_input_keeps_its_tree_and_the_good_values() {
    let mut driver = Driver::new(&["2 * 3 + $ 4 / "]);
    assert_eq!(
        driver.prose("AST"),
        "▾ + ├─▾ * = 6 │ ├─ 2 │ ╰─ 3 ╰─▾ / ├─ 4 ╰─ ? missing $ skipped"
    );
    driver
        .shows("1 of 2")
        .keys("F8 F8")
        .says("Result", "unfinished: a number");
}

#[test]
fn input_that_is_only_unfinished_is_shown_calmly() {
    Driver::new(&[])
        .type_text("2 * (3")
        .says("Result", "unfinished: an operator or `)` can come next")
        .lacks("error")
        .lacks("✗");
}

#[test]
fn one_key_applies_a_fix_and_one_undo_takes_it_back() {
    let mut driver = Driver::new(&[]);
    assert_eq!(
        driver
            .type_text("2 ** 3")
            .keys("Ctrl+R")
            .shows("= 8")
            .input(),
        "2 ^ 3"
    );
    assert_eq!(driver.keys("Ctrl+Z").input(), "2 ** 3");
}

#[test]
fn keys_go_to_an_explanation_the_rules_and_the_step() {
    let mut driver = Driver::new(&["-l", "eli-infix", "1 + * 2"]);
    driver
        .keys("Alt+?")
        .shows("┏ missing-operand")
        .keys("Esc")
        .command("rules that led")
        .says("Result", "in expression");
    driver.keys("Alt+j").says("Result", "but finds `*`");
    Driver::new(&["1 + 6 / 0"])
        .keys("Alt+j")
        .shows("evaluation 2/3")
        .says("Result", "division by zero");
}

#[test]
fn the_strategy_is_blamed_where_the_grammar_is_not() {
    let blamed = |grammar: &str, strategy: Strategy, input: &str| {
        let error = analyse_with(&language(grammar), input, &under(strategy))
            .input_diagnostics
            .remove(0)
            .diagnostic;
        assert_eq!(error.code.name(), "strategy");
        error.related[0].1.clone()
    };
    assert_eq!(
        blamed("words", Strategy::Ordered, "one plus two"),
        "add-seq took its first alternative here"
    );
    assert_eq!(
        blamed("parens", Strategy::Predictive, "()"),
        "par took its first alternative here"
    );
    assert_eq!(
        blamed("s ::= { 'a' } 'a'", Strategy::Ordered, "a a"),
        "s went into `{ 'a' }` here"
    );
}

#[test]
fn the_rule_and_the_fix_are_named_as_a_person_would() {
    assert!(
        run(&["parse", "1 < 2 < 3"], "")
            .err
            .contains("at 1:7, in comparison")
    );
    assert!(
        run(&["parse", "-l", "hutton", "1 + 2"], "")
            .err
            .contains("fix: remove the white space around `+`")
    );
}
