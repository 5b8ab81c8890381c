//! Writes a changed grammar into the text of its file. Comments and the rules that are the same
//! stay as they are, and the other rules are spelt as the file spells its own. The result is read
//! again, and if it says anything else, the whole grammar is printed in `ebnf`.

use super::spelling::Spelling;
use super::{Definition, GrammarFile, print, read_in};
use crate::source::{Edit, Span};
use crate::text::width;

/// `old` is what `source` reads as.
pub fn splice(source: &str, old: &GrammarFile, new: &GrammarFile) -> String {
    let says_new = |text: &String| {
        read_in(text, &old.context).is_ok_and(|file| {
            file.rules == new.rules && file.directives.precedence == new.directives.precedence
        })
    };
    [Spelling::of(source, &old.rules), Spelling::plain()]
        .into_iter()
        .filter_map(|spelling| {
            Splicer {
                source,
                spelling,
                edits: Vec::new(),
            }
            .splice(old, new)
        })
        .find(says_new)
        .unwrap_or_else(|| print(new))
}

struct Splicer<'a> {
    source: &'a str,
    spelling: Spelling<'a>,
    edits: Vec<Edit>,
}

/// Where the parts of a rule stand: `head ::= body ;`.
struct RuleLayout {
    line_start: usize,
    body: Span,
    /// After the `;` or `.` that ends the rule, if there is one.
    end: usize,
}

