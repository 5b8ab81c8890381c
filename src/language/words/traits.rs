//! Tells what each expression of a grammar with no lexer looks like: a word, a sign, or spacing.
//! This decides only how the trees are cut up, and never what is accepted.

use crate::grammar::{
    Abbreviation, Expr, ExprId, Grammar, Quantifier, Role, RuleId, ShortestSentences, TerminalForm,
    TerminalId,
};
use crate::lexer::Lexer;
use crate::notation::Directives;
use crate::text::is_invisible;
use crate::util::{Arena, Id, graph};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    /// `ε` or a predicate.
    Nothing,
    /// What a name or a number is made of: `[a-z]+`, `'.'`, `'0x'`.
    Word,
    /// An operator, a bracket, a separator or a keyword.
    Sign,
    Quote,
    /// Several things, which a tree should keep apart.
    #[default]
    Compound,
}

/// The default is that of a recursive call.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    pub shape: Shape,
    /// It matches many texts, and not just a few that it lists.
    pub is_open: bool,
    /// It calls a rule of more than one character.
    pub calls_word: bool,
    /// It matches only white space and comments.
    is_filler: bool,
    /// It can match a space outside a comment.
    has_space: bool,
    /// It can match nearly any character, as `[^"]` does.
    has_text: bool,
    is_regular: bool,
    /// It has no loop.
    is_bounded: bool,
    is_one_char: bool,
    /// One of its alternatives is one character of a word, and the others are short or words too.
    is_letter: bool,
}

impl Traits {
    pub fn is_spacing(self) -> bool {
        self.is_filler && self.has_space
    }

    pub fn is_word(self) -> bool {
        self.shape == Shape::Word && self.is_open
    }
}

pub struct Survey<'a> {
    grammar: &'a Grammar,
    shortest: &'a ShortestSentences,
    lexer: &'a Lexer,
    pub of_exprs: Arena<ExprId, Traits>,
    /// What a call of each rule has.
    of_calls: Arena<RuleId, Traits>,
    pub is_recursive: bool,
}

impl<'a> Survey<'a> {
    pub fn of(
        grammar: &'a Grammar,
        directives: &Directives,
        shortest: &'a ShortestSentences,
        lexer: &'a Lexer,
    ) -> Self {
        let mut survey = Self {
            grammar,
            shortest,
            lexer,
            of_exprs: grammar.exprs.side_table(Traits::default()),
            of_calls: grammar.rules.side_table(Traits::default()),
            is_recursive: false,
        };
        let of_terminals: Arena<TerminalId, Traits> = grammar
            .terminals
            .ids()
            .map(|id| survey.of_terminal(id))
            .collect();
        let mut callees = vec![Vec::new(); grammar.rules.len()];
        let mut exprs_of = grammar.rules.side_table(Vec::new());
        for (expr, info) in grammar
            .expr_info
            .entries()
            .filter(|&(expr, _)| expr != grammar.root)
        {
            callees[info.rule.index()].extend(grammar.callee(expr).map(Id::index));
            exprs_of[info.rule].push(expr);
        }
        let components = graph::components(&callees);
        survey.is_recursive = components
            .iter()
            .any(|group| graph::is_cycle(&callees, group));
        for rule in components.concat().into_iter().map(RuleId::new) {
            for &expr in &exprs_of[rule] {
                survey.of_exprs[expr] = match grammar.exprs[expr] {
                    Expr::Terminal(terminal) => of_terminals[terminal],
                    Expr::Call(callee) => survey.of_calls[callee],
                    _ => survey.of_compound(expr),
                };
            }
            survey.of_calls[rule] = survey.of_call(rule, directives);
        }
        survey
    }

    fn of_call(&self, rule: RuleId, directives: &Directives) -> Traits {
        let rule = &self.grammar.rules[rule];
        let mut traits = self.of_exprs[rule.body];
        traits.calls_word = !traits.is_one_char && traits.shape != Shape::Nothing;
        if directives.spacing.contains(&rule.name) {
            traits.is_filler = true;
            traits.has_space = true;
            traits.shape = Shape::Compound;
        } else if rule.name.to_lowercase().contains("comment") && !traits.is_spacing() {
            traits.is_filler = true;
            traits.has_space = false;
        }
        traits
    }

    fn of_terminal(&self, id: TerminalId) -> Traits {
        let terminal = &self.grammar.terminals[id];
        let matches = |text: &str| {
            self.lexer
                .kind_of(text)
                .is_some_and(|kind| self.lexer.matches(kind, id))
        };
        let mut samples = self
            .lexer
            .kinds
            .iter()
            .filter(|kind| kind.terminals.contains(&id))
            .map(|kind| kind.sample.as_str());
        let is_filler = samples
            .clone()
            .all(|text| text.chars().all(|c| c.is_whitespace() || is_invisible(c)));
        let is_open =
            terminal.form != TerminalForm::Literal && terminal.role == Role::Operand && !is_filler;
        let shape = match terminal.form {
            TerminalForm::Literal => shape_of(&terminal.name),
            _ if is_open => Shape::Word,
            _ if samples.all(|text| shape_of(text) == Shape::Quote) => Shape::Quote,
            _ => Shape::Sign,
        };
        Traits {
            shape,
            is_open,
            calls_word: false,
            is_filler,
            has_space: is_filler && matches(" "),
            has_text: matches("a") && matches("~") && matches("0"),
            is_regular: true,
            is_bounded: true,
            is_one_char: true,
            is_letter: terminal.role == Role::Operand && !is_filler,
        }
    }

