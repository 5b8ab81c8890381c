//! Predicates and counts in our own notation.

use fastrand::Rng;
use parsescope::internals::{AnalysisOptions, Strategy, print};

use crate::common::*;
use crate::strategies::random_ebnf;

const NOT_CONTEXT_FREE: &str = "%notation ebnf
s  ::= &( ab 'c' ) 'a'+ bc
ab ::= 'a' [ ab ] 'b'
bc ::= 'b' [ bc ] 'c'";

#[test]
fn a_predicate_means_the_same_under_every_strategy() {
    let language = language(NOT_CONTEXT_FREE);
    for strategy in Strategy::EACH {
        let accepted = ["abc", "aabbcc", "abbcc", "aabc", "aabbc"]
            .map(|input| analyse_with(&language, input, &under(strategy)).is_accepted());
        assert_eq!(accepted, [true, true, false, false, false], "{strategy:?}");
    }
}

#[test]
fn a_count_has_both_its_bounds_and_prints_as_written() {
    let language = language("%notation ebnf\ns ::= 'a'{2,3} 'b'{2} 'c'{1,}");
    let accepted = ["aabbc", "aaabbccc", "abbc", "aaaabbc", "aabc", "aabb"]
        .map(|input| analyse(&language, input).is_accepted());
    assert_eq!(accepted, [true, true, false, false, false, false]);
    assert!(print(&language.file).contains("'a'{2,3} 'b'{2} 'c'+"));
}

#[test]
fn a_predicate_is_narrated_and_leaves_nothing_in_the_tree() {
    let file = TempFile::new("g.txt", "%notation ebnf\ns ::= !( id '=' ) id '+' id");
    let trace = run(&["trace", "-g", file.path(), "a + b"], "").out;
    insta::assert_snapshot!(trace);
    let tree = [
        "parse",
        "-g",
        file.path(),
        "--tree",
        "parse",
        "--format",
        "sexpr",
        "a + b",
    ];
    assert_eq!(run(&tree, "").out, "(s a + b)\n");
}

#[test]
fn a_fix_does_not_go_against_a_predicate() {
    let language = language("%notation ebnf\ns ::= '(' !'x' ( 'x' | 'y' ) ')'");
    let analysis = analyse(&language, "( )");
    let error = analysis.diagnostics().next().unwrap();
    assert!(
        error.message.starts_with("expected `y`"),
        "{}",
        error.message
    );
}

#[test]
fn what_ordered_accepts_all_accepts_and_memoisation_changes_nothing() {
    let mut rng = Rng::with_seed(18);
    let memoised = AnalysisOptions {
        memo: true,
        ..under(Strategy::Ordered)
    };
    let mut accepted = 0;
    for _ in rounds(150) {
        let guard = rng
            .choice(["!'a'", "&( 'a' 'b' )", "!( %any '+' )"])
            .unwrap();
        let text = random_ebnf(&mut rng).replace("R1 ::= ", &format!("R1 ::= {guard} "));
        let language = language(&text);
        for _ in 0..12 {
            let input = noise(&mut rng, &["a", "b", "+"], 5);
            let ordered = analyse_with(&language, &input, &under(Strategy::Ordered));
            let again = analyse_with(&language, &input, &memoised);
            assert_eq!(ast(&ordered), ast(&again), "{input:?} in\n{text}");
            if ordered.is_accepted() {
                accepted += 1;
                let all = analyse_with(&language, &input, &under(Strategy::All));
                assert!(all.is_accepted(), "{input:?} in\n{text}");
            }
        }
    }
    assert!(accepted > 100, "{accepted}");
}
