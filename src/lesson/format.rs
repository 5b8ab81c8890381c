//! The lesson file. What users have stored in it must open in every later release.

use std::collections::BTreeMap;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::Path;

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::Slide;
use crate::analysis::{AnalysisOptions, TreeKind};
use crate::eval;
use crate::files::{self, GrammarSource};
use crate::grammar::{Strategy, ValueType};
use crate::language::{Language, OperatorTable, builtin};
use crate::notation;
use crate::setup::{GrammarView, Setup, ViewOptions};
use crate::source::Position;
use crate::stepping::Phase;
use crate::text::words::unknown_name;

const VERSION: i64 = 1;

/// What every version has, so that a newer file can be refused by name.
#[derive(Deserialize)]
struct Header {
    format: Option<Spanned<i64>>,
    title: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: i64,
    title: Option<String>,
    #[serde(default)]
    slide: Vec<StoredSlide>,
}

/// An optional string, with its place in the file for error messages.
type Text = Option<Spanned<String>>;

/// A `[[slide]]` table. The field names are the file's keys.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
struct StoredSlide {
    note: String,
    answer: Option<String>,
    language: Text,
    grammar_file: Text,
    operators: Text,
    start: Text,
    input: Option<String>,
    #[serde(rename = "let")]
    bindings: Option<BTreeMap<String, Spanned<toml::Value>>>,
    strategy: Option<Strategy>,
    memo: Option<bool>,
    partial: Option<bool>,
    nth: Option<NonZeroU64>,
    with: Text,
    with_strategy: Option<Strategy>,
    with_nth: Option<NonZeroU64>,
    tree: Option<TreeKind>,
    drawn: Option<bool>,
    failed: Option<bool>,
    rule_chain: Option<bool>,
    show: Option<GrammarView>,
    phase: Option<Phase>,
    step: Option<NonZeroUsize>,
    key_steps: Option<bool>,
    hidden: Option<bool>,
    grammar: Text,
    with_grammar: Text,
    reference: Text,
}

#[derive(Debug)]
pub struct LessonError {
    offset: usize,
    message: String,
}

impl LessonError {
    fn at<T>(place: &Spanned<T>, message: String) -> Self {
        Self {
            offset: place.span().start,
            message,
        }
    }

    /// The message after its file and line: `course.toml:12: …`.
    pub fn located(&self, text: &str, origin: &str) -> String {
        format!(
            "{origin}:{}: {}",
            Position::of(text, self.offset).line,
            self.message
        )
    }
}

impl From<toml::de::Error> for LessonError {
    /// Rewords the TOML library's messages, which name Rust types.
    fn from(error: toml::de::Error) -> Self {
        let message = error.message().trim().replace('\n', "; ");
        let names: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        let message = match names.split_first() {
            Some((typed, known)) if message.starts_with("unknown field") => {
                unknown_name("key", typed, known)
            }
            Some((typed, known)) if message.starts_with("unknown variant") => {
                unknown_name("value", typed, known)
            }
            _ => message
                .replace("a nonzero usize", "a number from 1")
                .replace("a nonzero u64", "a number from 1")
                .replace("i64", "a number"),
        };
        Self {
            offset: error.span().map_or(0, |span| span.start),
            message,
        }
    }
}

pub fn title(text: &str) -> String {
    toml::from_str::<Header>(text)
        .ok()
        .and_then(|header| header.title)
        .unwrap_or_default()
}

pub struct Contents {
    pub title: Option<String>,
    pub slides: Vec<Slide>,
}

/// A file that a slide names is looked for in `folder`.
pub fn read(text: &str, folder: Option<&Path>) -> Result<Contents, LessonError> {
    check_version(text)?;
    let file: File = toml::from_str(text)?;
    let mut slides = Vec::new();
    for stored in file.slide {
        slides.push(stored.into_slide(folder.unwrap_or(Path::new("")))?);
    }
    Ok(Contents {
        title: file.title,
        slides,
    })
}

fn check_version(text: &str) -> Result<(), LessonError> {
    let Some(format) = toml::from_str::<Header>(text)?.format else {
        return Err(LessonError {
            offset: 0,
            message: format!("a lesson starts with its version: `format = {VERSION}`"),
        });
    };
    let version = *format.get_ref();
    if version == VERSION {
        return Ok(());
    }
    let mut message = format!(
        "this lesson has format version {version}, and this parsescope reads version {VERSION}"
    );
    if version > VERSION {
        message += "; a newer parsescope can open it";
    }
    Err(LessonError::at(&format, message))
}