    fn of_compound(&self, expr: ExprId) -> Traits {
        let compound = &self.grammar.exprs[expr];
        let counted: Vec<ExprId> = compound
            .parts()
            .iter()
            .copied()
            .filter(|&part| self.of_exprs[part].shape != Shape::Nothing)
            .collect();
        let parts = || counted.iter().map(|&part| self.of_exprs[part]);
        let mut traits = Traits {
            shape: Shape::Nothing,
            is_open: parts().any(|part| part.is_open),
            calls_word: parts().any(|part| part.calls_word),
            is_filler: parts().all(|part| part.is_filler),
            has_space: parts().any(|part| part.has_space),
            has_text: parts().any(|part| part.has_text),
            is_regular: parts().all(|part| part.is_regular),
            is_bounded: parts().all(|part| part.is_bounded),
            is_one_char: false,
            is_letter: false,
        };
        let Some(first) = parts().next() else {
            return traits;
        };
        if let Some(Abbreviation::Literal(text) | Abbreviation::Caseless(text)) =
            self.grammar.expr_info[expr].abbreviation.as_deref()
        {
            return Traits {
                shape: shape_of(text),
                is_open: false,
                ..traits
            };
        }
        let are_alike = parts().all(|part| part.shape == first.shape);
        match compound {
            Expr::Sequence(_) if counted.len() == 1 => return first,
            Expr::Sequence(_) => {
                traits.shape = self.shape_of_sequence(&counted, traits);
                // A rule of pest that is not atomic skips before each digit of a number.
                traits.is_letter =
                    counted.len() == 2 && first.is_spacing() && self.of_exprs[counted[1]].is_letter;
                if self.opens_comment(counted[0]) && traits.has_text {
                    traits.is_filler = true;
                    traits.has_space = false;
                }
            }
            Expr::Repeat(_, Quantifier::ZeroOrOne) => traits.shape = first.shape,
            Expr::Repeat(..) => {
                let is_word = first.is_letter || (first.shape == Shape::Word && !first.calls_word);
                traits.shape = if is_word {
                    Shape::Word
                } else {
                    Shape::Compound
                };
                traits.is_open |= is_word;
                traits.calls_word &= !is_word;
                traits.is_bounded = false;
            }
            _ => {
                traits.is_one_char = parts().all(|part| part.is_one_char);
                traits.is_letter = traits.is_regular
                    && parts().any(|part| part.is_letter)
                    && parts().all(|part| {
                        part.is_bounded
                            || part.shape == Shape::Word
                            || traits.has_text && part.is_spacing()
                    });
                traits.is_open |=
                    traits.is_one_char && parts().filter(|part| part.is_letter).count() > 1;
                traits.shape = match (are_alike, traits.is_one_char && traits.is_open) {
                    (true, _) => first.shape,
                    (false, true) => Shape::Word,
                    (false, false) => Shape::Compound,
                };
            }
        }
        traits
    }

    /// Whatever stands in quotes is one word. So are pieces of words, with an optional sign, unless
    /// they are several whole words.
    fn shape_of_sequence(&self, items: &[ExprId], whole: Traits) -> Shape {
        let of = |item: &ExprId| self.of_exprs[*item];
        let is_quoted = items.len() > 2
            && [items[0], items[items.len() - 1]]
                .iter()
                .all(|end| of(end).shape == Shape::Quote);
        let fits_word = |item: &ExprId| {
            of(item).shape == Shape::Word
                || (of(item).shape == Shape::Sign
                    && self.shortest.is_nullable(*item)
                    && !of(item).is_filler)
        };
        let whole_words = items
            .iter()
            .filter(|&item| of(item).calls_word && !self.shortest.is_nullable(*item));
        if whole.is_regular
            && (is_quoted || (items.iter().all(fits_word) && whole_words.count() < 2))
        {
            Shape::Word
        } else {
            Shape::Compound
        }
    }

    fn opens_comment(&self, item: ExprId) -> bool {
        let text = match self.grammar.expr_info[item].abbreviation.as_deref() {
            Some(Abbreviation::Literal(text)) => Some(text),
            _ => self
                .grammar
                .terminal(item)
                .map(|terminal| &self.grammar.terminals[terminal].name),
        };
        text.is_some_and(|text| ["//", "/*", "(*", "--", "#", ";", "{-"].contains(&text.as_str()))
    }
}

fn shape_of(text: &str) -> Shape {
    match text {
        "\"" | "'" | "`" | "\"\"\"" | "'''" => Shape::Quote,
        _ if text.chars().all(|c| "._\\".contains(c)) || Role::of_text(text) == Role::Operand => {
            Shape::Word
        }
        _ => Shape::Sign,
    }
}
