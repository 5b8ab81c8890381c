//! Carries out actions. One that cannot be done says why, in the footer.

use super::{ACTION_PATIENCE, Explorer};
use crate::analysis::{Arose, Options, TreeKind};
use crate::diagnostic::Severity;
use crate::files::GrammarSource;
use crate::language::{Fixity, OperatorTable};
use crate::notation::{self, Strategy};
use crate::setup::GrammarView;
use crate::stepping::{Direction, Phase};
use crate::tree::NodeKind;
use crate::tui::action::{
    Action, Dialog, GrammarAction, ProblemAction, Reach, StepAction, Switch, TreeAction,
};
use crate::tui::editor::{Editing, Motion};
use crate::tui::keymap::Scope;
use crate::tui::layout::Pane;
use crate::tui::overlays::{Departure, Help, Operators, Overlay, Question, Request, Writing, menus};
use crate::tui::panes::{grammar, tokens, tree};
use crate::tui::scene::{Scene, Stage};
use crate::tui::workspace::Second;

/// An action is done, or else there is a reason to show.
pub(super) type Done = Result<(), String>;

/// The item after or before `current`, going round.
fn neighbour<T: Copy + PartialEq>(items: &[T], current: T, direction: Direction) -> T {
    let place = items.iter().position(|&item| item == current).unwrap_or(0);
    items[(place + if direction == Direction::Forward { 1 } else { items.len() - 1 }) % items.len()]
}

impl Explorer {
    pub(super) fn perform(&mut self, action: Action) {
        // Editing must echo at once. All else acts on the analysis, and waits a little for it.
        if !matches!(action, Action::Edit(_) | Action::Quit) {
            self.refresh(ACTION_PATIENCE);
        }
        let position = self.stepper.position;
        if let Err(reason) = self.try_perform(action) {
            self.warn(&reason);
        }
        if self.stepper.position != position {
            self.forget_scrolling();
        }
    }

    fn try_perform(&mut self, action: Action) -> Done {
        match action {
            Action::Quit => self.grant(Request::leave(Departure::Quit)),
            Action::Escape
                if self.view.grammar == Some(GrammarView::Source) && self.workspace.language().is_some() =>
            {
                self.show_grammar(GrammarView::Rules)
            }
            Action::Escape if self.stepper.position.is_some() => self.stepper.go_to(None),
            Action::Escape => self.zoomed = false,
            Action::Focus(direction) => self.focus = neighbour(&self.needs().panes(), self.focus, direction),
            Action::Zoom => self.zoomed = !self.zoomed,
            Action::Open(dialog) => return self.open(dialog),
            Action::Toggle(switch) => self.toggle(switch),
            Action::Edit(editing) => self.edit(editing),
            Action::Token(direction, reach) => {
                self.with_scene(0, |explorer, scene| explorer.select_token(scene, direction, reach));
            }
            Action::Tree(action) => return self.act_on_tree(action),
            Action::Scroll(Direction::Forward, Reach::All) if self.view.hidden => self.view.hidden = false,
            Action::Scroll(direction, reach) => self.scroll_focus(direction, reach),
            Action::Step(action) => return self.on_scene(|explorer, scene| explorer.step(action, scene)),
            Action::Problem(ProblemAction::Fix)
                if self.focus == Pane::Grammar && self.view.grammar == Some(GrammarView::Source) =>
            {
                return self.fix_grammar();
            }
            Action::Problem(action) => {
                return self.on_scene(|explorer, scene| explorer.act_on_problem(action, scene));
            }
            Action::Grammar(action) => return self.act_on_grammar(action),
            Action::UseStrategy(strategy) => {
                let present = self.with_scene(self.side(), |_, scene| scene.analysis.method.strategy);
                self.options().strategy = strategy
                    .or(present.map(|present| neighbour(&Strategy::EACH, present, Direction::Forward)));
            }
            Action::Parse(direction) => return self.other_parse(direction),
            Action::FlipGrouping => return self.flip_grouping(),
            Action::Pin => return self.pin(),
            Action::Slide(direction) => return self.turn_slide(direction),
        }
        Ok(())
    }

