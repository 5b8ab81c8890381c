//! Makes one frame: lays the panes out, links what is selected among them, and has each draw itself.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use super::{Explorer, FRAME_PATIENCE};
use crate::analysis::{Parting, TreeKind};
use crate::setup::GrammarView;
use crate::source::Span;
use crate::stepping::Phase;
use crate::text::{Line, Tone};
use crate::tree::{NodeId, TreeView};
use crate::tui::action::{Action, Dialog, ProblemAction};
use crate::tui::canvas::{Canvas, inside};
use crate::tui::keymap::{Binding, Scope};
use crate::tui::layout::{Needs, Pane};
use crate::tui::overlays::Overlay;
use crate::tui::panes::{Slot, bars, faint, input, result, steps, tokens};
use crate::tui::scene::Scene;

/// A Result pane with fewer rows than this says only what matters most.
const TERSE_ROWS: u16 = 10;

/// The analyses of one frame.
struct Sides<'a> {
    first: Scene<'a>,
    second: Option<(Scene<'a>, &'a Parting)>,
    /// The text of what is selected in the pane that has the focus.
    lit: Option<Span>,
    operator: Option<NodeId>,
}

impl Explorer {
    /// Draws a frame, and gives the place of the cursor.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        self.refresh(FRAME_PATIENCE);
        let study = self.workspace.study();
        let sides = study.as_deref().and_then(|study| {
            let scene = |analysis| Scene::new(analysis, study.number, self.view, self.stepper.position);
            let second = study.second.as_ref().filter(|_| self.stepper.position.is_none());
            let mut sides = Sides {
                first: scene(study.analysis.as_ref()?),
                second: second.map(|(second, parting)| (scene(second), parting)),
                lit: None,
                operator: None,
            };
            self.link(&mut sides);
            Some(sides)
        });

