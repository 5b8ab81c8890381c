//! `parsescope compare`.

use serde_json::json;

use super::args::Flags;
use super::output::Output;
use super::{Failure, Status, request};
use crate::export::json;
use crate::files::GrammarSource;
use crate::search::LanguageComparison;
use crate::text::{Highlight, Line};
use crate::util::CancelToken;

const SIDES: [&str; 2] = ["first", "second"];

pub fn compare(names: [&str; 2], flags: &Flags, output: &mut Output) -> Result<Status, Failure> {
    let as_json = flags.wants_json("compare")?;
    let mut load = |name| {
        let source = request::in_notation(GrammarSource::named(name)?, flags);
        request::load_and_warn(&source, flags.start.as_deref(), output)
    };
    let languages = [load(names[0])?, load(names[1])?];
    let comparison = LanguageComparison::of(languages.each_ref(), &CancelToken::default());
    let LanguageComparison {
        difference,
        regrouping,
        searched,
    } = &comparison;
    if as_json {
        let report = json!({
            "ok": comparison.finds_nothing(),
            "difference": difference.as_ref().map(|found| json!({
                "sentence": found.sentence,
                "accepted_by": SIDES[found.accepted_by],
            })),
            "regrouping": regrouping.as_ref().map(|found| json!({
                "sentence": found.sentence,
                "first": found.groupings[0],
                "second": found.groupings[1],
            })),
            "searched": searched,
        });
        json::write(&mut output.out, &report)?;
    } else {
        let found = [
            difference.as_ref().map(|found| found.message(names)),
            regrouping.as_ref().map(|found| found.message(names)),
        ];
        let marked = |message: String| {
            Line::of(Highlight::Error, "✗ ").then(Line::prose(Highlight::Plain, message))
        };
        output.lines(found.into_iter().flatten().map(marked))?;
        output.lines(comparison.negative_message().map(Line::plain))?;
    }
    Ok(Status::of(comparison.finds_nothing()))
}
