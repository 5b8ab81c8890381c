//! One run of the parser, with the trees that are built from it when they are first wanted.

use std::sync::OnceLock;

use crate::grammar::ExprId;
use crate::language::Language;
use crate::lexer::{Token, TokenKindId};
use crate::parser::{self, Event, EventKind, Parse, ParseOptions, ParseOutcome, Trace};
use crate::source::Span;
use crate::tree::{Ast, AstHistory, ParseContext, ParseTree, WordList};
use crate::util::CancelToken;

#[derive(Debug)]
pub struct ParseRun {
    pub tokens: Vec<Token>,
    pub parse: Parse,
    /// Which of its parses the trees show.
    pub parse_number: u64,
    /// The text that recovery dropped to make `tokens`.
    skipped: Vec<Span>,
    ast: OnceLock<Ast>,
    ast_with_history: OnceLock<Ast>,
    tree: OnceLock<ParseTree>,
    tree_in_words: OnceLock<ParseTree>,
    words: OnceLock<Vec<Token>>,
}

/// The rule call that an event belongs to. A call's own `Enter`, `Leave` and `Fail` belong to it.
#[derive(Clone, Copy, Debug, Default)]
pub struct EnclosingCall {
    /// How many calls it is inside.
    pub depth: usize,
    pub first_token: usize,
    /// The place in the grammar that made it.
    pub call: Option<ExprId>,
}

impl ParseRun {
    /// A `parse_number` past the last parse means the last.
    pub(super) fn new(
        language: &Language,
        tokens: Vec<Token>,
        parse_options: ParseOptions,
        parse_number: u64,
        cancel: &CancelToken,
    ) -> Self {
        let parse = parser::parse(language, &tokens, parse_options, cancel);
        Self {
            tokens,
            parse_number: parse_number.min(parse.selectable_parses().saturating_sub(1)),
            parse,
            ..Self::not_started()
        }
    }

    /// The run of an input that was refused before it reached the parser.
    pub(super) fn not_started() -> Self {
        let parse = Parse {
            trace: Trace::default(),
            outcome: ParseOutcome::Rejected,
            furthest: 0,
            forest: None,
        };
        Self {
            tokens: Vec::new(),
            parse,
            parse_number: 0,
            skipped: Vec::new(),
            ast: OnceLock::new(),
            ast_with_history: OnceLock::new(),
            tree: OnceLock::new(),
            tree_in_words: OnceLock::new(),
            words: OnceLock::new(),
        }
    }

    pub(super) fn with_skipped(self, skipped: Vec<Span>) -> Self {
        Self { skipped, ..self }
    }

    pub fn ast(&self, context: ParseContext) -> &Ast {
        self.ast.get_or_init(|| self.build_ast(context, None))
    }

    pub fn ast_with_history(&self, context: ParseContext) -> &Ast {
        self.ast_with_history
            .get_or_init(|| self.build_ast(context, Some(AstHistory::default())))
    }

    fn build_ast(&self, context: ParseContext, history: Option<AstHistory>) -> Ast {
        let needs_every_step = history.is_some();
        Ast::build(context, &self.skipped, history, |builder| {
            if needs_every_step {
                self.parse.replay(self.parse_number, builder);
            } else {
                self.parse
                    .replay_abridged(self.parse_number, context.language, builder);
            }
        })
    }

    pub fn has_tree(&self) -> bool {
        self.tree.get().is_some()
    }

    pub fn tree(&self) -> &ParseTree {
        self.tree.get_or_init(|| {
            let mut tree = ParseTree::default();
            self.parse.replay(self.parse_number, &mut tree);
            tree
        })
    }

    /// The parse tree as it is shown once the parse is over.
    pub fn finished_tree(&self, language: &Language) -> &ParseTree {
        match language
            .words
            .as_ref()
            .filter(|words| words.joins_characters)
        {
            Some(words) => self
                .tree_in_words
                .get_or_init(|| self.tree().in_words(&language.grammar, words)),
            None => self.tree(),
        }
    }

    /// The words of a successful parse, if the grammar makes words of its characters.
    pub fn words<'a>(&'a self, language: &Language) -> Option<&'a [Token]> {
        let words = language.words.as_ref().filter(|words| {
            words.joins_characters && self.parse.outcome == ParseOutcome::Accepted
        })?;
        Some(self.words.get_or_init(|| {
            let mut list = WordList::new(words);
            self.parse
                .replay_abridged(self.parse_number, language, &mut list);
            let mut tokens = list.tokens(&self.tokens);
            tokens.extend(
                self.skipped
                    .iter()
                    .map(|&span| Token::typed(TokenKindId::unknown(), span)),
            );
            tokens.sort_by_key(|token| token.span.start());
            tokens
        }))
    }

    /// The kind of each event, and the depth of its [`EnclosingCall`], in one pass over the trace.
    pub fn event_depths(&self) -> impl Iterator<Item = (EventKind, usize)> {
        let mut active_calls = 0_usize;
        let events = self.parse.trace.iter().enumerate();
        events.map(move |(index, Event { kind, .. })| {
            if self.parse.forest.is_some() {
                return (kind, self.enclosing_call(index).depth);
            }
            if kind == EventKind::Enter {
                active_calls += 1;
            }
            let depth = active_calls.saturating_sub(1);
            if matches!(kind, EventKind::Leave | EventKind::Fail) {
                active_calls -= 1;
            }
            (kind, depth)
        })
    }

    pub fn enclosing_call(&self, event: usize) -> EnclosingCall {
        if let Some(forest) = &self.parse.forest {
            let (depth, first_token) = forest.enclosing_call(event);
            return EnclosingCall {
                depth,
                first_token,
                call: forest.call_of_step(event),
            };
        }
        // After the event that ends a call, the call is no longer on the stack.
        let step = match self.parse.trace.event(event).kind {
            EventKind::Leave | EventKind::Fail => event - 1,
            _ => event,
        };
        let Some(call) = self.tree().stack_at(step).next() else {
            return EnclosingCall::default();
        };
        let node = &self.tree().nodes[call];
        EnclosingCall {
            depth: node.depth as usize,
            first_token: node.start(),
            call: Some(node.expr),
        }
    }
}