    pub(super) fn on_scene(&mut self, act: impl FnOnce(&mut Self, &Scene) -> Done) -> Done {
        let reason = if self.workspace.language().is_some() {
            "the analysis is still under way"
        } else {
            "the grammar has errors"
        };
        self.with_scene(0, act).unwrap_or_else(|| Err(reason.to_owned()))
    }

    /// The options of the side that has the focus.
    fn options(&mut self) -> &mut Options {
        let (side, choices) = (self.side(), &mut self.workspace.choices);
        choices
            .second
            .as_mut()
            .filter(|_| side == 1)
            .map_or(&mut choices.options, |second| &mut second.options)
    }

    fn open(&mut self, dialog: Dialog) -> Done {
        let language = self.workspace.language().cloned().ok_or("the grammar has errors");
        self.overlay = Some(Overlay::Picker(match dialog {
            Dialog::Commands => menus::commands(),
            Dialog::Languages => menus::languages(&self.workspace.grammar.name),
            Dialog::Compare => menus::second_languages(),
            Dialog::Lessons => menus::lessons(),
            Dialog::Examples => menus::examples(&*language?, self.workspace.choices.start.as_ref()),
            Dialog::StartRule => menus::start_rules(&*language?),
            Dialog::Export => menus::exports("Export the tree", |export| {
                Request::Ask(Question::Path(Writing::Export(export)))
            }),
            Dialog::Copy => menus::exports("Copy the tree", Request::Copy),
            Dialog::Bind | Dialog::AddSlide => {
                self.grant(Request::Ask(if dialog == Dialog::Bind {
                    Question::Bind
                } else {
                    Question::SlideNote
                }));
                return Ok(());
            }
            Dialog::Help => {
                self.overlay = Some(Overlay::Help(Help::default()));
                return Ok(());
            }
            Dialog::Operators => {
                let table = self.operator_table()?;
                let original = notation::read(&self.workspace.grammar.original)
                    .ok()
                    .and_then(|file| OperatorTable::of(&file));
                let operator = self.operator_at_hand();
                self.overlay = Some(Overlay::Operators(Operators::new(
                    table.clone(),
                    original.unwrap_or(table),
                    operator.as_deref(),
                )));
                self.view.grammar.get_or_insert(GrammarView::Rules);
                return Ok(());
            }
        }));
        Ok(())
    }

    fn toggle(&mut self, switch: Switch) {
        let (view, options) = (&mut self.view, &mut self.workspace.choices.options);
        match switch {
            Switch::ParseTree => {
                view.tree = if view.tree == TreeKind::Ast { TreeKind::Parse } else { TreeKind::Ast }
            }
            Switch::Drawn => view.drawn ^= true,
            Switch::Failed => (view.failed, view.tree) = (!view.failed, TreeKind::Parse),
            Switch::Memo => options.memo ^= true,
            Switch::Partial => options.partial ^= true,
            Switch::RuleChain => view.rule_chain ^= true,
            Switch::Hidden => view.hidden ^= true,
            Switch::Projector => self.theme.toggle_projector(),
            Switch::Ascii => self.theme.ascii ^= true,
            Switch::GrammarPane if view.grammar.is_some() && self.focus == Pane::Grammar => {
                (view.grammar, self.focus) = (None, Pane::Input)
            }
            Switch::GrammarPane => {
                view.grammar.get_or_insert(GrammarView::Rules);
                self.focus = Pane::Grammar;
            }
        }
    }

    fn edit(&mut self, editing: Editing) {
        let is_history = matches!(editing, Editing::Undo | Editing::Redo);
        if self.focus == Pane::Grammar && !is_history {
            self.show_grammar(GrammarView::Source);
        }
        self.workspace.is_example &= self.focus == Pane::Grammar;
        self.editor().perform(editing);
        if editing == Editing::Copy {
            self.clipboard = Some(self.editor().held().to_owned());
            self.tell("copied, if the terminal allows it");
        }
    }

