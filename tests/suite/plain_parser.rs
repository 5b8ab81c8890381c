//! The parser of the manual's page "How the parser works". The page shows this file from
//! `struct Parser` to the first test, and the engine must take the same steps.

use fastrand::Rng;
use parsescope::internals::EventKind::{
    Accept, Backtrack, Empty, Enter, Fail, Hold, Leave, LookAhead, Match, Mismatch, Reject, Repeat,
    Stop, Try,
};
use parsescope::internals::{
    Event, EventKind, Expr, ExprId, Language, Predicate, Quantifier, Strategy, Token,
};

use crate::common::{analyse_with, language, noise, rounds, under};
use crate::strategies::random_ebnf;

fn parse(language: &Language, tokens: &[Token]) -> Vec<Event> {
    let mut parser = Parser {
        language,
        tokens,
        position: 0,
        nodes: 0,
        trace: Vec::new(),
    };
    let start = language.grammar.root;
    let accepted = parser.parse(start) && parser.position == tokens.len();
    parser.record(if accepted { Accept } else { Reject }, start);
    parser.trace
}

struct Parser<'a> {
    language: &'a Language,
    tokens: &'a [Token],
    /// How many tokens are consumed. The next one is the lookahead.
    position: usize,
    /// How many nodes the parse tree has so far.
    nodes: usize,
    trace: Vec<Event>,
}

impl Parser<'_> {
    fn parse(&mut self, expr: ExprId) -> bool {
        let Language { grammar, lexer, .. } = self.language;
        let lookahead = Token::kind_at(self.tokens, self.position);
        match &grammar.exprs[expr] {
            Expr::Terminal(terminal) if lexer.matches(lookahead, *terminal) => {
                self.position += 1;
                self.record(Match, expr)
            }
            Expr::Terminal(_) | Expr::Fail => self.record(Mismatch, expr),
            Expr::Empty => self.record(Empty, expr),
            Expr::Sequence(items) => items.iter().all(|&item| self.parse(item)),
            Expr::Choice(alternatives) => alternatives.iter().any(|&alternative| {
                let is_whole = grammar.expr_info[alternative].is_alternative;
                if is_whole || grammar.terminal(alternative).is_none() {
                    self.record(Try, alternative);
                }
                self.attempt(alternative)
            }),
            Expr::Repeat(body, quantifier) => self.repeat(expr, *body, *quantifier),
            Expr::Call(rule) => self.call(expr, grammar.rules[*rule].body),
            Expr::Predicate(body, predicate) => self.look_ahead(expr, *body, *predicate),
        }
    }

    fn call(&mut self, call: ExprId, body: ExprId) -> bool {
        let position = self.position;
        let nodes = self.nodes;
        self.record(Enter, call);
        if self.parse(body) {
            return self.record(Leave, call);
        }
        self.nodes = nodes;
        if self.position > position {
            self.position = position;
            self.record(Backtrack, body);
        }
        self.record(Fail, call)
    }

    fn repeat(&mut self, repeat: ExprId, body: ExprId, quantifier: Quantifier) -> bool {
        let mut is_required = quantifier == Quantifier::OneOrMore;
        loop {
            let start = self.position;
            self.record(Repeat, repeat);
            let matched = if is_required {
                self.parse(body)
            } else {
                self.attempt(body)
            };
            if (is_required && !matched) || (quantifier == Quantifier::ZeroOrOne && matched) {
                return matched;
            }
            if self.position == start {
                return self.record(Stop, repeat);
            }
            is_required = false;
        }
    }

    /// Parses the body of a predicate, and goes back whether it matched or not.
    fn look_ahead(&mut self, expr: ExprId, body: ExprId, predicate: Predicate) -> bool {
        let position = self.position;
        let nodes = self.nodes;
        self.record(LookAhead, expr);
        let holds = predicate.holds_if(self.parse(body));
        self.go_back(expr, position, nodes);
        self.record(if holds { Hold } else { Mismatch }, expr)
    }

    /// Parses `expr`, and if that fails, goes back to where it began.
    fn attempt(&mut self, expr: ExprId) -> bool {
        let position = self.position;
        let nodes = self.nodes;
        let matched = self.parse(expr);
        if !matched {
            self.go_back(expr, position, nodes);
        }
        matched
    }

    fn go_back(&mut self, expr: ExprId, position: usize, nodes: usize) {
        if self.nodes > nodes {
            self.position = position;
            self.nodes = nodes;
            self.record(Backtrack, expr);
        }
    }

    /// Adds an event to the trace, and returns whether it is a success.
    fn record(&mut self, kind: EventKind, expr: ExprId) -> bool {
        self.nodes += usize::from(matches!(kind, Match | Empty | Leave));
        self.trace.push(Event::new(kind, expr, self.position));
        !matches!(kind, Mismatch | Fail)
    }
}

#[test]
fn the_page_shows_this_code() {
    let this_file = include_str!("plain_parser.rs");
    let start = this_file.find("struct Parser<").unwrap();
    let end = this_file.find("\n#[test]").unwrap();
    let page = include_str!("../../assets/docs/parser.md");
    assert!(page.contains(&format!("```rust\n{}```", &this_file[start..end])));
}

#[test]
fn it_gives_the_trace_of_the_engine() {
    let mut rng = Rng::with_seed(14);
    let mut kinds_seen = std::collections::HashSet::new();
    for _ in rounds(400) {
        let more = [
            "",
            "R1 ::= ε",
            "R1 ::= 'a' ∅",
            "R1 ::= &( 'a' R1 ) %any",
            "R1 ::= !'b' '+'{1,2}",
        ];
        let text = random_ebnf(&mut rng) + rng.choice(more).unwrap();
        let language = language(&text);
        for _ in 0..12 {
            let input = noise(&mut rng, &["a", "b", "+"], 7);
            let run = analyse_with(&language, &input, &under(Strategy::Ordered)).original_run;
            let engine: Vec<Event> = run.parse.trace.iter().collect();
            // Only the engine survives left recursion.
            if engine[engine.len() - 1].kind != EventKind::LeftRecursion {
                assert_eq!(
                    parse(&language, &run.tokens),
                    engine,
                    "{input:?} in\n{text}"
                );
                kinds_seen.extend(engine.iter().map(|event| event.kind.name()));
            }
        }
    }
    assert_eq!(kinds_seen.len(), 14, "{kinds_seen:?}");
}