fn load(
    source: &GrammarSource,
    start: Option<&str>,
    place: &Spanned<String>,
) -> Result<Language, LessonError> {
    source.load(start).map_err(|errors| {
        let mut message = errors[0].message.clone();
        if start.is_none() {
            let line = Position::of(&source.text, errors[0].span.start()).line;
            message = format!("in line {line} of the grammar, {message}");
        }
        LessonError::at(place, message)
    })
}

/// A grammar that a slide holds, or names as a file or as a built-in language.
fn source(
    inline: &Text,
    file: &Text,
    name: &Text,
    folder: &Path,
) -> Result<Option<GrammarSource>, LessonError> {
    match (inline, file, name) {
        (None, None, None) => Ok(None),
        (Some(text), None, name) => {
            let name = name.as_ref().map_or("grammar", |name| name.get_ref());
            let source = GrammarSource::unsaved(name, text.get_ref());
            load(&source, None, text)?;
            Ok(Some(source))
        }
        (None, Some(file), None) => {
            let source = GrammarSource::read(&folder.join(file.get_ref()))
                .map_err(|error| LessonError::at(file, error))?;
            load(&source, None, file)?;
            Ok(Some(source))
        }
        (None, None, Some(name)) => match builtin::find(name.get_ref()) {
            Ok(builtin) => Ok(Some(builtin.into())),
            Err(error) => Err(LessonError::at(name, error)),
        },
        (_, Some(file), _) => {
            let message = "a slide has one grammar, and this is its second";
            Err(LessonError::at(file, message.to_owned()))
        }
    }
}

/// The file counts parses from 1, and the program from 0.
fn parse_number(nth: Option<NonZeroU64>) -> u64 {
    nth.map_or(0, |nth| nth.get() - 1)
}

impl StoredSlide {
    fn into_slide(self, folder: &Path) -> Result<Slide, LessonError> {
        let grammar = self.first_grammar(folder)?;
        let options = AnalysisOptions {
            strategy: self.strategy,
            memo: self.memo.unwrap_or(false),
            partial: self.partial.unwrap_or(false),
            bindings: self.read_bindings()?,
            parse_number: parse_number(self.nth),
        };
        let second = self.second_grammar(folder)?;
        let reference = source(&self.reference, &None, &None, folder)?;
        let mut step = None;
        if self.step.is_some() || self.phase.is_some() {
            let number = self.step.map_or(0, |step| step.get() - 1);
            step = Some((self.phase.unwrap_or_default(), number));
        }
        let is_at_parser_step =
            self.step.is_some() && self.phase.unwrap_or_default() == Phase::Parsing;
        let setup = Setup {
            start: self.start.map(Spanned::into_inner),
            input: self.input,
            options,
            second,
            reference,
            second_options: AnalysisOptions {
                strategy: self.with_strategy,
                parse_number: parse_number(self.with_nth),
                ..AnalysisOptions::default()
            },
            view: ViewOptions {
                tree: self.tree.unwrap_or_default(),
                drawn: self.drawn,
                failed: self.failed.unwrap_or(false),
                rule_chain: self.rule_chain.unwrap_or(false),
                grammar: self
                    .show
                    .or(self.reference.is_some().then_some(GrammarView::Source)),
                hidden: self.hidden.unwrap_or(self.answer.is_some()),
                every_step: !self.key_steps.unwrap_or(!is_at_parser_step),
                ..ViewOptions::default()
            },
            step,
            ..Setup::new(grammar)
        };
        Ok(Slide {
            note: self.note,
            answer: self.answer,
            setup,
        })
    }

    /// The slide's grammar with its operator table applied, checked against its start rule.
    fn first_grammar(&self, folder: &Path) -> Result<GrammarSource, LessonError> {
        let mut grammar = source(&self.grammar, &self.grammar_file, &self.language, folder)?
            .unwrap_or_else(|| builtin::ALL[0].into());
        if let Some(operators) = &self.operators {
            let table: OperatorTable = operators
                .get_ref()
                .parse()
                .map_err(|error| LessonError::at(operators, error))?;
            let language = load(&grammar, None, operators)?;
            let text = table
                .apply_to(&grammar.text, &language.file)
                .map_err(|error| LessonError::at(operators, error))?;
            grammar = GrammarSource {
                text,
                path: None,
                ..grammar
            };
        }
        if let Some(start) = &self.start {
            load(&grammar, Some(start.get_ref()), start)?;
        }
        Ok(grammar)
    }