    fn select_token(&mut self, scene: &Scene, direction: Direction, reach: Reach) {
        let (all, input) = (scene.tokens(), &mut self.workspace.input);
        let Some(index) = tokens::selected(scene, input.cursor()) else { return };
        let mut others = direction.from(index, all.len()).filter(|&other| !all[other].span.is_empty());
        let target = match (reach, direction) {
            (Reach::One, _) => others.next().unwrap_or(index),
            (Reach::All, Direction::Back) => 0,
            (Reach::All, Direction::Forward) => all.len() - 1,
        };
        input.move_to(all[target].span.start(), false);
    }

    fn act_on_tree(&mut self, action: TreeAction) -> Done {
        let side = self.side();
        let done = self.with_scene(side, |explorer, scene| {
            scene.tree().map(|view| explorer.panes.trees[side].perform(action, scene, &view))
        });
        done.flatten().ok_or_else(|| "there is no tree".to_owned())
    }

    fn scroll_focus(&mut self, direction: Direction, reach: Reach) {
        let height = self
            .panes
            .areas
            .iter()
            .find(|(pane, _)| *pane == self.focus)
            .map_or(1, |(_, area)| area.height.saturating_sub(3).max(1));
        let rows = if reach == Reach::One { 1 } else { height as isize };
        let signed = if direction == Direction::Forward { rows } else { -rows };
        match (self.focus, self.grammar_view()) {
            _ if self.scopes().contains(&Scope::Editor) => {
                let motion = if direction == Direction::Forward { Motion::Down } else { Motion::Up };
                (0..rows).for_each(|_| self.editor().perform(Editing::Move(motion)));
            }
            (Pane::Tree | Pane::SecondTree, _) => {
                (0..rows).for_each(|_| drop(self.act_on_tree(TreeAction::Move(direction, Reach::One))))
            }
            (Pane::Grammar, Some(GrammarView::Rules | GrammarView::Code)) => {
                self.panes.grammar.scroll_by(signed, true)
            }
            (pane, _) => self.scroll(pane, signed),
        }
    }

    fn step(&mut self, action: StepAction, scene: &Scene) -> Done {
        let analysis = scene.analysis;
        if analysis.steps() == 0 {
            return Err("the parser did not start, so there are no steps".to_owned());
        }
        match action {
            StepAction::Go(direction, reach) => self.stepper.go(analysis, direction, reach),
            StepAction::Seek(goal, direction) => self.stepper.seek(analysis, goal, direction)?,
            StepAction::Phase(phase) => self.stepper.go_to(Some((phase, 0))),
            StepAction::Play => self.stepper.play_or_pause(analysis),
            StepAction::Faster | StepAction::Slower => {
                self.stepper.change_speed(if action == StepAction::Faster { 1 } else { -1 });
                self.tell(&format!("steps a second: {}", self.stepper.speed()));
            }
            StepAction::Breakpoint => self.toggle_breakpoint(scene)?,
            StepAction::ClearBreakpoints => self.stepper.breakpoints = Default::default(),
            StepAction::ToBuilt => {
                let view = scene.tree().ok_or("there is no tree")?;
                let node = self.node_at_hand(scene, &view).ok_or("there is no node")?;
                let number = match &scene.stage {
                    Stage::Parsing(moment) if moment.shares_trees() => {
                        analysis.step_of_event(moment.step.run, view.built(node))
                    }
                    Stage::Parsing(_) => {
                        let whole = analysis.view(scene.view.tree).ok_or("this node is part of no parse")?;
                        analysis.step_that_built(
                            &whole,
                            tree::find(&whole, view.identity(node))
                                .ok_or("this node is no part of the parse that is shown")?,
                        )
                    }
                    _ => analysis.step_that_built(&view, node),
                };
                self.stepper.go_to(Some((Phase::Parsing, number)));
            }
        }
        Ok(())
    }

