//! Stage 4a: finds the habits of the whole file, and applies those that hold everywhere alike:
//! what ends a rule, whether symbols run together, and whether a name can have several words.

use rustc_hash::FxHashSet;

use super::conventions;
use super::report::Report;
use super::scan::{Scanned, Sign, Symbol};
use crate::source::Span;

#[derive(Debug)]
pub struct Dialect {
    /// `%notation ebnf`: bare punctuation always belongs to the notation.
    pub strict: bool,
    /// Most terminals are quoted, so bare punctuation belongs to the notation unless it cannot.
    pub quoting: bool,
    /// Symbols run together, as in `aSb`.
    pub glued: bool,
    /// `/` separates alternatives.
    pub slashed: bool,
    /// The arrow is that of a PEG, or `/` separates alternatives among quoted terminals.
    pub peg: bool,
    /// `,` joins a sequence, as in ISO EBNF.
    pub commas: bool,
    /// The file writes `ε` or recurses for its lists, so it has no use for `{ }` and `[ ]`.
    pub plain_bnf: bool,
    /// Several rules begin with a bar, as all do that have a bar on each line, and no `;` ends them.
    pub lined_up: bool,
    /// `e` stands only as a whole alternative, and neither `d`, `f` nor an `ε` is in the file.
    pub lone_e: bool,
    pub heads: FxHashSet<String>,
    /// The rules that name themselves, as a list in BNF does.
    pub recursive: FxHashSet<String>,
    /// The terminals that stand in quotes somewhere.
    pub quoted: FxHashSet<String>,
}

pub fn decide(rules: &mut [Scanned], strict: bool, report: &mut Report) -> Dialect {
    let heads: FxHashSet<String> = rules.iter().map(|rule| rule.head.name.clone()).collect();
    let symbols = || rules.iter().flat_map(|rule| &rule.symbols);
    let literal =
        |symbol: &Symbol| if let Sign::Literal(text) = &symbol.sign { Some(text.clone()) } else { None };
    let quoted: FxHashSet<String> = symbols().filter_map(literal).collect();
    let quotes = symbols().filter(|symbol| matches!(symbol.sign, Sign::Literal(_) | Sign::Class(_))).count();
    let quoting = strict || quotes > rules.iter().map(|rule| bare_terminals(&rule.symbols)).sum();

    let has = |mark: &str| symbols().any(|symbol| symbol.is(mark));
    let peg_arrow = rules.iter().any(|rule| matches!(rule.head.arrow, "<-" | "←"));
    let slashed = has("/")
        && match has("|") {
            true => quoting && (peg_arrow || quoted.contains("/")),
            false => quoting || peg_arrow || (heads.len() == rules.len() && rules.iter().any(recurses)),
        };
    let between_items = |rule: &Scanned, at: usize| {
        at > 0
            && rule.symbols.get(at + 1).is_some_and(Symbol::begins_item)
            && !rule.symbols[at - 1].begins_group()
    };
    let commas = has(",")
        && (quoting
            || rules
                .iter()
                .all(|rule| rule.head.arrow == "=" && rule.symbols.last().is_some_and(|last| last.is(";"))))
        && (quoted.contains(",")
            || rules
                .iter()
                .any(|rule| rule.head.arrow == "=" || rule.symbols.last().is_some_and(|last| last.is(";"))))
        && rules.iter().all(|rule| {
            (0..rule.symbols.len()).all(|at| !rule.symbols[at].is(",") || between_items(rule, at))
        });
    let plain_bnf = symbols()
        .any(|symbol| symbol.sign == Sign::Empty || symbol.name().is_some_and(conventions::is_empty))
        || rules.iter().any(is_list_by_recursion);
    let glued = !quoting && is_glued(rules, &heads);
    let recursive = rules.iter().filter(|rule| recurses(rule)).map(|rule| rule.head.name.clone()).collect();
    let peg = peg_arrow || (slashed && quoting);
    let dialect = Dialect {
        strict,
        quoting: quoting || commas,
        glued,
        slashed,
        peg,
        commas,
        plain_bnf,
        lined_up: is_lined_up(rules),
        lone_e: has_lone_e(rules),
        heads,
        recursive,
        quoted,
    };

    drop_terminators(rules, &dialect, report);
    let one_per_line =
        rules.iter().all(|rule| !rule.symbols.iter().any(|symbol| symbol.is("|") || symbol.is("/")));
    for rule in rules {
        if dialect.glued {
            unglue(&mut rule.symbols, &dialect.heads, report);
        }
        join_words(&mut rule.symbols, &dialect);
        if one_per_line && rule.head.arrow == ":" {
            separate_lines(&mut rule.symbols, report);
        }
    }
    dialect
}