    /// The key `with` names a built-in language or a file, or is the name of `with-grammar`.
    fn second_grammar(&self, folder: &Path) -> Result<Option<GrammarSource>, LessonError> {
        let is_file = self.with_grammar.is_none()
            && self.with.as_ref().is_some_and(|with| {
                builtin::find(with.get_ref()).is_err()
                    && files::looks_like_file(&folder.join(with.get_ref()), with.get_ref())
            });
        if is_file {
            source(&None, &self.with, &None, folder)
        } else {
            source(&self.with_grammar, &None, &self.with, folder)
        }
    }

    fn read_bindings(&self) -> Result<eval::Bindings, LessonError> {
        let mut bindings = eval::Bindings::new();
        for (name, stored) in self.bindings.iter().flatten() {
            let binding = match stored.get_ref() {
                toml::Value::String(text) => format!("{name}={text}"),
                other => format!("{name}={other}"),
            };
            let (name, value) = eval::read_binding(&binding, ValueType::default())
                .map_err(|error| LessonError::at(stored, error))?;
            bindings.insert(name, value);
        }
        Ok(bindings)
    }
}

pub fn header(title: &str) -> String {
    format!("format = {VERSION}\ntitle = {}\n", toml::Value::from(title))
}

/// The text of one slide. A grammar that is not built in is embedded, so the lesson stands alone.
pub fn write(
    Slide {
        note,
        answer,
        setup,
    }: &Slide,
) -> Result<String, String> {
    let text = |text: &str| Some(Spanned::new(0..0, text.to_owned()));
    let embedded = |source: &GrammarSource| {
        if source.builtin().is_some() && !source.is_changed_builtin() {
            None
        } else {
            text(&source.self_contained_text())
        }
    };
    // A key that has its default value is left out.
    let flag = |set: bool| set.then_some(true);
    let nth = |options: &AnalysisOptions| match options.parse_number {
        0 => None,
        number => Some(NonZeroU64::MIN.saturating_add(number)),
    };
    let Setup {
        grammar,
        options,
        second,
        view,
        ..
    } = setup;
    let table = table_only(grammar);
    let stored = StoredSlide {
        note: note.clone(),
        answer: answer.clone(),
        language: text(&grammar.name),
        grammar: if table.is_some() {
            None
        } else {
            embedded(grammar)
        },
        operators: table.and_then(|table| text(&table.to_string())),
        start: setup.start.as_deref().and_then(text),
        input: setup.input.clone(),
        strategy: options.strategy,
        memo: flag(options.memo),
        partial: flag(options.partial),
        nth: nth(options),
        with: second.as_ref().and_then(|second| text(&second.name)),
        with_grammar: second.as_ref().and_then(embedded),
        reference: setup
            .reference
            .as_ref()
            .and_then(|reference| text(&reference.text)),
        with_strategy: setup.second_options.strategy,
        with_nth: nth(&setup.second_options),
        tree: (view.tree != TreeKind::Ast).then_some(view.tree),
        drawn: view.drawn,
        failed: flag(view.failed),
        rule_chain: flag(view.rule_chain),
        show: view.grammar,
        phase: setup
            .step
            .map(|(phase, _)| phase)
            .filter(|&phase| phase != Phase::Parsing),
        step: setup.step.and_then(|(_, step)| NonZeroUsize::new(step + 1)),
        key_steps: (view.every_step != matches!(setup.step, Some((Phase::Parsing, _))))
            .then_some(!view.every_step),
        hidden: flag(view.hidden),
        ..StoredSlide::default()
    };
    let mut slide = format!(
        "[[slide]]\n{}",
        toml::to_string(&stored).map_err(|error| error.to_string())?
    );
    if !options.bindings.is_empty() {
        let bindings: toml::Table = options
            .bindings
            .iter()
            .map(|(name, value)| (name.clone(), value.to_string().into()))
            .collect();
        slide += &format!("let = {}\n", toml::Value::from(bindings));
    }
    Ok(slide)
}

/// The operator table of a grammar that differs from a built-in one in nothing else.
fn table_only(source: &GrammarSource) -> Option<OperatorTable> {
    if !source.is_changed_builtin() {
        return None;
    }
    let original = source.builtin()?;
    let table = OperatorTable::of(&notation::read(&source.text).ok()?)?;
    let regenerated = table
        .apply_to(original.source, &notation::read(original.source).ok()?)
        .ok()?;
    let reads_back = table.to_string().parse() == Ok(table.clone());
    if regenerated == source.text && reads_back {
        Some(table)
    } else {
        None
    }
}
