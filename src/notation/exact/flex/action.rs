//! Finds what an action in C does to the tokens, without running it. It follows the macros and the
//! functions that the file defines.

use rustc_hash::FxHashMap;

use super::Vocabulary;
use crate::notation::c_syntax::{c_escape, c_opaque};
use crate::notation::scanner::character;

/// How many macros and functions one action may lead through.
const MAX_CALLS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Returned<'a> {
    Token(&'a str),
    Character(char),
    /// `yytext[0]`
    FirstCharacter,
    /// 0, which ends the input.
    End,
    /// A number that no rule of the grammar takes.
    Invalid,
    Unknown,
}

#[derive(Debug, Default)]
pub struct Effects<'a> {
    /// In the order of the text.
    pub returns: Vec<Returned<'a>>,
    /// Its last statement is a `return` that no condition guards.
    pub always_returns: bool,
    /// Calls such as `BEGIN(COMMENT)`, each with its first argument and whether an `if` guards it.
    pub calls: Vec<Call<'a>>,
    /// It has `++` or `--`.
    pub counts_up: bool,
    pub counts_down: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    pub name: &'a str,
    pub argument: &'a str,
    pub is_guarded: bool,
}

impl<'a> Effects<'a> {
    pub fn call(&self, names: &[&str]) -> Option<Call<'a>> {
        self.calls
            .iter()
            .rev()
            .copied()
            .find(|call| names.contains(&call.name))
    }
}

/// The words, numbers, character literals and signs of some code. Comments and strings are left
/// out.
pub fn c_tokens(mut code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(c) = code.chars().next() {
        let word = code
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(code.len());
        let opaque = c_opaque(code);
        let is_double = code.starts_with("++") || code.starts_with("--");
        let (token, rest) =
            code.split_at(word.max(opaque).max(c.len_utf8() + usize::from(is_double)));
        if !c.is_whitespace() && c != '\\' && (opaque == 0 || c == '\'') {
            tokens.push(token);
        }
        code = rest;
    }
    tokens
}

/// The bodies of the macros and the functions of a file.
#[derive(Default)]
pub struct Program<'a> {
    macros: FxHashMap<&'a str, Vec<&'a str>>,
    functions: FxHashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Program<'a> {
    pub fn add(&mut self, code: &'a str) {
        for (start, _) in code.match_indices("#define") {
            let rest = &code[start + "#define".len()..];
            let end = rest
                .match_indices('\n')
                .find(|&(end, _)| !rest[..end].trim_end_matches('\r').ends_with('\\'));
            if let [name, body @ ..] =
                &c_tokens(&rest[..end.map_or(rest.len(), |(end, _)| end)])[..]
            {
                let has_parameters = rest
                    .trim_start()
                    .strip_prefix(name)
                    .is_some_and(|after| after.starts_with('('));
                self.macros.insert(
                    name,
                    body[if has_parameters {
                        enclosed(body).len()
                    } else {
                        0
                    }..]
                        .to_vec(),
                );
            }
        }
        let tokens = c_tokens(code.trim_start_matches("%{"));
        let mut rest = &tokens[..];
        while let [name, after @ ..] = rest {
            let parameters = enclosed(after).len();
            let body = enclosed(&after[parameters..]);
            rest = after;
            if after.first() == Some(&"(") && body.first() == Some(&"{") {
                self.functions.insert(name, body.to_vec());
                rest = &after[parameters + body.len()..];
            } else if after.first() == Some(&"(") {
                rest = &after[parameters..];
            }
        }
    }

    pub fn effects_of(&self, action: &'a str, vocabulary: &Vocabulary<'a>) -> Effects<'a> {
        let mut reader = Reader {
            program: self,
            vocabulary,
            effects: Effects::default(),
            calls_left: MAX_CALLS,
        };
        reader.statements(&c_tokens(action), Scope::default());
        reader.effects.returns.dedup();
        reader.effects
    }
}

/// The tokens at the start that are in one pair of brackets, with those. Empty if no bracket opens.
fn enclosed<'t, 'a>(tokens: &'t [&'a str]) -> &'t [&'a str] {
    let mut depth = 0;
    let end = tokens.iter().position(|token| {
        depth += i32::from(matches!(*token, "(" | "{")) - i32::from(matches!(*token, ")" | "}"));
        depth <= 0
    });
    match tokens.first() {
        Some(&("(" | "{")) => &tokens[..end.map_or(tokens.len(), |end| end + 1)],
        _ => &[],
    }
}

/// Where some statements stand.
#[derive(Clone, Copy, Default)]
struct Scope<'t, 'a> {
    is_guarded: bool,
    /// A `return` here ends only a function whose value is not used.
    is_in_procedure: bool,
    /// Those of the macro or the function.
    arguments: &'t [&'a str],
}

struct Reader<'p, 'a> {
    program: &'p Program<'a>,
    vocabulary: &'p Vocabulary<'a>,
    effects: Effects<'a>,
    calls_left: usize,
}