impl Symbol {
    fn begins_group(&self) -> bool {
        matches!(self.mark(), Some("(" | "[" | "{" | "|"))
    }
}

/// How many bare marks can only be terminals: those that no notation uses, and `+` or `*` as an infix.
fn bare_terminals(symbols: &[Symbol]) -> usize {
    let is_terminal = |at: usize| match symbols[at].mark() {
        Some("+" | "*") => {
            let has_operand = at > 0 && !symbols[at - 1].begins_group();
            let next = symbols.get(at + 1).filter(|next| next.begins_item());
            !has_operand || next.is_some_and(|next| next.spaced == symbols[at].spaced)
        }
        Some(mark) => !"()[]{}|?/,;.-!&~%".contains(mark),
        None => false,
    };
    (0..symbols.len()).filter(|&at| is_terminal(at)).count()
}

fn recurses(rule: &Scanned) -> bool {
    rule.symbols.iter().filter_map(Symbol::name).any(|word| word.contains(&rule.head.name))
}

fn is_list_by_recursion(rule: &Scanned) -> bool {
    let is_head = |symbol: Option<&Symbol>| symbol.and_then(Symbol::name) == Some(&rule.head.name);
    let mut alternatives = rule.symbols.split(|symbol| symbol.is("|"));
    alternatives.any(|items| {
        items.is_empty() || is_head(items.first()) || (items.len() <= 3 && is_head(items.last()))
    })
}

fn is_lined_up(rules: &[Scanned]) -> bool {
    let is_line_of_bar = |symbol: &Symbol| symbol.is("|") && symbol.starts_line;
    let tall: Vec<&Scanned> = rules.iter().filter(|rule| rule.symbols.iter().any(is_line_of_bar)).collect();
    let is_ended = |rule: &Scanned| rule.symbols.last().is_some_and(|last| last.is(";"));
    tall.len() > 1 && tall.iter().all(|rule| is_line_of_bar(&rule.symbols[0]) && !is_ended(rule))
}

fn has_lone_e(rules: &[Scanned]) -> bool {
    let speaks_against = |symbol: &Symbol, alone: bool| match symbol.name() {
        Some("e") => !alone,
        Some(name) => ["d", "f"].contains(&name) || conventions::is_empty(name),
        None => symbol.sign == Sign::Empty,
    };
    let mut alternatives = rules.iter().flat_map(|rule| rule.symbols.split(|symbol| symbol.is("|")));
    !alternatives.any(|items| items.iter().any(|symbol| speaks_against(symbol, items.len() == 1)))
}

/// A last `;` or `.` ends the rule if terminals are quoted, or if every rule has one.
fn drop_terminators(rules: &mut [Scanned], dialect: &Dialect, report: &mut Report) {
    let is_end = |symbol: &Symbol| symbol.is(";") || (symbol.is(".") && !dialect.peg);
    let ends = |rule: &Scanned| rule.symbols.last().is_some_and(is_end);
    // In `S -> a ; | b ;` the first alternative shows that `;` is a terminal.
    let ends_alternative =
        |rule: &Scanned| rule.symbols.windows(2).any(|pair| is_end(&pair[0]) && pair[1].is("|"));
    let is_last_of_its_name =
        |at: usize| rules.get(at + 1).is_none_or(|next| next.head.span != rules[at].head.span);
    let every_rule = (0..rules.len()).all(|at| ends(&rules[at]) || !is_last_of_its_name(at))
        && !(dialect.heads.len() == 1 && rules.iter().any(ends_alternative));
    let lone_name = dialect.heads.len() == 1;
    for rule in rules {
        let ending =
            rule.symbols.pop_if(|last| is_end(last) && (every_rule || dialect.quoting || last.starts_line));
        if let Some(last) = ending.filter(|last| lone_name && !dialect.quoting && !last.starts_line) {
            let mark = last.mark().unwrap_or_default();
            report.doubt(
                last.span,
                format!("`{mark}` is read as the end of the rule"),
                "quote it if it is a terminal",
            );
        }
    }
}

