//! Gives the tokens of lexer rules their terminals, and the lexer its rules.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};
use rustc_hash::FxHashMap;

use super::Builder;
use super::spellings::{bodies_by_name, spellings_by_token};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Count, Predicate, Role, TerminalForm, TerminalId};
use crate::lexer::{Cut, LexerRule, LexerRules, ModeChange, Pattern, Regex, RuleAction, Sampler};
use crate::limits;
use crate::notation::lexer_rule::{Command, DEFAULT_MODE};
use crate::notation::{CharClass, Form, LexerDefinition, LexerHead, Syntax, over_limit};

type Lowered<T> = Result<T, Box<Diagnostic>>;

impl Builder<'_> {
    /// Makes a terminal for every token, before any rule names one.
    pub(super) fn declare_lexer_tokens(&mut self) -> Lowered<()> {
        let directives = &self.file.directives;
        let spellings = spellings_by_token(&directives.lexer_rules);
        let bodies = bodies_by_name(&directives.lexer_rules);
        let mut lowering = Lowering::new(&directives.lexer_rules);
        let fragments = lowering.fragments(&bodies)?;
        let mut sampler = Sampler::new(&fragments);
        for definition in &directives.lexer_rules {
            if self.terminals.len() > limits::TERMINALS {
                return Err(over_limit(definition.span, limits::TERMINALS, "terminals").into());
            }
            let text = match (&definition.head, definition.token()) {
                (_, Some(token)) => directives.aliases.get(token),
                (LexerHead::Literal(text), None) => Some(text),
                _ => continue,
            };
            if let Some(text) = text {
                let role = Role::of_text(text);
                let terminal =
                    self.terminal(TerminalForm::Literal, text, role.label(text), role, []);
                let names = definition
                    .token()
                    .map(|token| ((TerminalForm::Declared, token.to_owned()), terminal));
                self.terminal_ids.extend(names);
            } else if let Some(token) = definition.token() {
                let sample = sampler.sample(&lowering.rule(definition, RuleAction::Skip)?.regex);
                self.terminal(
                    TerminalForm::Declared,
                    token,
                    token,
                    role_of(spellings[token].as_deref(), sample),
                    [],
                );
            }
        }
        Ok(())
    }

    /// The `patterns` are those of `%token` and `%skip` lines, and of the literals that no lexer
    /// rule spells. They win every tie.
    pub(super) fn lexer_rules(&self, patterns: &[Pattern]) -> Lowered<LexerRules> {
        let definitions = &self.file.directives.lexer_rules;
        let mut lowering = Lowering::new(definitions);
        let fragments = lowering.fragments(&bodies_by_name(definitions))?;
        let mut rules: Vec<LexerRule> = patterns
            .iter()
            .map(|pattern| LexerRule {
                regex: regex_of(&pattern.hir),
                mode: 0,
                needs_line_start: false,
                cut: None,
                outcome: pattern.terminal.map_or(RuleAction::Skip, RuleAction::Token),
                mode_changes: Vec::new(),
            })
            .collect();
        for definition in definitions {
            let outcome = match self.terminal_of(definition) {
                None => continue,
                Some(_) if definition.commands.contains(&Command::Skip) => RuleAction::Skip,
                Some(_) if definition.commands.contains(&Command::More) => RuleAction::More,
                Some(terminal) => RuleAction::Token(terminal),
            };
            rules.push(lowering.rule(definition, outcome)?);
        }
        Ok(LexerRules { rules, fragments })
    }

    fn terminal_of(&self, definition: &LexerDefinition) -> Option<TerminalId> {
        let key = match (&definition.head, definition.token()) {
            (_, Some(token)) => (TerminalForm::Declared, token.to_owned()),
            (LexerHead::Literal(text), None) => (TerminalForm::Literal, text.clone()),
            _ => return None,
        };
        self.terminal_ids.get(&key).copied()
    }
}

