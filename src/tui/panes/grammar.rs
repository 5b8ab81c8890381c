//! The Grammar pane: the rules as read, as code, their analysis, their cost, or the file in the editor.

use std::sync::Arc;

use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;

use super::{Slot, faint};
use crate::check::Report;
use crate::diagnostic::{Diagnostic, Rendering, Severity};
use crate::grammar::RuleId;
use crate::language::Language;
use crate::notation::Strategy;
use crate::setup::GrammarView;
use crate::source::Span;
use crate::stepping::{Breakpoints, Marks, Page};
use crate::text::words::{counted, grouped};
use crate::text::{Line, Tone, width};
use crate::tui::canvas::{Canvas, cells, inside};
use crate::tui::editor::Editor;
use crate::tui::scene::{Scene, Stage};
use crate::tui::theme::SELECTED;
use crate::util::Id;

/// The views that Left and Right go through. The editor has its own use for those keys.
pub const VIEWS: [(GrammarView, &str); 4] = [
    (GrammarView::Rules, "rules"),
    (GrammarView::Code, "code"),
    (GrammarView::Analysis, "analysis"),
    (GrammarView::Cost, "cost"),
];

#[derive(Debug, Default)]
pub struct GrammarPane {
    scroll: usize,
    /// The place of the selected rule among the rules.
    selected: usize,
    /// The row that was last brought into sight.
    followed: Option<usize>,
    /// The rule of each row that was drawn.
    rows: Vec<(Rect, RuleId)>,
    tabs: Vec<(Rect, GrammarView)>,
    analysis: Option<Written>,
}

/// The lines of the analysis, and what they were written for.
#[derive(Debug)]
struct Written {
    language: Arc<Language>,
    setting: (Strategy, usize),
    lines: Vec<Line>,
}

/// What a click landed on.
#[derive(Clone, Copy, Debug)]
pub enum Click {
    Tab(GrammarView),
    /// The margin beside a rule, where its breakpoint goes.
    Margin,
    Other,
}

