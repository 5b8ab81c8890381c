//! Cuts a flex file into its definitions and its rules.
//!
//! ```text
//! file       ::= { '%{' code '%}' | option | definition } '%%' { rule | scope } [ '%%' code ]
//! definition ::= name pattern
//! rule       ::= [ '<' names '>' ] ( pattern | '<<EOF>>' ) ( action | '|' )
//! scope      ::= '<' names '>' '{' { rule | scope } '}'
//! ```
//!
//! Each starts a line. An indented line is code, except in a scope.

use rustc_hash::FxHashMap;

use super::pattern;
use crate::notation::Syntax;
use crate::notation::c_syntax::{c_block, c_comment, c_opaque};
use crate::notation::scanner::{Parsed, Scanner};
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Sections<'a> {
    pub is_caseless: bool,
    /// Text that no rule matches is an error, and is not passed over.
    pub has_no_default: bool,
    /// The start conditions, and whether each is exclusive.
    pub conditions: Vec<(&'a str, bool)>,
    /// The offset of each definition's pattern.
    pub definitions: FxHashMap<&'a str, usize>,
    pub rules: Vec<Rule<'a>>,
    /// The C code outside the actions.
    pub code: Vec<&'a str>,
}

#[derive(Debug)]
pub struct Rule<'a> {
    pub conditions: Vec<&'a str>,
    /// None for `<<EOF>>`.
    pub pattern: Option<Syntax>,
    pub action: &'a str,
    pub span: Span,
}

pub fn read(text: &str) -> Parsed<Sections<'_>> {
    let mut parser = Parser {
        text,
        scanner: Scanner::new(text, 0, c_comment),
        sections: Sections::default(),
    };
    while !parser.scanner.eat("%%") {
        parser.definition()?;
    }
    parser.rules()?;
    let mut sections = parser.sections;
    sections.code.push(parser.scanner.touching());
    // `|` stands for the action of the next rule.
    for index in (1..sections.rules.len()).rev() {
        if sections.rules[index - 1].action.starts_with('|') {
            sections.rules[index - 1].action = sections.rules[index].action;
        }
    }
    Ok(sections)
}

struct Parser<'a> {
    text: &'a str,
    scanner: Scanner<'a>,
    sections: Sections<'a>,
}

impl<'a> Parser<'a> {
    fn is_indented(&mut self) -> bool {
        self.text[..self.scanner.here().start()].ends_with([' ', '\t'])
    }

    fn rest_of_line(&mut self) -> &'a str {
        let line = self
            .scanner
            .touching()
            .split('\n')
            .next()
            .unwrap_or_default();
        self.scanner.bump(line.len());
        line
    }

    /// Takes the code in `%{ %}` or on an indented line, if that is next.
    fn eat_code(&mut self, may_be_indented: bool) -> Parsed<bool> {
        let (code, _) = if self.scanner.sees("%{") {
            self.scanner.code(|text| Some(text.find("%}")? + 2))?
        } else if may_be_indented && self.is_indented() {
            self.scanner.code(action_length)?
        } else {
            return Ok(false);
        };
        self.sections.code.push(code);
        Ok(true)
    }

    fn definition(&mut self) -> Parsed<()> {
        if self.scanner.rest().is_empty() {
            return Err(self.scanner.expected("`%%` before the rules"));
        } else if self.eat_code(true)? {
            return Ok(());
        } else if self.scanner.eat("%top") {
            self.sections.code.push(self.scanner.code(c_block)?.0);
            return Ok(());
        } else if !self.scanner.eat("%") {
            let (name, span) = self.scanner.expect_name("-")?;
            let line = self.rest_of_line();
            self.sections
                .definitions
                .insert(name, span.end() + line.len() - line.trim_start().len());
            return Ok(());
        }
        let mut words = self
            .rest_of_line()
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty());
        let keyword = words.next().unwrap_or_default().to_lowercase();
        for word in words.take_while(|word| !word.starts_with('/')) {
            match (keyword.as_str(), word) {
                ("option", "case-insensitive" | "caseless") => self.sections.is_caseless = true,
                ("option", "nodefault") => self.sections.has_no_default = true,
                _ if keyword.starts_with(['s', 'x']) => self
                    .sections
                    .conditions
                    .push((word, keyword.starts_with('x'))),
                _ => {}
            }
        }
        Ok(())
    }

    fn rules(&mut self) -> Parsed<()> {
        let mut scopes: Vec<Vec<&'a str>> = Vec::new();
        while !self.scanner.rest().is_empty() && !self.scanner.eat("%%") {
            if self.eat_code(scopes.is_empty())? {
                continue;
            } else if !scopes.is_empty() && self.scanner.eat("}") {
                scopes.pop();
                continue;
            }
            let start = self.scanner.here();
            let mut conditions = scopes.last().cloned().unwrap_or_default();
            if self.scanner.sees("<") && !self.scanner.sees("<<EOF>>") {
                let (list, _) = self.scanner.code(|text| Some(text.find('>')? + 1))?;
                conditions.extend(list.trim_matches(['<', '>']).split(',').map(str::trim));
                let opens_scope = self
                    .scanner
                    .rest()
                    .strip_prefix('{')
                    .is_some_and(|after| after.starts_with(char::is_whitespace));
                if opens_scope {
                    self.scanner.bump(1);
                    scopes.push(conditions);
                    continue;
                }
            }
            self.rule(conditions, start)?;
        }
        Ok(())
    }

    fn rule(&mut self, conditions: Vec<&'a str>, start: Span) -> Parsed<()> {
        let mut pattern = None;
        if !self.scanner.eat("<<EOF>>") {
            let read = pattern::read(
                self.text,
                self.scanner.here().start(),
                self.sections.is_caseless,
            )?;
            self.scanner.bump(read.span.len());
            pattern = Some(read);
        }
        let span = self.scanner.since(start);
        let rest = self.scanner.touching();
        let length = if rest.trim_start_matches([' ', '\t']).starts_with("%{") {
            rest.find("%}").map(|end| end + 2)
        } else {
            action_length(rest)
        };
        let length =
            length.ok_or_else(|| self.scanner.expected("an action whose braces are closed"))?;
        self.scanner.bump(length);
        self.sections.rules.push(Rule {
            conditions,
            pattern,
            action: rest[..length].trim(),
            span,
        });
        Ok(())
    }
}

/// An action goes on to the end of the line in which its braces are all closed.
fn action_length(text: &str) -> Option<usize> {
    let mut offset = 0;
    while let Some(c) = text[offset..].chars().next().filter(|&c| c != '\n') {
        offset += if c == '{' {
            c_block(&text[offset..])?
        } else {
            c_opaque(&text[offset..]).max(c.len_utf8())
        };
    }
    Some(offset)
}