/// A token of a few signs is an operator, and one of white space separates.
fn role_of(spellings: Option<&[String]>, sample: Option<String>) -> Role {
    let all_are = |role| {
        spellings.is_some_and(|texts| {
            !texts.is_empty() && texts.iter().all(|text| Role::of_text(text) == role)
        })
    };
    if sample.is_some_and(|text| !text.is_empty() && text.trim().is_empty()) {
        return Role::Separator;
    }
    [Role::Operator, Role::Separator]
        .into_iter()
        .find(|&role| all_are(role))
        .unwrap_or(Role::Operand)
}

struct Lowering<'a> {
    modes: FxHashMap<&'a str, usize>,
    /// The number of the fragment that each name stands for.
    numbers: FxHashMap<&'a str, usize>,
}

impl<'a> Lowering<'a> {
    fn new(definitions: &'a [LexerDefinition]) -> Self {
        let mut modes = FxHashMap::default();
        for mode in [DEFAULT_MODE]
            .into_iter()
            .chain(definitions.iter().map(|each| each.mode.as_str()))
        {
            let number = modes.len();
            modes.entry(mode).or_insert(number);
        }
        Self {
            modes,
            numbers: FxHashMap::default(),
        }
    }

    /// One fragment for each name that a lexer rule could call.
    fn fragments(&mut self, bodies: &FxHashMap<&'a str, Vec<&'a Syntax>>) -> Lowered<Vec<Regex>> {
        let mut names: Vec<&str> = bodies.keys().copied().collect();
        names.sort_unstable();
        self.numbers = names.iter().copied().zip(0..).collect();
        let fragment = |name: &str| {
            let options = bodies[name]
                .iter()
                .map(|body| self.regex(&without_context(body).1));
            Ok(Regex::Choice(options.collect::<Lowered<_>>()?))
        };
        names.into_iter().map(fragment).collect()
    }

    fn rule(&self, definition: &LexerDefinition, outcome: RuleAction) -> Lowered<LexerRule> {
        let (needs_line_start, body, context) = without_context(&definition.body);
        let mut regex = self.regex(&body)?;
        let mut cut = None;
        if let Some(context) = context {
            let ahead = self.regex(context)?;
            cut = width(&ahead)
                .map(Cut::BeforeLast)
                .or(width(&regex).map(Cut::AfterFirst));
            if cut.is_none() {
                return Err(unsupported(
                    context,
                    "trailing context where neither part has a fixed length",
                ));
            }
            regex = Regex::Sequence(vec![regex, ahead]);
        }
        let mode = |name: &str| {
            self.modes.get(name).copied().ok_or_else(|| {
                Box::new(Diagnostic::error(
                    Code::UndefinedName,
                    definition.span,
                    format!("the mode `{name}` has no lexer rule"),
                ))
            })
        };
        let mut mode_changes = Vec::new();
        for command in &definition.commands {
            mode_changes.push(match command {
                Command::Mode(name) => ModeChange::Set(mode(name)?),
                Command::PushMode(name) => ModeChange::Push(mode(name)?),
                Command::PopMode => ModeChange::Pop,
                _ => continue,
            });
        }
        Ok(LexerRule {
            regex,
            mode: mode(&definition.mode)?,
            needs_line_start,
            cut,
            outcome,
            mode_changes,
        })
    }

