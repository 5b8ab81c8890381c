//! Rules as they are written, with names still as text. Rewrites work on this form.

use std::collections::hash_map::Entry;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::CharClass;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Action, Count, OwnPrecedence, Predicate, Quantifier};
use crate::limits;
use crate::source::Span;

/// A rule, with the alternatives of every line that has its name as head.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    /// The name in the first head.
    pub span: Span,
    /// The first head and its body.
    pub extent: Span,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    pub body: Syntax,
    pub action: Option<Action>,
    pub precedence: Option<OwnPrecedence>,
}

/// A part of a rule's body. Two are equal if their forms are, wherever they stand.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// `term`, `number`: a rule or a kind of token
    Name(String),
    /// `'+'`
    Literal(String),
    /// `%i'if'`: in any letter case
    Caseless(String),
    /// `[a-z]`
    Class(CharClass),
    /// `%any`
    Any,
    /// `ε`
    Empty,
    /// `∅`
    Fail,
    /// `a b`
    Sequence(Vec<Syntax>),
    /// `a | b`
    Choice(Vec<Syntax>),
    /// `[ a ]`, `{ a }`, `a+`
    Repeat(Box<Syntax>, Quantifier),
    /// `a{2,4}`
    Count(Box<Syntax>, Count),
    /// `&a`, `!a`
    Predicate(Box<Syntax>, Predicate),
    /// `a*?`, `a+?`, `a??`
    NonGreedy(Box<Syntax>, Quantifier),
    /// `^`. Only a lexer rule has it.
    LineStart,
}

impl PartialEq for Syntax {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
    }
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.alternatives == other.alternatives
    }
}

impl Syntax {
    pub fn new(form: Form, span: Span) -> Self {
        Self { form, span }
    }

    /// A name that a rewrite has made, which stands nowhere in the file.
    pub fn named(name: &str) -> Self {
        Self::new(Form::Name(name.to_owned()), Span::default())
    }

    /// The items one after another, with no needless nesting and no `ε` among them.
    pub fn sequence(items: impl IntoIterator<Item = Self>, span: Span) -> Self {
        let mut flat = Vec::new();
        for item in items {
            match item.form {
                Form::Sequence(inner) => flat.extend(inner),
                Form::Empty => {}
                _ => flat.push(item),
            }
        }
        match flat.len() {
            0 => Self::new(Form::Empty, span),
            1 => flat.remove(0),
            _ => Self::new(Form::Sequence(flat), span),
        }
    }

    pub fn choice(mut alternatives: Vec<Self>, span: Span) -> Self {
        match alternatives.len() {
            0 => Self::new(Form::Fail, span),
            1 => alternatives.remove(0),
            _ => Self::new(Form::Choice(alternatives), span),
        }
    }

    pub fn repeated(self, quantifier: Quantifier, span: Span) -> Self {
        Self::new(Form::Repeat(Box::new(self), quantifier), span)
    }

    /// This so many times, in the plainest form that says so.
    pub fn counted(self, count: Count, span: Span) -> Self {
        match (count.quantifier(), count.min, count.max) {
            (Some(quantifier), ..) => self.repeated(quantifier, span),
            (None, _, Some(0)) => Self::new(Form::Empty, span),
            (None, 1, Some(1)) => self,
            _ => Self::new(Form::Count(Box::new(self), count), span),
        }
    }

    pub fn with_predicate(self, predicate: Predicate, span: Span) -> Self {
        Self::new(Form::Predicate(Box::new(self), predicate), span)
    }

    /// `!%any`, which holds only at the end of the input.
    pub fn end_of_input(span: Span) -> Self {
        Self::new(Form::Any, span).with_predicate(Predicate::Not, span)
    }

    pub fn is_end_of_input(&self) -> bool {
        matches!(&self.form, Form::Predicate(body, Predicate::Not) if body.form == Form::Any)
    }

    /// A literal, or `ε` for no text.
    pub fn text(text: String, span: Span) -> Self {
        Self::new(
            if text.is_empty() {
                Form::Empty
            } else {
                Form::Literal(text)
            },
            span,
        )
    }