impl Splicer<'_> {
    fn splice(mut self, old: &GrammarFile, new: &GrammarFile) -> Option<String> {
        // The old rules up to this index are dealt with.
        let mut done = 0;
        let mut added: Vec<&Definition> = Vec::new();
        for rule in &new.rules {
            let Some(distance) = old.rules[done..]
                .iter()
                .position(|own| own.name == rule.name)
            else {
                added.push(rule);
                continue;
            };
            self.replace_rules(
                &old.rules,
                done..done + distance,
                &std::mem::take(&mut added),
            )?;
            self.change_rule(&old.rules[done + distance], rule)?;
            done += distance + 1;
        }
        self.replace_rules(&old.rules, done..old.rules.len(), &added)?;
        self.change_directives(old, new);

        self.edits.sort_by_key(|edit| edit.span);
        let overlap = self
            .edits
            .windows(2)
            .any(|pair| pair[0].span.end() > pair[1].span.start());
        // Going backwards keeps the offsets of the remaining edits valid.
        (!overlap).then(|| {
            self.edits
                .iter()
                .rev()
                .fold(self.source.to_owned(), |text, edit| edit.apply_to(&text))
        })
    }

    fn place(&self, rule: &Definition) -> Option<RuleLayout> {
        let spans = rule
            .bodies()
            .map(|body| body.span)
            .filter(|span| rule.extent.covers(*span));
        let inner = spans.reduce(Span::to)?;
        let head = self.source.get(rule.span.end()..inner.start())?;
        // The span of a group may lack its brackets, and that of an alternative lacks its `%prec`.
        let start = rule.span.end() + head.trim_end_matches(['(', ' ']).len();
        let start = start + self.source[start..inner.start()].len()
            - self.source[start..inner.start()].trim_start().len();
        let text = self
            .source
            .get(inner.end()..rule.extent.end().max(inner.end()))?;
        let body_end = inner.end()
            + text
                .trim_end()
                .trim_end_matches([';', '.'])
                .trim_end()
                .len();
        let after = self.source[body_end..].trim_start();
        let end = if after.starts_with([';', '.']) {
            self.source.len() - after.len() + 1
        } else {
            body_end
        };
        Some(RuleLayout {
            line_start: self.line_start(rule.span.start()),
            body: Span::new(start, body_end),
            end,
        })
    }

    fn line_start(&self, offset: usize) -> usize {
        self.source[..offset]
            .rfind('\n')
            .map_or(0, |newline| newline + 1)
    }

    /// The whole lines that a span touches.
    fn lines_of(&self, span: Span) -> Span {
        let end = self.source[span.end()..]
            .find('\n')
            .map_or(self.source.len(), |newline| span.end() + newline + 1);
        Span::new(self.line_start(span.start()), end)
    }

    /// The lines that give a rule further alternatives under heads of their own.
    fn remove_later_heads(&mut self, rule: &Definition) {
        let later = rule
            .bodies()
            .map(|body| body.span)
            .filter(|span| !rule.extent.covers(*span));
        let mut lines: Vec<Span> = later.map(|span| self.lines_of(span)).collect();
        lines.dedup();
        self.edits
            .extend(lines.into_iter().map(|line| Edit::new(line, "")));
    }

    fn change_rule(&mut self, old: &Definition, new: &Definition) -> Option<()> {
        if old.bodies().eq(new.bodies()) {
            // What stands between the alternatives, such as yacc's actions, stays.
            for (old, new) in old
                .alternatives
                .iter()
                .zip(&new.alternatives)
                .filter(|(old, new)| old.precedence != new.precedence)
            {
                let rest = &self.source[old.body.span.end()..];
                let mark = super::own_precedence::read(rest.trim_start())
                    .map_or(0, |(_, length)| {
                        rest.len() - rest.trim_start().len() + length
                    });
                let text = new
                    .precedence
                    .as_ref()
                    .map(|own| format!(" {own}"))
                    .unwrap_or_default();
                self.edits.push(Edit::new(
                    Span::new(old.body.span.end(), old.body.span.end() + mark),
                    text,
                ));
            }
            return Some(());
        }
        self.edits.push(Edit::new(
            self.place(old)?.body,
            self.spelling.alternatives(&new.alternatives),
        ));
        self.remove_later_heads(old);
        Some(())
    }

    /// Puts new rules in the place of some old ones, or between two.
    fn replace_rules(
        &mut self,
        old: &[Definition],
        removed: std::ops::Range<usize>,
        added: &[&Definition],
    ) -> Option<()> {
        let model = &old[removed
            .start
            .saturating_sub(usize::from(removed.is_empty()))];
        let place = self.place(model)?;
        let lines = self.lines_of(Span::new(place.line_start, place.end));
        let mut text: String = added
            .iter()
            .map(|rule| self.written_like(rule, model, &place))
            .collect();
        if removed.is_empty() {
            let is_first = removed.start == 0;
            if !is_first && !text.is_empty() && !self.source[..lines.end()].ends_with('\n') {
                text.insert(0, '\n');
            }
            self.edits.push(Edit::new(
                Span::at(if is_first { lines.start() } else { lines.end() }),
                text,
            ));
            return Some(());
        }
        for rule in &old[removed] {
            let place = self.place(rule)?;
            self.edits.push(Edit::new(
                self.lines_of(Span::new(place.line_start, place.end)),
                std::mem::take(&mut text),
            ));
            self.remove_later_heads(rule);
        }
        Some(())
    }

    /// The line of a rule, with the margin, the arrow and the ending of another.
    fn written_like(&self, rule: &Definition, model: &Definition, place: &RuleLayout) -> String {
        let head = &self.source[place.line_start..place.body.start()];
        let margin = &head[..head.len() - head.trim_start().len()];
        let arrow = self.source[model.span.end()..place.body.start()]
            .trim_start_matches('>')
            .trim();
        let before_arrow = head.trim().strip_suffix(arrow).unwrap_or_default();
        let name = self.spelling.name(&rule.name);
        let padding = if before_arrow.contains('\n') {
            1
        } else {
            width(before_arrow).saturating_sub(width(&name)).max(1)
        };
        let ending = self.source[place.body.end()..place.end].trim();
        let space = if ending.is_empty() { "" } else { " " };
        format!(
            "{margin}{name}{}{arrow} {}{space}{ending}\n",
            " ".repeat(padding),
            self.spelling.alternatives(&rule.alternatives)
        )
    }

    fn change_directives(&mut self, old: &GrammarFile, new: &GrammarFile) {
        let (old, new, first_rule) = (&old.directives, &new.directives, old.rules[0].span.start());
        let mut removed: Vec<Span> = Vec::new();
        let mut added: Vec<String> = new
            .lines
            .iter()
            .filter(|line| !old.lines.contains(line))
            .cloned()
            .collect();
        for line in old.lines.iter().filter(|line| !new.lines.contains(line)) {
            removed.extend(
                self.source
                    .rfind(line.as_str())
                    .map(|start| Span::new(start, start + line.len())),
            );
        }
        if old.precedence != new.precedence {
            removed.splice(..0, old.precedence_lines.iter().copied());
            added.splice(..0, new.precedence.iter().map(ToString::to_string));
        }
        let mut text: String = added.iter().map(|line| format!("{line}\n")).collect();
        for span in &removed {
            let trimmed = Span::new(
                span.start(),
                span.start() + span.of(self.source).trim_end().len(),
            );
            self.edits
                .push(Edit::new(self.lines_of(trimmed), std::mem::take(&mut text)));
        }
        // yacc has its declarations above the line `%%`.
        let top = self.source[..first_rule].rfind("%%").unwrap_or(first_rule);
        self.edits
            .insert(0, Edit::new(Span::at(self.line_start(top)), text));
    }
}
