//! A fix gives what was meant, says how sure it is, and loses nothing that was typed.

use parsescope::internals::Certainty::{self, Guess, Placeholder, Sure};

use crate::common::*;

/// The input after the first fix of each error in turn, and the certainty of the very first.
fn mended(grammar: &str, input: &str) -> (String, Option<Certainty>) {
    let language = language(grammar);
    let mut text = input.to_owned();
    let mut certainty = None;
    for _ in 0..12 {
        let analysis = analyse(&language, &text);
        let Some(fix) = analysis
            .diagnostics()
            .next()
            .and_then(|error| error.fixes.first())
        else {
            break;
        };
        certainty.get_or_insert(fix.certainty);
        text = fix.edit.apply_to(&text);
    }
    (text, certainty)
}

#[track_caller]
fn assert_mends(grammar: &str, cases: &[(&str, &str, Certainty)]) {
    for &(input, meant, certainty) in cases {
        assert_eq!(
            mended(grammar, input),
            (meant.to_owned(), Some(certainty)),
            "{input}"
        );
    }
}

/// The input has one error, which says this and has no fix.
#[track_caller]
fn assert_explains(grammar: &str, cases: &[(&str, &str)]) {
    for &(input, words) in cases {
        let said = run(&["parse", "--format", "value", "-l", grammar], input).err;
        assert!(
            said.contains(words) && !said.contains("fix:") && said.matches("error[").count() == 1,
            "{said}"
        );
    }
}