    /// A literal in any letter case.
    pub fn caseless(text: String, span: Span) -> Self {
        if text.to_lowercase() == text.to_uppercase() {
            Self::text(text, span)
        } else {
            Self::new(Form::Caseless(text), span)
        }
    }

    /// One of some characters, in the plainest form that says so.
    pub fn one_of(set: ClassUnicode, span: Span) -> Self {
        let form = match set.ranges() {
            [] => Form::Fail,
            [only] if only.len() == 1 => Form::Literal(only.start().to_string()),
            _ => Form::Class(CharClass::of(set)),
        };
        Self::new(form, span)
    }

    /// The same, where even one character stays a class, and so can be a part of a token.
    pub fn class(set: ClassUnicode, span: Span) -> Self {
        let form = if set.ranges().is_empty() {
            Form::Fail
        } else {
            Form::Class(CharClass::of(set))
        };
        Self::new(form, span)
    }

    /// This as it stands in parentheses. Only the span of a choice takes them in.
    pub fn in_parentheses(self, span: Span) -> Self {
        match self.form {
            Form::Choice(_) => Self { span, ..self },
            _ => self,
        }
    }

    /// This, seen as a sequence: `ε` has no items, and anything but a sequence has one.
    pub fn items(&self) -> &[Self] {
        match &self.form {
            Form::Sequence(items) => items,
            Form::Empty => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// This, seen as a choice.
    pub fn options(&self) -> &[Self] {
        match &self.form {
            Form::Choice(options) => options,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn parts(&self) -> &[Self] {
        match &self.form {
            Form::Sequence(parts) | Form::Choice(parts) => parts,
            Form::Repeat(body, _)
            | Form::Count(body, _)
            | Form::Predicate(body, _)
            | Form::NonGreedy(body, _) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// This and all that is inside it, in the order of the text.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            stack
                .pop()
                .inspect(|syntax| stack.extend(syntax.parts().iter().rev()))
        })
    }

    /// This with each of its parts as `change` makes it.
    pub fn map_parts(&self, change: impl FnMut(&Self) -> Self) -> Self {
        let mut parts: Vec<Self> = self.parts().iter().map(change).collect();
        let span = self.span;
        match self.form {
            Form::Sequence(_) => Self::sequence(parts, span),
            Form::Choice(_) => Self::choice(parts, span),
            Form::Repeat(..) if parts[0].form == Form::Empty => parts.remove(0),
            Form::Repeat(_, quantifier) => parts.remove(0).repeated(quantifier, span),
            Form::Count(_, count) => parts.remove(0).counted(count, span),
            Form::Predicate(_, predicate) => parts.remove(0).with_predicate(predicate, span),
            Form::NonGreedy(_, quantifier) => {
                Self::new(Form::NonGreedy(parts.remove(0).into(), quantifier), span)
            }
            _ => self.clone(),
        }
    }

    /// This with each symbol as `change` makes it.
    pub fn map_symbols(&self, change: &mut impl FnMut(&Self) -> Form) -> Self {
        if self.parts().is_empty() {
            return Self::new(change(self), self.span);
        }
        self.map_parts(|part| part.map_symbols(change))
    }

    /// This, with every part of it at one place in the file.
    pub fn placed_at(&self, span: Span) -> Self {
        Self {
            span,
            ..self.map_parts(|part| part.placed_at(span))
        }
    }

    pub fn name(&self) -> Option<&str> {
        match &self.form {
            Form::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn literal(&self) -> Option<&str> {
        match &self.form {
            Form::Literal(text) => Some(text),
            _ => None,
        }
    }
}

impl From<Syntax> for Alternative {
    fn from(body: Syntax) -> Self {
        Self {
            body,
            action: None,
            precedence: None,
        }
    }
}

impl Definition {
    /// A rule that a rewrite has made.
    pub fn new(name: &str, bodies: impl IntoIterator<Item = Syntax>) -> Self {
        let mut rule = Self {
            name: name.to_owned(),
            span: Span::default(),
            extent: Span::default(),
            alternatives: Vec::new(),
        };
        rule.set_bodies(bodies);
        rule
    }

    pub fn names(&self, name: &str) -> bool {
        self.walk().any(|symbol| symbol.name() == Some(name))
    }

    pub fn bodies(&self) -> impl Iterator<Item = &Syntax> {
        self.alternatives
            .iter()
            .map(|alternative| &alternative.body)
    }

    pub fn walk(&self) -> impl Iterator<Item = &Syntax> {
        self.bodies().flat_map(Syntax::walk)
    }

    /// Replaces the alternatives. A choice that is a whole alternative is opened up.
    pub fn set_bodies(&mut self, bodies: impl IntoIterator<Item = Syntax>) {
        self.alternatives.clear();
        for body in bodies {
            self.add(body.into());
        }
    }

    /// Puts what `change` makes of each symbol in its place.
    pub fn change_symbols(&mut self, mut change: impl FnMut(&Syntax) -> Form) {
        self.change_bodies(|body| body.map_symbols(&mut change));
    }

    pub fn change_bodies(&mut self, mut change: impl FnMut(&Syntax) -> Syntax) {
        for alternative in std::mem::take(&mut self.alternatives) {
            self.add(Alternative {
                body: change(&alternative.body),
                ..alternative
            });
        }
    }

    pub fn add(&mut self, alternative: Alternative) {
        match alternative {
            Alternative {
                body:
                    Syntax {
                        form: Form::Choice(options),
                        ..
                    },
                action: None,
                precedence: None,
            } => {
                for option in options {
                    self.add(option.into());
                }
            }
            _ => self.alternatives.push(alternative),
        }
    }
}

/// Adds a rule to a list, or its alternatives to the rule of the same name. `indices` finds that.
pub fn add_definition(
    rules: &mut Vec<Definition>,
    indices: &mut FxHashMap<String, usize>,
    mut rule: Definition,
) {
    let alternatives = std::mem::take(&mut rule.alternatives);
    let index = match indices.entry(rule.name.clone()) {
        Entry::Occupied(known) => *known.get(),
        Entry::Vacant(new) => {
            rules.push(rule);
            *new.insert(rules.len() - 1)
        }
    };
    for alternative in alternatives {
        rules[index].add(alternative);
    }
}

/// Reads what stands inside the `{% %}` at `span`.
pub fn read_action(text: &str, span: Span) -> Result<Action, Box<Diagnostic>> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let action = match words[..] {
        ["text"] => Some(Action::Text),
        ["join"] => Some(Action::Join),
        ["number"] => Some(Action::Number),
        ["sequence"] => Some(Action::Sequence),
        ["value", value] => Some(Action::Value(value.to_owned())),
        ["leaf", label] => Some(Action::Leaf(label.to_owned())),
        ["node", label, ..] => {
            read_picks(&words[2..]).map(|picks| Action::Node(label.to_owned(), picks))
        }
        ["list", ..] => read_picks(&words[1..]).map(Action::List),
        ["splice", ..] => read_picks(&words[1..]).map(Action::Splice),
        _ => None,
    };
    let help =
        "the actions are text, join, number, value V, leaf L, node L, list, sequence and splice";
    action.ok_or_else(|| {
        Diagnostic::error(Code::Notation, span, "this action is not known")
            .help(help)
            .into()
    })
}

/// Reads `$1 $3` as 0 and 2. A node has one parent, so no part can be picked twice.
fn read_picks(words: &[&str]) -> Option<Vec<usize>> {
    let pick = |word: &&str| {
        word.strip_prefix('$')?
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
    };
    let picks: Vec<usize> = words.iter().map(pick).collect::<Option<_>>()?;
    let distinct: FxHashSet<&usize> = picks.iter().collect();
    (distinct.len() == picks.len()).then_some(picks)
}

pub fn nested_too_deeply(bracket: Span) -> Box<Diagnostic> {
    let message = format!(
        "brackets nest deeper than the limit of {}",
        limits::GRAMMAR_NESTING
    );
    Diagnostic::error(Code::Limit, bracket, message).into()
}