impl GrammarPane {
    pub fn selected<'a>(&self, language: &'a Language) -> &'a crate::grammar::Rule {
        &language.grammar.rules[RuleId::new(self.selected.min(language.grammar.rules.len() - 1))]
    }

    /// In a list of rules the keys move the selection. Elsewhere, and by the wheel, the page moves.
    pub fn scroll_by(&mut self, rows: isize, moves_selection: bool) {
        let moved = if moves_selection { &mut self.selected } else { &mut self.scroll };
        *moved = moved.saturating_add_signed(rows);
    }

    pub fn forget_scroll(&mut self) {
        (self.scroll, self.followed) = (0, None);
    }

    pub fn click(&mut self, at: Position) -> Click {
        if let Some(&(row, rule)) = self.rows.iter().find(|(row, _)| row.contains(at)) {
            self.selected = rule.index();
            return if at.x == row.x { Click::Margin } else { Click::Other };
        }
        self.tabs.iter().find(|(tab, _)| tab.contains(at)).map_or(Click::Other, |&(_, view)| Click::Tab(view))
    }

    /// `lit` is the rule that built the node at hand.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        slot: Slot,
        scene: &Scene,
        view: GrammarView,
        lit: Option<RuleId>,
        breakpoints: &Breakpoints,
    ) {
        let area = self.frame(canvas, slot, view);
        let (language, columns) = (&scene.analysis.language, usize::from(area.width));
        let strategy = scene.analysis.method.strategy;
        let marks = match &scene.stage {
            Stage::Parsing(moment) => Marks::of(&language.grammar, moment.step.event(), strategy),
            _ => Marks { rule: lit, ..Marks::default() },
        };
        self.rows.clear();
        let page = match view {
            GrammarView::Rules | GrammarView::Source => Page::of_rules(language, &marks, columns),
            GrammarView::Code => Page::of_code(language, strategy, &marks),
            GrammarView::Cost => return canvas.scrolled(slot.area, area, &costs(scene), &mut self.scroll),
            GrammarView::Analysis => {
                self.analysis.take_if(|written| {
                    !Arc::ptr_eq(&written.language, language) || written.setting != (strategy, columns)
                });
                let written = self.analysis.get_or_insert_with(|| Written {
                    language: language.clone(),
                    setting: (strategy, columns),
                    lines: analysis(language, strategy, columns),
                });
                return canvas.scrolled(slot.area, area, &written.lines, &mut self.scroll);
            }
        };

        self.selected = self.selected.min(language.grammar.rules.len() - 1);
        let first_row_of = |rule: RuleId| page.rows.iter().position(|row| row.rule == Some(rule));
        let selected = first_row_of(RuleId::new(self.selected)).filter(|_| slot.focused);
        let is_new_step = self.followed.is_none() && !scene.is_whole();
        let follow = if is_new_step { page.current.or(selected) } else { selected.or(page.current) };
        let height = usize::from(area.height);
        let has_moved = std::mem::replace(&mut self.followed, selected.or(page.current)) != self.followed;
        // What comes after the parser's place matters more than what came before.
        let in_sight = self.scroll..self.scroll + if is_new_step { height - height / 3 } else { height };
        if let Some(row) = follow.filter(|row| has_moved && !in_sight.contains(row)) {
            self.scroll = row.saturating_sub(height / 3);
        }
        let lines: Vec<Line> = page.rows.iter().map(|row| row.line.clone()).collect();
        canvas.scrolled(slot.area, area, &lines, &mut self.scroll);

        let with_margin = Rect { x: area.x.saturating_sub(1), width: area.width + 1, ..area };
        for (index, row) in page.rows.iter().enumerate().skip(self.scroll).take(height) {
            let Some(rule) = row.rule else { continue };
            let (place, name) =
                (cells(with_margin, 0, index - self.scroll, usize::MAX), &language.grammar.rules[rule].name);
            let is_first = index == 0 || page.rows[index - 1].rule != row.rule;
            if page.current == Some(index) {
                canvas.line(place, 0, Line::of(Tone::Strong, "▸"));
            }
            if is_first && breakpoints.rules.contains(name) {
                canvas.line(place, 0, Line::of(Tone::Error, "●"));
            }
            if selected == Some(index) {
                canvas.mark(
                    cells(
                        place,
                        1,
                        0,
                        if view == GrammarView::Code { row.line.width() } else { width(name) },
                    ),
                    SELECTED,
                );
            }
            self.rows.push((place, rule));
        }
    }

    fn frame(&mut self, canvas: &mut Canvas, slot: Slot, view: GrammarView) -> Rect {
        let labels = VIEWS
            .map(|(each, name)| (each, if each == view { format!("[{name}]") } else { format!(" {name} ") }));
        let total: usize = labels.iter().map(|(_, label)| label.len()).sum();
        let fits = usize::from(slot.area.width) >= total + 15;
        let mut tabs = Line::default();
        self.tabs.clear();
        for (each, label) in labels.into_iter().filter(|(each, _)| fits || *each == view) {
            self.tabs.extend(fits.then(|| {
                (
                    cells(slot.area, usize::from(slot.area.width) - total - 2 + tabs.width(), 0, label.len()),
                    each,
                )
            }));
            tabs.push(if each == view { Tone::Plain } else { Tone::Faint }, label);
        }
        slot.frame(canvas, "Grammar", tabs)
    }

    /// The file in the editor, with its faults marked, and below it the one that is nearest to the cursor.
    pub fn draw_source(
        &mut self,
        canvas: &mut Canvas,
        slot: Slot,
        editor: &mut Editor,
        faults: &[Diagnostic],
        language: Option<&Language>,
    ) {
        (self.rows, self.tabs) = Default::default();
        let notes = language
            .filter(|language| language.source == editor.text())
            .map_or(faults, |language| &language.file.notes);
        let marked: Vec<&Diagnostic> = notes.iter().filter(|note| note.severity != Severity::Note).collect();
        let remark = match (faults.len(), language) {
            (0, _) => faint("editing · Esc to finish"),
            (count, None) => Line::of(Tone::Error, format!("✗ {}", counted(count, "error"))),
            (count, Some(_)) => {
                Line::of(Tone::Error, format!("✗ {} · the last good one is in use", counted(count, "error")))
            }
        };
        slot.frame(canvas, "Grammar", remark);

        let area = inside(slot.area);
        let mut message = Vec::new();
        if let Some(nearest) = nearest(&marked, editor.cursor()) {
            let (line, _) = editor.line_and_column(nearest.span.start());
            let tone = if nearest.is_error() { Tone::Error } else { Tone::Warning };
            message = Line::of(tone, format!("line {line}: "))
                .with(Tone::Strong, &nearest.message)
                .wrapped(area.width.into(), 2);
            message.extend(nearest.help.iter().flat_map(|help| faint(help).wrapped(area.width.into(), 0)));
        }
        let rows = message.len().min(usize::from(area.height / 2)) as u16;
        let [text_area, message_area] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(rows)]).areas(area);
        canvas.lines(message_area, message);

        let (theme, text) = (canvas.theme, editor.text().to_owned());
        let style = |span: Span| {
            let line = text[..span.start()]
                .rsplit('\n')
                .next()
                .filter(|before| before.len() < 1_000)
                .map(|before| &text[span.start() - before.len()..]);
            match marked.iter().find(|fault| fault.span.contains(span.start())) {
                Some(fault) => {
                    theme.style(if fault.is_error() { Tone::Error } else { Tone::Warning }).patch(SELECTED)
                }
                None if line.is_some_and(|line| line.starts_with(['%', '#'])) => theme.style(Tone::Faint),
                None => Style::new(),
            }
        };
        editor.draw(canvas, text_area, editor.cursor(), slot.focused, style);
        let (above, below) = editor.is_cut_off();
        canvas.more(slot.area, above, below);
    }
}