    fn regex(&self, syntax: &Syntax) -> Lowered<Regex> {
        let parts = || {
            syntax
                .parts()
                .iter()
                .map(|part| self.regex(part))
                .collect::<Lowered<Vec<_>>>()
        };
        let repeat = |body: &Syntax, Count { min, max }, is_greedy| {
            let body = self.regex(body)?.into();
            Ok(Regex::Repeat {
                body,
                min,
                max,
                is_greedy,
            })
        };
        let only = |c: char| CharClass::range(c, c);
        match &syntax.form {
            Form::Literal(text) => Ok(Regex::Sequence(
                text.chars().map(|c| one_of(&only(c))).collect(),
            )),
            Form::Caseless(text) => Ok(Regex::Sequence(
                text.chars()
                    .map(|c| one_of(&CharClass::in_any_case(only(c))))
                    .collect(),
            )),
            Form::Class(class) => Ok(one_of(&class.set)),
            Form::Any => Ok(one_of(&CharClass::everything())),
            Form::Empty | Form::Sequence(_) => Ok(Regex::Sequence(parts()?)),
            Form::Fail | Form::Choice(_) => Ok(Regex::Choice(parts()?)),
            &Form::Repeat(ref body, quantifier) => repeat(body, quantifier.into(), true),
            &Form::NonGreedy(ref body, quantifier) => repeat(body, quantifier.into(), false),
            &Form::Count(ref body, count) => repeat(body, count, true),
            Form::Name(name) => match self.numbers.get(name.as_str()) {
                Some(&number) => Ok(Regex::Call(number)),
                None => Err(Diagnostic::error(
                    Code::UndefinedName,
                    syntax.span,
                    format!("`{name}` has no lexer rule"),
                )
                .into()),
            },
            Form::Predicate(..) if syntax.is_end_of_input() => Ok(Regex::EndOfInput),
            Form::Predicate(..) => Err(unsupported(syntax, "a predicate inside a lexer rule")),
            Form::LineStart => Err(unsupported(syntax, "`^` inside a lexer rule")),
        }
    }
}

fn unsupported(syntax: &Syntax, what: &str) -> Box<Diagnostic> {
    Diagnostic::error(
        Code::Unsupported,
        syntax.span,
        format!("{what} is not supported"),
    )
    .into()
}

/// Splits `^ a b &c` into whether it has the `^`, its `a b`, and its `c`.
fn without_context(body: &Syntax) -> (bool, Syntax, Option<&Syntax>) {
    let mut items = body.items();
    let needs_line_start = items
        .first()
        .is_some_and(|first| first.form == Form::LineStart);
    items = &items[usize::from(needs_line_start)..];
    let mut context = None;
    if let [
        before @ ..,
        Syntax {
            form: Form::Predicate(ahead, Predicate::And),
            ..
        },
    ] = items
    {
        context = Some(&**ahead);
        items = before;
    }
    (
        needs_line_start,
        Syntax::sequence(items.to_vec(), body.span),
        context,
    )
}

fn one_of(set: &ClassUnicode) -> Regex {
    Regex::Char(
        set.iter()
            .map(|range| (range.start(), range.end()))
            .collect(),
    )
}

/// The number of characters in every match, if that is the same and no call hides it.
fn width(regex: &Regex) -> Option<usize> {
    match regex {
        Regex::Char(_) => Some(1),
        Regex::Sequence(items) => items.iter().map(width).sum(),
        Regex::Choice(options) => {
            let first = width(options.first()?)?;
            options[1..]
                .iter()
                .all(|option| width(option) == Some(first))
                .then_some(first)
        }
        _ => None,
    }
}

fn regex_of(hir: &Hir) -> Regex {
    let parts = || hir.kind().subs().iter().map(regex_of).collect();
    match hir.kind() {
        HirKind::Literal(literal) => Regex::Sequence(
            String::from_utf8_lossy(&literal.0)
                .chars()
                .map(|c| Regex::Char(vec![(c, c)]))
                .collect(),
        ),
        HirKind::Class(Class::Unicode(set)) => one_of(set),
        HirKind::Class(Class::Bytes(set)) => {
            one_of(&set.to_unicode_class().unwrap_or_else(ClassUnicode::empty))
        }
        HirKind::Alternation(_) => Regex::Choice(parts()),
        HirKind::Repetition(repetition) => Regex::Repeat {
            body: regex_of(&repetition.sub).into(),
            min: repetition.min,
            max: repetition.max,
            is_greedy: true,
        },
        _ => Regex::Sequence(parts()),
    }
}