        let mut canvas = Canvas::new(buffer, self.theme);
        let (screen, columns) = (canvas.area(), usize::from(canvas.area().width));
        let footer = self.footer(sides.as_ref(), columns);
        let [header_area, body, footer_area] =
            Layout::vertical([Length(1), Fill(1), Length(footer.len().min(3) as u16)]).areas(screen);
        self.draw_header(&mut canvas, header_area, sides.as_ref());
        let note_rows = self
            .slides
            .current()
            .map(|(_, slide, ..)| bars::note(slide, false, inside(body).width.into()).len());
        let needs = Needs { note_rows, result_rows: self.result_rows(sides.as_ref(), body), ..self.needs() };
        self.panes.areas = needs.arrange(body, self.focus, self.zoomed);
        for (pane, area) in self.panes.areas.clone() {
            self.draw_pane(&mut canvas, pane, Slot { area, focused: pane == self.focus }, sides.as_ref());
        }
        canvas.lines(footer_area, footer);
        if let Some(overlay) = &mut self.overlay {
            overlay.draw(&mut canvas, Rect { height: footer_area.y.saturating_sub(screen.y), ..screen });
        }
        canvas.finish()
    }

    /// Finds the counterparts of whatever the focused pane has selected.
    fn link(&mut self, sides: &mut Sides) {
        let (scene, cursor) = (&sides.first, self.workspace.input.cursor());
        let scenes = [Some(scene), sides.second.as_ref().map(|(second, _)| second)];
        let views = scenes.map(|scene| scene.and_then(Scene::tree));
        for ((pane, scene), view) in self.panes.trees.iter_mut().zip(scenes).zip(&views) {
            scene.zip(view.as_ref()).into_iter().for_each(|(scene, view)| pane.enter(scene, view));
        }
        let side = self.side();
        let token = match self.focus {
            Pane::Input if scene.is_whole() && !self.workspace.is_example => scene.token_at(cursor),
            Pane::Tokens => tokens::selected(scene, cursor),
            _ => None,
        };
        let node = views[side]
            .as_ref()
            .zip(self.panes.trees[side].selected())
            .filter(|_| matches!(self.focus, Pane::Tree | Pane::SecondTree));
        let token = token.map(|index| scene.tokens()[index].span);
        let offset = token.map(Span::start).or(node.map(|(view, node)| view.identity(node).0));
        for (pane, view) in self.panes.trees.iter_mut().zip(&views) {
            view.as_ref().map(|view| pane.light(view, offset));
        }
        sides.lit = token.or(node.map(|(view, node)| view.outer_span(node)));
        sides.operator = self.explained_operator(scene);
    }

    /// The node at the cursor while the cursor is in use, and otherwise the selected one.
    pub(super) fn node_at_hand(&mut self, scene: &Scene, view: &TreeView) -> Option<NodeId> {
        let pane = &mut self.panes.trees[0];
        pane.enter(scene, view);
        let uses_cursor = self.focus == Pane::Tokens
            || (self.focus == Pane::Input && scene.is_whole() && !self.workspace.is_example);
        let token = scene.token_at(self.workspace.input.cursor()).filter(|_| uses_cursor);
        token.and_then(|index| pane.light(view, Some(scene.tokens()[index].span.start()))).or(pane.selected())
    }

    /// The operator of the AST that is at hand. An operand stands for its operator, if the tree has the focus.
    pub(super) fn explained_operator(&mut self, scene: &Scene) -> Option<NodeId> {
        let ast = scene.analysis.ast()?;
        let is_operation = |node: &NodeId| ast.nodes[*node].kind.is_operation();
        let view = scene.tree().filter(|_| scene.is_whole() && scene.view.tree == TreeKind::Ast);
        let at_hand = view.and_then(|view| self.node_at_hand(scene, &view));
        let above = at_hand.and_then(|node| ast.links[node].parent).filter(|_| self.focus == Pane::Tree);
        [at_hand, above, ast.root].into_iter().flatten().find(is_operation)
    }

    fn draw_pane(&mut self, canvas: &mut Canvas, pane: Pane, slot: Slot, sides: Option<&Sides>) {
        let (scene, lit) = (sides.map(|sides| &sides.first), sides.and_then(|sides| sides.lit));
        let workspace = &mut self.workspace;
        let side = usize::from(matches!(pane, Pane::SecondTree | Pane::SecondResult));
        let own_scene = if side == 0 {
            scene
        } else {
            sides.and_then(|sides| sides.second.as_ref()).map(|(second, _)| second)
        };
        match (pane, sides.zip(own_scene)) {
            (Pane::Input, _) => input::draw(
                canvas,
                slot,
                &mut workspace.input,
                workspace.is_example,
                scene,
                lit.filter(|_| !slot.focused),
            ),
            (Pane::Note, _) => {
                let Some((title, slide, number, count)) = self.slides.current() else { return };
                let area = slot.frame(canvas, title, faint(format!("slide {number} of {count}")));
                canvas.scrolled(
                    slot.area,
                    area,
                    &bars::note(slide, self.view.hidden, area.width.into()),
                    &mut self.panes.note_scroll,
                );
            }
            (Pane::Grammar, _) if self.view.grammar == Some(GrammarView::Source) => {
                let (faults, language) = (workspace.faults().to_vec(), workspace.language().cloned());
                self.panes.grammar.draw_source(
                    canvas,
                    slot,
                    &mut workspace.grammar.editor,
                    &faults,
                    language.as_deref(),
                );
            }
            (_, None) => slot.message(
                canvas,
                pane.title(),
                if workspace.study().is_some() { "The grammar has errors." } else { "Working…" },
            ),
            (Pane::Tokens, Some((_, scene))) => {
                self.panes.tokens.draw(canvas, slot, scene, &workspace.input, lit, &self.stepper.breakpoints)
            }
            (Pane::Tree | Pane::SecondTree, Some((sides, scene))) => {
                let name = sides.second.as_ref().map(|_| self.side_name(side, scene));
                let parting =
                    sides.second.as_ref().and_then(|(_, parting)| parting.nodes).map(|nodes| nodes[side]);
                self.panes.trees[side].draw(canvas, slot, scene, name.as_deref(), parting);
            }
            (Pane::Result, Some((_, scene))) if !scene.is_whole() => {
                self.panes.timeline.draw(canvas, slot, scene, &mut self.panes.result_scroll[0])
            }
            (Pane::Result | Pane::SecondResult, Some((sides, scene))) => {
                let remark = if sides.second.is_some() {
                    faint(self.side_name(side, scene))
                } else {
                    result::remark(scene.analysis, self.problem)
                };
                let area = slot.frame(canvas, pane.title(), remark);
                let lines = self.result_lines(sides, side, area);
                canvas.scrolled(slot.area, area, &lines, &mut self.panes.result_scroll[side]);
            }
            (Pane::Grammar, Some((sides, scene))) => {
                let view = scene.tree().filter(|_| scene.is_whole());
                let node =
                    sides.operator.filter(|_| self.focus != Pane::Tree && scene.view.tree == TreeKind::Ast);
                let rule =
                    view.and_then(|view| Some(view.rule(node.or_else(|| self.node_at_hand(scene, &view))?)));
                self.panes.grammar.draw(
                    canvas,
                    slot,
                    scene,
                    self.grammar_view().unwrap_or(GrammarView::Rules),
                    rule,
                    &self.stepper.breakpoints,
                );
            }
            (Pane::Stack, Some((_, scene))) => self.panes.stack.draw(canvas, slot, scene),
        }
    }

    fn side_name(&self, side: usize, scene: &Scene) -> String {
        let second = self.workspace.choices.second.as_ref().filter(|_| side == 1);
        let name = match second {
            Some(second) if second.source.name == self.workspace.grammar.name => {
                format!("{}, pinned", second.source.name)
            }
            Some(second) => second.source.name.clone(),
            None => self.workspace.grammar.title(),
        };
        let is_own_strategy = scene.analysis.method.strategy == scene.analysis.language.strategy;
        if is_own_strategy { name } else { format!("{name} · {}", scene.analysis.method.strategy.name()) }
    }

    fn result_lines(&self, sides: &Sides, side: usize, area: Rect) -> Vec<Line> {
        let (terse, columns) = (area.height < TERSE_ROWS, area.width.into());
        match (&sides.second, side) {
            (Some((second, _)), 1) => {
                result::lines(second, result::Focus { terse, ..Default::default() }, columns)
            }
            (second, _) => {
                let parting = second.as_ref().map(|(_, parting)| parting.sentence.as_str());
                result::lines(
                    &sides.first,
                    result::Focus { problem: self.problem, operator: sides.operator, parting, terse },
                    columns,
                )
            }
        }
    }

    /// The rows that Result asks for where it lies under the other panes.
    fn result_rows(&self, sides: Option<&Sides>, body: Rect) -> usize {
        match (self.stepper.position, sides) {
            (Some((phase, _)), _) => steps::rows(phase),
            (None, Some(sides)) if sides.second.is_some() || self.grammar_view().is_some() => {
                let area = inside(Rect {
                    width: body.width / if sides.second.is_some() { 2 } else { 1 },
                    height: 3,
                    ..body
                });
                let count = 1 + usize::from(sides.second.is_some());
                (0..count).map(|side| self.result_lines(sides, side, area).len()).max().unwrap_or(0).max(4)
            }
            _ => 4,
        }
    }

    fn draw_header(&self, canvas: &mut Canvas, area: Rect, sides: Option<&Sides>) {
        let (workspace, options) = (&self.workspace, &self.workspace.choices.options);
        let strategy = options.strategy.or(workspace.language().map(|language| language.strategy));
        let start = workspace
            .language()
            .filter(|_| workspace.choices.start.is_some())
            .map(|language| format!("from {}", language.grammar.rules[language.grammar.start].name));
        let facts = [
            strategy.map(|strategy| strategy.name()),
            options.memo.then_some("memo"),
            options.partial.then_some("partial"),
            start.as_deref(),
        ];
        let facts = facts
            .into_iter()
            .flatten()
            .fold(Line::of(Tone::Note, workspace.grammar.title()), |line, fact| {
                line.then(faint(" · ")).with(Tone::Plain, fact)
            });

        let playing = if self.stepper.due().is_some() {
            format!("▶ {}/s  ", self.stepper.speed())
        } else {
            String::new()
        };
        let status = match sides.and_then(|sides| Some((sides.first.analysis, sides.first.epoch.position?))) {
            _ if workspace.study().is_none() => Line::of(Tone::Warning, "working…"),
            Some((analysis, (phase, number))) => {
                let word = if phase == Phase::Parsing { "step" } else { phase.name() };
                Line::of(Tone::Strong, format!("{playing}{word} {}/{}", number + 1, analysis.steps_in(phase)))
            }
            None => Line::default(),
        };
        let is_stale = !workspace.faults().is_empty() && workspace.language().is_some();
        bars::header(
            canvas,
            area,
            facts.with(Tone::Error, if is_stale { "  ✗ errors: using the last good grammar" } else { "" }),
            status,
        );
    }

    fn footer(&self, sides: Option<&Sides>, columns: usize) -> Vec<Line> {
        if let Some(line) = self.notice.clone().or_else(|| self.overlay.as_ref().map(Overlay::hints)) {
            return line.wrapped(columns, 1);
        }
        let analysis = sides
            .map(|sides| &sides.first)
            .filter(|scene| scene.is_whole() && !scene.view.hidden)
            .map(|scene| scene.analysis);
        let problem = analysis
            .and_then(|analysis| analysis.problems.get(self.problem))
            .map(|problem| &problem.diagnostic);
        let has_table =
            self.workspace.language().is_some_and(|language| language.directives().operators.is_some());
        let is_of_use = |binding: &Binding| match (binding.action, binding.scope) {
            (Action::Problem(ProblemAction::Fix), _) => problem.is_some_and(|problem| problem.fix.is_some()),
            (Action::Problem(ProblemAction::Go(_)), _) => {
                analysis.is_some_and(|analysis| analysis.problems.len() > 1)
            }
            // While the user is only typing, the footer keeps still.
            (_, Scope::Problem) => problem.is_some_and(|problem| !problem.unfinished),
            (_, Scope::Ambiguous) => analysis.is_some_and(|analysis| analysis.numbered_parses() > 1),
            (Action::FlipGrouping | Action::Open(Dialog::Operators), _) => has_table,
            _ => true,
        };
        vec![bars::keys(&self.scopes(), columns, is_of_use)]
    }
}