pub fn nearest<'a>(diagnostics: &[&'a Diagnostic], cursor: usize) -> Option<&'a Diagnostic> {
    diagnostics.iter().copied().min_by_key(|diagnostic| diagnostic.span.start().abs_diff(cursor))
}

/// The verdict, then what is wrong, then the sets and the table, then the reader's guesses.
fn analysis(language: &Language, strategy: Strategy, columns: usize) -> Vec<Line> {
    let report = Report::new(language, strategy);
    let rendering =
        Rendering { text: &language.source, origin: None, columns, rule_chain: false, calm: false };
    let (guesses, flaws): (Vec<&Diagnostic>, Vec<&Diagnostic>) = report
        .diagnostics
        .iter()
        .partition(|each| each.severity == Severity::Note && each.code == crate::diagnostic::Code::Guess);
    let written = |diagnostics: Vec<&Diagnostic>| {
        diagnostics
            .into_iter()
            .flat_map(|each| [Line::default()].into_iter().chain(rendering.lines(each)))
            .collect::<Vec<_>>()
    };
    [report.summary(columns), written(flaws), report.tables(columns), written(guesses)].concat()
}

fn costs(scene: &Scene) -> Vec<Line> {
    let (analysis, rules) = (scene.analysis, &scene.analysis.language.grammar.rules);
    let name_width = rules.iter().map(|rule| width(&rule.name)).max().unwrap_or(0).clamp(6, 20);
    let row = |name: Line, tone: Tone, [steps, backtracks, reread]: [String; 3]| {
        name.padded(name_width).with(tone, format!("{steps:>10}{backtracks:>12}{reread:>12}"))
    };
    let numbers = |cost: &crate::parser::Cost| [cost.steps, cost.backtracks, cost.reread].map(grouped);
    let heading = row(Line::default(), Tone::Faint, ["steps", "backtracks", "read again"].map(str::to_owned));
    let total = row(Line::of(Tone::Strong, "in all"), Tone::Strong, numbers(&analysis.cost()));
    let each = rules
        .iter()
        .zip(analysis.costs().iter())
        .map(|(rule, cost)| row(Line::of(Tone::Rule, &rule.name), Tone::Plain, numbers(cost)));
    [heading, total].into_iter().chain(each).collect()
}
