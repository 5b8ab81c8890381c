//! Finds the few texts that a lexer rule matches, so that `PLUS : '+'` and `IF : I F` can be the
//! literals `'+'` and `'if'`. The AST and error recovery go by what a token spells.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Quantifier;
use crate::notation::lexer_rule::{Command, DEFAULT_MODE};
use crate::notation::{CharClass, Directives, Form, LexerDefinition, LexerHead, Syntax};

const MAX_SPELLINGS: usize = 16;
/// The symbols that are looked at for one token. This also ends a recursion.
const FUEL: usize = 200;

/// The bodies that each name in a lexer rule stands for. A fragment hides a token of its name.
pub fn bodies_by_name(definitions: &[LexerDefinition]) -> FxHashMap<&str, Vec<&Syntax>> {
    let mut tokens: FxHashMap<&str, Vec<&Syntax>> = FxHashMap::default();
    let mut fragments: FxHashMap<&str, Vec<&Syntax>> = FxHashMap::default();
    for LexerDefinition { head, body, .. } in definitions {
        match head {
            LexerHead::Token(name) => tokens.entry(name).or_default().push(body),
            LexerHead::Fragment(name) => fragments.entry(name).or_default().push(body),
            LexerHead::Literal(_) => {}
        }
    }
    tokens.extend(fragments);
    tokens
}

/// For each token, all that it can spell if that is little. Texts that differ only in their letter
/// case count as one.
pub fn spellings_by_token(definitions: &[LexerDefinition]) -> FxHashMap<&str, Option<Vec<String>>> {
    let bodies = bodies_by_name(definitions);
    let collecting = modes_that_collect_text(definitions);
    let mut spellings: FxHashMap<&str, Option<Vec<String>>> = FxHashMap::default();
    for definition in definitions {
        let Some(token) = definition.token() else {
            continue;
        };
        let known = spellings.entry(token).or_insert(Some(Vec::new()));
        let more = if !collecting.contains(definition.mode.as_str()) {
            spell(&definition.body, &bodies, &mut { FUEL })
        } else {
            None
        };
        *known = known
            .take()
            .zip(more)
            .and_then(|(known, more)| distinct([known, more].concat()));
    }
    spellings
}

/// The modes in which a token may hold more than its rule has matched, as a string does that ends
/// with its closing quote.
fn modes_that_collect_text(definitions: &[LexerDefinition]) -> FxHashSet<&str> {
    let mut modes = FxHashSet::default();
    for LexerDefinition { mode, commands, .. } in definitions {
        if commands.contains(&Command::More) {
            let entered = commands.iter().find_map(|command| match command {
                Command::Mode(mode) | Command::PushMode(mode) => Some(mode),
                _ => None,
            });
            modes.insert(entered.unwrap_or(mode).as_str());
        }
    }
    modes.remove(DEFAULT_MODE);
    modes
}

/// Gives each token that spells one text that text as its alias, unless another token has it.
pub fn name_literals(directives: &mut Directives) {
    let definitions = &directives.lexer_rules;
    let spellings = spellings_by_token(definitions);
    let mut owners: FxHashMap<&str, Option<&str>> = FxHashMap::default();
    for definition in definitions {
        if let LexerHead::Literal(text) = &definition.head {
            owners.insert(text, None);
        }
    }
    for token in definitions.iter().filter_map(LexerDefinition::token) {
        if let Some([only]) = spellings[token]
            .as_deref()
            .filter(|texts| !texts.contains(&String::new()))
        {
            owners.entry(only).or_insert(Some(token));
        }
    }
    let aliases = owners
        .into_iter()
        .filter_map(|(text, token)| Some((token?.to_owned(), text.to_owned())));
    directives.aliases = aliases.collect();
}

fn distinct(mut texts: Vec<String>) -> Option<Vec<String>> {
    let mut seen = Vec::new();
    texts.retain(|text| {
        let is_new = seen.len() <= MAX_SPELLINGS && !seen.contains(&text.to_lowercase());
        seen.extend(is_new.then(|| text.to_lowercase()));
        is_new
    });
    (texts.len() <= MAX_SPELLINGS).then_some(texts)
}

fn spell(
    syntax: &Syntax,
    bodies: &FxHashMap<&str, Vec<&Syntax>>,
    fuel: &mut usize,
) -> Option<Vec<String>> {
    *fuel = fuel.checked_sub(1)?;
    let mut any_of = |options: &mut dyn Iterator<Item = &Syntax>| {
        let spelt: Option<Vec<Vec<String>>> =
            options.map(|option| spell(option, bodies, fuel)).collect();
        distinct(spelt?.concat())
    };
    match &syntax.form {
        Form::Literal(text) | Form::Caseless(text) => Some(vec![text.clone()]),
        Form::Empty | Form::LineStart | Form::Predicate(..) => Some(vec![String::new()]),
        Form::Fail => Some(Vec::new()),
        Form::Class(CharClass { set, .. }) => {
            let chars = set
                .ranges()
                .iter()
                .rev()
                .flat_map(|range| range.start()..=range.end());
            let texts: Vec<String> = chars
                .take(2 * MAX_SPELLINGS + 1)
                .map(String::from)
                .collect();
            distinct(texts)
        }
        Form::Name(name) => any_of(&mut bodies.get(name.as_str())?.iter().copied()),
        Form::Choice(options) => any_of(&mut options.iter()),
        Form::Repeat(body, Quantifier::ZeroOrOne) => {
            distinct([vec![String::new()], spell(body, bodies, fuel)?].concat())
        }
        Form::Sequence(items) => items.iter().try_fold(vec![String::new()], |starts, item| {
            let ends = spell(item, bodies, fuel)?;
            distinct(
                starts
                    .iter()
                    .flat_map(|start| ends.iter().map(move |end| format!("{start}{end}")))
                    .collect(),
            )
        }),
        _ => None,
    }
}