    /// On the rule that is selected or running, or else on the token at the cursor.
    fn toggle_breakpoint(&mut self, scene: &Scene) -> Done {
        let language = &scene.analysis.language;
        let rule = match (self.focus, &scene.stage) {
            (Pane::Grammar, _) => Some(self.panes.grammar.selected(language).name.clone()),
            (Pane::Stack | Pane::Result, Stage::Parsing(moment)) => {
                moment.stack().next().map(|call| language.grammar.rules[call.rule].name.clone())
            }
            (Pane::Tree, _) => scene.tree().and_then(|view| {
                Some(language.grammar.rules[view.rule(self.node_at_hand(scene, &view)?)].name.clone())
            }),
            _ => None,
        };
        let breakpoints = &mut self.stepper.breakpoints;
        let (is_set, what) = match rule {
            Some(name) => (
                !breakpoints.rules.remove(&name) && breakpoints.rules.insert(name.clone()),
                format!("the rule {name}"),
            ),
            None => {
                let span = scene.tokens()
                    [tokens::selected(scene, self.workspace.input.cursor()).ok_or("there is no token")?]
                .span;
                let what = format!("the token {}", crate::text::words::quoted(span.of(&scene.analysis.text)));
                (!breakpoints.tokens.remove(&span.start()) && breakpoints.tokens.insert(span.start()), what)
            }
        };
        self.tell(&if is_set {
            format!("breakpoint on {what}; while stepping, Alt+c runs to it")
        } else {
            format!("no more breakpoint on {what}")
        });
        Ok(())
    }

    fn act_on_problem(&mut self, action: ProblemAction, scene: &Scene) -> Done {
        let (analysis, problems) = (scene.analysis, &scene.analysis.problems);
        let problem = problems.get(self.problem).ok_or("there is no error")?;
        let start = problem.diagnostic.span.start();
        match action {
            ProblemAction::Go(direction) => {
                // The first press only takes the cursor to the error that is shown.
                if self.workspace.input.cursor() == start {
                    self.problem =
                        neighbour(&(0..problems.len()).collect::<Vec<_>>(), self.problem, direction);
                }
                self.workspace.input.move_to(problems[self.problem].diagnostic.span.start(), false);
                (self.workspace.is_example, self.focus, self.panes.result_scroll[0]) =
                    (false, Pane::Input, 0);
            }
            ProblemAction::Fix => {
                self.workspace.input.apply(problem.diagnostic.fix.clone().ok_or("this error has no fix")?);
                (self.workspace.is_example, self.focus) = (false, Pane::Input);
            }
            ProblemAction::Explain => {
                self.overlay = Some(Overlay::Help(Help::explaining(problem.diagnostic.code)))
            }
            ProblemAction::ToStep => self.stepper.go_to(Some(match problem.arose {
                Arose::Node(node) => (Phase::Evaluation, analysis.reduced_at(node)),
                arose => (Phase::Parsing, analysis.step_of_problem(arose, start)),
            })),
        }
        Ok(())
    }

    fn fix_grammar(&mut self) -> Done {
        let language = self
            .workspace
            .language()
            .filter(|language| language.source == self.workspace.grammar.editor.text())
            .cloned();
        let doubts: Vec<_> = language
            .iter()
            .flat_map(|language| &language.file.notes)
            .filter(|note| note.severity == Severity::Warning)
            .collect();
        let fix = grammar::nearest(&doubts, self.workspace.grammar.editor.cursor())
            .and_then(|doubt| doubt.fix.clone());
        self.workspace.grammar.editor.apply(fix.ok_or("there is no fix here")?);
        Ok(())
    }

    /// Editing starts at the end of the selected rule.
    fn show_grammar(&mut self, view: GrammarView) {
        let begins_editing = view == GrammarView::Source && self.view.grammar != Some(view);
        if let Some(language) = self
            .workspace
            .language()
            .filter(|language| begins_editing && language.source == self.workspace.grammar.editor.text())
        {
            let name = &self.panes.grammar.selected(language).name;
            let end = language
                .file
                .rules
                .iter()
                .find(|rule| rule.name == *name)
                .map_or(0, |rule| rule.extent.end());
            self.workspace.grammar.editor.move_to(end, false);
        }
        if self.view.grammar.replace(view) != Some(view) {
            self.panes.grammar.forget_scroll();
        }
        self.focus = Pane::Grammar;
    }