impl<'a> Reader<'_, 'a> {
    fn statements(&mut self, tokens: &[&'a str], outer: Scope<'_, 'a>) {
        // The tokens before this index are under a condition.
        let mut guarded_until = 0;
        for (index, &token) in tokens.iter().enumerate() {
            let after = &tokens[index + 1..];
            let place = Scope {
                is_guarded: outer.is_guarded || index < guarded_until,
                ..outer
            };
            let up_to_semicolon = |tokens: &[&str]| {
                tokens
                    .iter()
                    .position(|&token| token == ";")
                    .unwrap_or(tokens.len())
            };
            match token {
                "if" | "else" | "switch" | "while" | "for" if index >= guarded_until => {
                    let condition = after
                        .first()
                        .filter(|&&next| next == "(")
                        .map_or(0, |_| enclosed(after).len());
                    let body = &after[condition..];
                    guarded_until = index
                        + 1
                        + condition
                        + if body.first() == Some(&"{") {
                            enclosed(body).len()
                        } else {
                            up_to_semicolon(body)
                        };
                    self.effects.always_returns &= token != "else";
                }
                "return" if !place.is_in_procedure => {
                    self.value(&after[..up_to_semicolon(after)], place.arguments);
                    self.effects.always_returns |=
                        !place.is_guarded || tokens[..index].contains(&"else");
                }
                "yyterminate" => self.effects.returns.push(Returned::End),
                "++" => self.effects.counts_up |= !place.is_in_procedure,
                "--" => self.effects.counts_down |= !place.is_in_procedure,
                _ => self.call(token, after, place),
            }
        }
    }

    fn call(&mut self, name: &'a str, after: &[&'a str], place: Scope<'_, 'a>) {
        let arguments = enclosed(after);
        let is_statement = matches!(name, "BEGIN" | "REJECT" | "throw");
        if after.first() == Some(&"(") || is_statement {
            self.effects.calls.push(Call {
                name,
                argument: after
                    .iter()
                    .copied()
                    .find(|&token| token != "(")
                    .unwrap_or_default(),
                is_guarded: place.is_guarded,
            });
        }
        let function = if arguments.is_empty() {
            None
        } else {
            self.program.functions.get(name)
        };
        if let Some(body) = self.program.macros.get(name).or(function)
            && self.may_follow()
        {
            self.statements(
                body,
                Scope {
                    is_in_procedure: place.is_in_procedure || function.is_some(),
                    arguments,
                    ..place
                },
            );
        }
    }

    fn may_follow(&mut self) -> bool {
        self.calls_left = self.calls_left.saturating_sub(1);
        self.calls_left > 0
    }

    /// Notes what `return` gives with this expression.
    fn value(&mut self, expression: &[&'a str], arguments: &[&'a str]) {
        let plain = self.constants(expression);
        let called = expression.iter().find_map(|name| {
            self.program
                .functions
                .get(name)
                .or(self.program.macros.get(name))
        });
        let bare: Vec<&str> = expression
            .iter()
            .copied()
            .filter(|token| !matches!(*token, "(" | ")"))
            .collect();
        let given = self.constants(arguments);
        let returned = match (called, &bare[..]) {
            _ if !plain.is_empty() => plain,
            (Some(body), _) if self.may_follow() && body.contains(&"return") => {
                for (index, _) in body
                    .iter()
                    .enumerate()
                    .filter(|&(_, &token)| token == "return")
                {
                    let value = body[index + 1..]
                        .split(|&token| token == ";")
                        .next()
                        .unwrap_or_default();
                    self.value(value, arguments);
                }
                return;
            }
            (Some(body), _) if self.calls_left > 0 => return self.value(body, arguments),
            _ if !given.is_empty() => given,
            (_, [] | ["0" | "EOF" | "YY_NULL" | "NULL"]) => vec![Returned::End],
            (_, [constant] | ["-", constant])
                if !constant.contains(char::is_lowercase) || *constant == "YYerror" =>
            {
                vec![Returned::Invalid]
            }
            _ => vec![Returned::Unknown],
        };
        self.effects.returns.extend(returned);
    }

    /// The tokens that an expression names.
    fn constants(&self, expression: &[&'a str]) -> Vec<Returned<'a>> {
        let named: Vec<Returned> = expression
            .iter()
            .filter_map(|word| self.vocabulary.token_named(word))
            .collect();
        if !named.is_empty() {
            return named;
        }
        let has = |part: &[&str]| expression.windows(part.len()).any(|window| window == part);
        let is_compared = has(&["?"]) || has(&["=", "="]);
        if (has(&["yytext", "[", "0", "]"])
            || has(&["*", "yytext"])
            || has(&["*", "YYText"])
            || has(&["YYText", "(", ")", "[", "0"]))
            && !is_compared
        {
            return vec![Returned::FirstCharacter];
        }
        let characters = expression
            .iter()
            .filter_map(|token| character(token.strip_prefix('\'')?, c_escape));
        characters.map(|(c, _)| Returned::Character(c)).collect()
    }
}