#[test]
fn strings_are_mended_by_their_characters() {
    assert_mends(
        "json",
        &[
            (r#"["D:\My\Docs"]"#, r#"["D:\\My\\Docs"]"#, Sure),
            (r#"["C:\new\dir\"]"#, r#"["C:\\new\\dir\\"]"#, Guess),
            (r#"["a "big" one", 2]"#, r#"["a \"big\" one", 2]"#, Guess),
            (
                r#"{"a": tall tree", "b": 1}"#,
                r#"{"a": "tall tree", "b": 1}"#,
                Sure,
            ),
            (r#"{"a: "x", "b": 1}"#, r#"{"a": "x", "b": 1}"#, Sure),
            (r#"{"a": ["cut of"#, r#"{"a": ["cut of"]}"#, Guess),
            (r#"['say "hi"', 'it's']"#, r#"["say \"hi\"", "it's"]"#, Sure),
            ("[\"two\nlines\"]", r#"["two\nlines"]"#, Sure),
            ("{at: http://a.b/c}", r#"{"at": "http://a.b/c"}"#, Guess),
            (r#"{\"a\": \"b\"}"#, r#"{"a": "b"}"#, Sure),
            ("'[1]'", "[1]", Sure),
        ],
    );
}

#[test]
fn the_layout_shows_where_a_pair_ends_or_begins() {
    assert_mends(
        "json",
        &[
            (
                "[\n  [\n    1,\n  2\n]",
                "[\n  [\n    1\n  ],\n  2\n]",
                Sure,
            ),
            (
                "{\n  \"a\": {\n    \"b\": 1\n  \"c\": 2\n}",
                "{\n  \"a\": {\n    \"b\": 1\n  },\n  \"c\": 2\n}",
                Sure,
            ),
            (
                "{\n  \"a\":\n    1\n  ]\n}",
                "{\n  \"a\": [\n    1\n  ]\n}",
                Sure,
            ),
            ("[[1, 2, 3]", "[[1, 2, 3]]", Guess),
            ("\"a\": 1, \"b\": 2,", "{\"a\": 1, \"b\": 2}", Guess),
            ("{} {} {}", "[{}, {}, {}]", Guess),
        ],
    );
    let loops = "p ::= { s }\ns ::= 'loop' id { s } 'pool' | 'go' id";
    assert_mends(
        loops,
        &[("loop a\n  go b\ngo c", "loop a\n  go b\npool\ngo c", Sure)],
    );
}

#[test]
fn a_missing_closer_is_found_thousands_of_tokens_before_the_error() {
    let rest = "  2,\n".repeat(3000);
    let (text, _) = mended("json", &format!("[\n  [\n    1,\n{rest}  3\n]"));
    assert!(text.starts_with("[\n  [\n    1\n  ],\n  2,"));
}

#[test]
fn a_comment_is_one_error_whatever_it_holds() {
    for comment in [
        "{ it's 1; end. }",
        "(* \"a *)",
        "/* x := ( */",
        "// begin $\n",
    ] {
        let input = format!("begin x := 1; {comment} y := 2 end.");
        let analysis = analyse(&language("pl0"), &input);
        let errors: Vec<_> = analysis
            .diagnostics()
            .map(|error| (error.code.name(), error.span.of(&input)))
            .collect();
        assert_eq!(errors, [("comment", comment.trim_end())]);
    }
    assert_mends("json", &[("[\n  1,\n  // 2\n]", "[\n  1\n]", Sure)]);
    assert_mends("calc", &[("1 // the first", "1 # the first", Sure)]);
}

#[test]
fn the_habits_of_other_calculators_and_dialects() {
    assert_mends(
        "calc",
        &[
            ("8 : 2", "8 / 2", Sure),
            ("2π", "2*pi", Guess),
            ("|1 - 3|", "abs(1 - 3)", Guess),
            ("1 + 2 =", "1 + 2", Sure),
            ("2 500 000", "2500000", Sure),
            ("(1 + 2]", "(1 + 2)", Sure),
            ("1 +", "1 + 1", Placeholder),
        ],
    );
    assert_mends(
        "pl0",
        &[
            ("begin READ(x); write x end.", "begin ? x; ! x end.", Sure),
            ("co$t := 1.", "cot := 1.", Guess),
        ],
    );
    assert!(analyse(&language("pl0"), "if x <> 1 then x := 1.").is_accepted());
}

#[test]
fn where_no_fix_keeps_the_meaning_none_is_offered() {
    assert_explains(
        "calc",
        &[
            ("sin(45°)", "45 * pi / 180"),
            ("10% * 3", "per cent"),
            ("n = 1; n *= 2", "n = n * …"),
            ("0xFF", "base ten"),
        ],
    );
    assert_explains(
        "pl0",
        &[
            ("var do; x := 1.", "is a keyword"),
            ("var x; const k = 1; x := k.", "constants first"),
        ],
    );
    assert_explains("json", &[("[1] 2", "left over")]);
}

#[test]
fn a_mistake_is_named_only_where_it_applies() {
    let said = |grammar: &str, input: &str| {
        let error = analyse(&language(grammar), input)
            .input_diagnostics
            .remove(0)
            .diagnostic;
        format!("{} {}", error.message, error.help.unwrap_or_default())
    };
    assert!(said("json", "[1,]").contains("comma"));
    assert!(!said("pl0", "const k = 1 var x; x := k.").contains("constants first"));
    assert!(
        said("d ::= n { '-' n }\nn ::= '-'? [0-9]+", "7-2").contains("`-2` is read as one token")
    );
    assert!(!said("p ::= 'a' s* 'b'\ns ::= [\\t\\uFEFF]", "a\t").contains("opera"));
}

#[test]
fn a_hint_can_be_a_pattern_a_guess_or_have_no_fix() {
    let grammar = "s ::= id '=' number\n%hint /(\\w+) is (\\d)/ \"write $1 =\" '$1 = $2' guess\n%hint '?' \"no questions\" no fix";
    assert_mends(grammar, &[("a is 3", "a = 3", Guess)]);
    assert_eq!(mended(grammar, "a = 3?").1, None);
    assert_mends(
        "s ::= number { '/' number }\n%hints calc",
        &[("6 : 2", "6 / 2", Sure)],
    );
    for line in [
        "%hint /(/ \"advice\"",
        "%hint 'a' \"advice\" 'b' 'c'",
        "%hints nothing",
    ] {
        assert!(
            parsescope::Parser::new(&format!("s ::= id\n{line}")).is_err(),
            "{line}"
        );
    }
}

#[test]
fn equally_good_fixes_are_listed_and_the_explorer_asks() {
    let report = json(&["parse", "-l", "hutton"], "(1)(2)$3");
    let last = &report["diagnostics"][1];
    assert_eq!(
        (
            &last["fix"]["certainty"],
            &last["fix"]["text"],
            &last["other_fixes"][0]["text"]
        ),
        (&"guess".into(), &"+".into(), &"*".into())
    );

    let mut driver = Driver::new(&["6 3"]);
    driver
        .says("Result", "fix: insert `+`, or insert `-`")
        .keys("Ctrl+R")
        .shows("Which was meant?")
        .shows("6 - 3")
        .keys("Down Enter")
        .shows("= 3");
    assert_eq!(driver.input(), "6 - 3");
}

#[test]
fn the_next_key_replaces_a_placeholder() {
    let mut driver = Driver::new(&["(2 *"]);
    driver.keys("Ctrl+R").type_text("7").shows("= 14");
    assert_eq!(driver.input(), "(2 * 7)");
}

#[test]
fn a_mistake_that_is_repeated_is_not_taken_for_a_string() {
    assert_mends(
        "json",
        &[
            ("[1 2 3]", "[1, 2, 3]", Sure),
            (r#"["a" "b" "c"]"#, r#"["a", "b", "c"]"#, Sure),
            (
                r#"{"a": 1; "b": 2; "c": 3}"#,
                r#"{"a": 1, "b": 2, "c": 3}"#,
                Guess,
            ),
            (r#"{"a" => 1, "b" => 2}"#, r#"{"a" : 1, "b" : 2}"#, Sure),
            ("[tr#ue]", "[true]", Guess),
        ],
    );
    assert_mends(
        "pl0",
        &[("var x y z; x := 1.", "var x, y, z; x := 1.", Sure)],
    );
}

#[test]
fn the_forms_of_other_programming_languages() {
    assert_mends(
        "pl0",
        &[
            ("if (x > 1) then x := 2.", "if x > 1 then x := 2.", Guess),
            ("procedure p(); x := 1; .", "procedure p; x := 1; .", Guess),
            (
                "while x > 0 do { x := 0; ! x }.",
                "while x > 0 do begin  x := 0; ! x  end.",
                Sure,
            ),
            (
                "begin\n  # set it\n  x : = 1\nend.",
                "begin\n  x := 1\nend.",
                Sure,
            ),
            ("if x then x := 2.", "if odd x then x := 2.", Guess),
        ],
    );
    assert_explains(
        "pl0",
        &[
            ("begin if x > 1 then x := 2; else x := 3 end.", "no else"),
            ("program p; var x; x := 1.", "no heading"),
        ],
    );
    let c = "s ::= 'while' '(' e ')' b | e ';'\nb ::= '{' { s } '}'\ne ::= id [ '(' e ')' | '>' number ]";
    assert_mends(
        c,
        &[
            ("while x > 1 { f; }", "while (x > 1) { f; }", Sure),
            ("whlie (x) { f; }", "while (x) { f; }", Guess),
        ],
    );
    let lines = "p ::= { s '\\n' }\ns ::= 'if' id '\\n' p 'fi' | 'go' id";
    assert_mends(
        lines,
        &[
            ("if a\n  go b\ngo c\n", "if a\n  go b\nfi\ngo c\n", Sure),
            ("if a\n  go b\nend\n", "if a\n  go b\nfi\n", Sure),
        ],
    );
}

#[test]
fn an_operand_that_is_missing_before_a_closer_is_not_blamed_on_the_parentheses() {
    for input in ["(4 / ) + 5", "2 * (4 - ) - 1"] {
        assert_eq!(
            outcome(&analyse(&language("calc"), input)),
            "missing-operand"
        );
    }
}