    fn act_on_grammar(&mut self, action: GrammarAction) -> Done {
        match action {
            GrammarAction::Show(view) => self.show_grammar(view),
            GrammarAction::NextView(direction) => {
                self.show_grammar(neighbour(
                    &grammar::VIEWS.map(|(view, _)| view),
                    self.grammar_view().unwrap_or(GrammarView::Rules),
                    direction,
                ));
            }
            GrammarAction::Rewrite(rewrite) => {
                let text = rewrite.apply(&*self.current_language()?)?;
                self.workspace.grammar.regenerate(&text);
                self.show_grammar(self.view.grammar.unwrap_or(GrammarView::Rules));
                self.tell("the grammar is rewritten; Ctrl+Z in its pane takes that back");
            }
            GrammarAction::Open => self.grant(Request::Ask(Question::OpenGrammar)),
            GrammarAction::Save => self.save_grammar(None),
            GrammarAction::SaveAs => self.grant(Request::Ask(Question::Path(Writing::Grammar(None)))),
        }
        Ok(())
    }

    fn other_parse(&mut self, direction: Direction) -> Done {
        let shown = self.with_scene(self.side(), |_, scene| {
            (scene.analysis.first.number, scene.analysis.numbered_parses())
        });
        let (number, count) = shown.filter(|&(_, count)| count > 1).ok_or("there is no other parse")?;
        self.options().parse_number = if direction == Direction::Forward {
            (number + 1) % count
        } else {
            number.checked_sub(1).unwrap_or(count - 1)
        };
        Ok(())
    }

    /// The language, if it is that of the grammar's text as it stands.
    pub(super) fn current_language(&self) -> Result<std::sync::Arc<crate::language::Language>, String> {
        let language = self
            .workspace
            .language()
            .filter(|language| language.source == self.workspace.grammar.editor.text());
        language.cloned().ok_or_else(|| "the grammar has errors".to_owned())
    }

    fn operator_table(&self) -> Result<OperatorTable, String> {
        OperatorTable::of(&self.current_language()?.file)
            .ok_or_else(|| "this grammar has no operator table; calc and its variants have one".to_owned())
    }

    /// The infix operator at the cursor or the selection, or else the nearest above it, or else the topmost.
    fn operator_at_hand(&mut self) -> Option<String> {
        let table = self.operator_table().ok()?;
        self.with_scene(0, |explorer, scene| {
            let whole = scene.analysis.view(TreeKind::Ast)?;
            let is_in_table = |&node: &_| {
                whole.ast().is_some_and(|ast| ast.nodes[node].kind == NodeKind::Infix)
                    && table.infix_level(&whole.look(node).label).is_some()
            };
            let at_hand = explorer
                .explained_operator(scene)
                .into_iter()
                .flat_map(|node| [node].into_iter().chain(whole.ancestors(node)));
            let found = at_hand.chain(whole.pre_order().map(|(node, _)| node)).find(is_in_table);
            found.map(|node| whole.look(node).label.into_owned())
        })?
    }

    fn flip_grouping(&mut self) -> Done {
        let mut table = self.operator_table()?;
        let level = self
            .operator_at_hand()
            .and_then(|operator| table.infix_level(&operator))
            .ok_or("the input has no operator to flip")?;
        let level = &mut table.levels[level];
        level.fixity = if level.fixity == Fixity::Left { Fixity::Right } else { Fixity::Left };
        let message = format!(
            "{} now group{} {}",
            level.operators.join(" "),
            if level.operators.len() == 1 { "s" } else { "" },
            level.fixity.name()
        );
        self.grant(Request::Table(table));
        self.view.grammar.get_or_insert(GrammarView::Rules);
        self.tell(&message);
        Ok(())
    }

    fn pin(&mut self) -> Done {
        if self.workspace.choices.second.take().is_none() {
            let language = self.workspace.language().cloned().ok_or("the grammar has errors")?;
            let source = GrammarSource::unsaved(&self.workspace.grammar.name, &language.source);
            self.workspace.choices.second =
                Some(Second { source, language, options: self.workspace.choices.options.clone() });
            self.tell("pinned on the right; now change the grammar, the strategy or the parse on the left");
        }
        Ok(())
    }
}
