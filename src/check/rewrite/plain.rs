//! Turns EBNF into BNF: each group, option and loop becomes a rule. A loop recurses on the right, so
//! an LL(1) grammar stays one, and its operators still group left.

use super::draft::{Draft, sequence};
use crate::grammar::{Action, Count, ExprId, Quantifier, TerminalForm};
use crate::language::Language;
use crate::notation::{Alternative, Definition, Form, GrammarFile, Syntax};
use crate::source::Span;

pub fn to_bnf(language: &Language) -> Result<GrammarFile, String> {
    let predicate = language
        .grammar
        .exprs
        .ids()
        .find(|&expr| language.grammar.is_predicate(expr));
    if let Some(predicate) = predicate {
        return Err(format!(
            "{} has a predicate, which BNF cannot say",
            language.grammar.rule_name_of(predicate)
        ));
    }
    // The rule of a token is converted too, unless it would no longer be read as a token.
    let whole = converted(language, true);
    let terminals = |language: &Language| {
        let mut names: Vec<String> = language
            .grammar
            .terminals
            .iter()
            .map(|terminal| terminal.name.clone())
            .collect();
        names.sort();
        names
    };
    if super::load(&whole).is_ok_and(|rewritten| terminals(&rewritten) == terminals(language)) {
        return Ok(whole);
    }
    Ok(converted(language, false))
}

fn converted(language: &Language, converts_tokens: bool) -> GrammarFile {
    let mut draft = Draft::of(language);
    let grammar = &language.grammar;
    let is_class = |&expr: &ExprId| {
        grammar
            .terminal(expr)
            .is_some_and(|terminal| grammar.terminals[terminal].form == TerminalForm::Class)
    };
    let mut token_spans: Vec<Span> = grammar
        .exprs
        .ids()
        .filter(is_class)
        .map(|expr| grammar.expr_info[expr].span)
        .collect();
    token_spans.sort_by_key(|span| span.start());
    for rule in &language.file.rules {
        if converts_tokens || draft.is_parser_rule(&rule.name) {
            let mut converter = Converter {
                draft: &mut draft,
                token_spans: &token_spans,
                rule: &rule.name,
                action: None,
            };
            converter.convert(rule);
        }
    }
    draft.into_file()
}

struct Converter<'a, 'language> {
    draft: &'a mut Draft<'language>,
    /// The places of the tokens that have no name, in order.
    token_spans: &'a [Span],
    rule: &'a str,
    /// That of the new rules. An action counts the parts of its alternative, so they must stay its own.
    action: Option<Action>,
}

impl Converter<'_, '_> {
    fn convert(&mut self, rule: &Definition) {
        let mut new = Definition::new(self.rule, []);
        for alternative in &rule.alternatives {
            self.action = alternative
                .action
                .as_ref()
                .map(|_| Action::Splice(Vec::new()));
            let is_whole_rule =
                rule.alternatives.len() == 1 && *alternative == alternative.body.clone().into();
            if is_whole_rule
                && !self.is_token(&alternative.body)
                && !matches!(alternative.body.form, Form::Sequence(_))
            {
                new.set_bodies(self.alternatives(&alternative.body, self.rule));
            } else {
                new.add(Alternative {
                    body: self.flat(&alternative.body),
                    ..alternative.clone()
                });
            }
        }
        self.draft.set_rule(new);
    }

    /// Whether a part of a rule is in the pattern of a token with no name, such as `[ '-' ] [0-9]+`.
    fn is_token(&self, syntax: &Syntax) -> bool {
        let after = self
            .token_spans
            .partition_point(|token| token.start() <= syntax.span.start());
        self.draft.language.directives().derives_lexer()
            && self.token_spans[..after]
                .last()
                .is_some_and(|token| syntax.span.end() <= token.end())
    }

    /// A part of a rule as a row of symbols.
    fn flat(&mut self, syntax: &Syntax) -> Syntax {
        match &syntax.form {
            _ if syntax.parts().is_empty() || self.is_token(syntax) => syntax.clone(),
            Form::Sequence(_) => syntax.map_parts(|item| self.flat(item)),
            Form::Count(body, count) => self.flat(&unrolled(body, *count)),
            Form::Repeat(body, Quantifier::OneOrMore) => {
                let round = self.flat(body);
                let later = self.flat(&round.clone().repeated(Quantifier::ZeroOrMore, syntax.span));
                sequence(&[round.items(), &[later]])
            }
            _ => {
                let name = self.draft.add_rule(self.rule);
                let mut rule = Definition::new(&name, self.alternatives(syntax, &name));
                for alternative in &mut rule.alternatives {
                    alternative.action.clone_from(&self.action);
                }
                self.draft.set_rule(rule);
                Syntax::named(&name)
            }
        }
    }

    /// The alternatives of the rule `name`, which is to match what `syntax` does.
    fn alternatives(&mut self, syntax: &Syntax, name: &str) -> Vec<Syntax> {
        let (body, quantifier) = match &syntax.form {
            Form::Choice(options) => {
                return options.iter().map(|option| self.flat(option)).collect();
            }
            Form::Repeat(body, quantifier) | Form::NonGreedy(body, quantifier)
                if *quantifier != Quantifier::OneOrMore =>
            {
                (body, *quantifier)
            }
            Form::NonGreedy(body, _) => {
                let later = Syntax::new(
                    Form::NonGreedy(body.clone(), Quantifier::ZeroOrMore),
                    syntax.span,
                );
                return vec![self.flat(&sequence(&[body.items(), &[later]]))];
            }
            _ => return vec![self.flat(syntax)],
        };
        let again: Vec<Syntax> = (quantifier == Quantifier::ZeroOrMore)
            .then(|| Syntax::named(name))
            .into_iter()
            .collect();
        let rounds = body
            .options()
            .iter()
            .map(|option| sequence(&[self.flat(option).items(), &again]));
        let mut alternatives: Vec<Syntax> = rounds.collect();
        let is_greedy = matches!(syntax.form, Form::Repeat(..));
        alternatives.insert(
            if is_greedy { alternatives.len() } else { 0 },
            sequence(&[]),
        );
        alternatives
    }
}

/// `a{2,4}` as `a a [ a [ a ] ]`.
fn unrolled(body: &Syntax, Count { min, max }: Count) -> Syntax {
    let optional = match max {
        None => body.clone().repeated(Quantifier::ZeroOrMore, body.span),
        Some(max) => (min..max).fold(sequence(&[]), |rest, _| {
            sequence(&[body.items(), rest.items()]).repeated(Quantifier::ZeroOrOne, body.span)
        }),
    };
    let required = vec![body.clone(); min as usize];
    sequence(&[&required, optional.items()])
}