/// Symbols run together if every head is one capital letter, and some word holds a head and more.
fn is_glued(rules: &[Scanned], heads: &FxHashSet<String>) -> bool {
    let is_letter =
        |name: &str| name.starts_with(char::is_uppercase) && !name.chars().skip(1).any(char::is_alphabetic);
    let holds_heads = |word: &str| {
        let mut capitals = word.chars().filter(|c| c.is_uppercase()).peekable();
        capitals.peek().is_some() && capitals.all(|c| heads.iter().any(|head| head.starts_with(c)))
    };
    let is_run = |word: &str| {
        word.chars().filter(|&c| c != '\'').count() > 1
            && !heads.contains(word)
            && !conventions::is_usual(word)
    };
    let mut words = rules.iter().flat_map(|rule| &rule.symbols).filter_map(Symbol::name);
    heads.len() < 200
        && rules.iter().all(|rule| !rule.head.angled && is_letter(&rule.head.name))
        && words.any(|word| is_run(word) && holds_heads(word))
}

/// Cuts `aSb` into `a`, `S` and `b`. Usual names such as `id` stay whole, and so does a word
/// without a head that stands apart among other words, as `if` does in `if E then S`.
fn unglue(symbols: &mut Vec<Symbol>, heads: &FxHashSet<String>, report: &mut Report) {
    let whole = std::mem::take(symbols);
    for (at, symbol) in whole.iter().enumerate() {
        let is_word = |other: Option<&Symbol>| other.is_some_and(|other| other.name().is_some());
        let apart = (symbol.spaced && at > 0 && is_word(whole.get(at - 1)))
            || (is_word(whole.get(at + 1)) && whole[at + 1].spaced);
        let word = match &symbol.sign {
            Sign::Word(word)
                if !conventions::is_empty(word) && (!apart || word.contains(char::is_uppercase)) =>
            {
                word
            }
            _ => {
                symbols.push(symbol.clone());
                continue;
            }
        };
        let mut done = 0;
        while let Some(c) = word[done..].chars().next() {
            let rest = &word[done..];
            let head = heads.iter().filter(|head| rest.starts_with(head.as_str())).map(String::len).max();
            let small = rest.split(char::is_uppercase).next().filter(|run| conventions::is_usual(run));
            let usual = conventions::is_usual(rest).then_some(rest).or(small).map(str::len);
            let mut length = usual.or(head).unwrap_or(c.len_utf8());
            length += rest[length..].bytes().take_while(|&byte| byte == b'\'').count();
            // Primes were made plain, so offsets into the word hold only if it had none that were not.
            let start = symbol.span.start() + done;
            let span =
                if word.len() == symbol.span.len() { Span::new(start, start + length) } else { symbol.span };
            let sign = Sign::Word(rest[..length].to_owned());
            symbols.push(Symbol { sign, span, spaced: symbol.spaced && done == 0, starts_line: false });
            if done > 0 {
                report.guess(symbol.span, "symbols run together here, so each letter is one symbol");
            }
            done += length;
        }
    }
}

/// Makes one name of `number list`, where commas join a sequence or a head has that name.
fn join_words(symbols: &mut Vec<Symbol>, dialect: &Dialect) {
    let whole = std::mem::take(symbols);
    let mut at = 0;
    while at < whole.len() {
        let bare = whole[at..].iter().take(8).take_while(|symbol| matches!(symbol.sign, Sign::Word(_)));
        let words: Vec<&str> = bare.filter_map(Symbol::name).collect();
        let is_name = |&count: &usize| dialect.heads.contains(&words[..count].join(" "));
        let undefined = dialect.commas && !words.iter().all(|&word| dialect.heads.contains(word));
        let count = if undefined { words.len() } else { (2..=words.len()).rev().find(is_name).unwrap_or(1) };
        let mut symbol = whole[at].clone();
        if count > 1 {
            symbol.sign = Sign::Word(words[..count].join(" "));
            symbol.span = symbol.span.to(whole[at + count - 1].span);
        }
        symbols.push(symbol);
        at += count;
    }
}

/// Language manuals put `Head:` on a line of its own, and one alternative on each line below.
fn separate_lines(symbols: &mut Vec<Symbol>, report: &mut Report) {
    if !symbols.first().is_some_and(|first| first.starts_line) {
        return;
    }
    for (at, symbol) in std::mem::take(symbols).into_iter().enumerate() {
        if at > 0 && symbol.starts_line {
            report.guess(symbol.span, "each line under a head is read as an alternative");
            symbols.push(Symbol {
                sign: Sign::Mark("|".to_owned()),
                span: Span::at(symbol.span.start()),
                ..symbol
            });
        }
        symbols.push(symbol);
    }
}
