//! Turns declarations into one rule for each level, and back.

use super::declarations::{AmbiguousRule, Operator};
use super::layers::layers;
use super::signs::{family_name, sequence};
use super::{Fixity, Level, OperatorTable};
use crate::grammar::{Quantifier, Strategy};
use crate::notation::{Definition, GrammarFile, Syntax};
use crate::source::Span;

/// One rule with declarations, in the place of a rule for each level.
pub fn to_climbing(file: &GrammarFile) -> Result<GrammarFile, String> {
    let layers = layers(file).ok_or("the grammar has no rule for each level of precedence")?;
    let own = Syntax::named(&layers[0].rule.name);
    let is_layer = |name: &str| {
        layers
            .iter()
            .flat_map(|layer| [Some(layer.rule), layer.tail])
            .flatten()
            .any(|rule| rule.name == name)
    };
    let mut new = file.clone();
    new.rules
        .retain(|rule| !is_layer(&rule.name) || rule.name == layers[0].rule.name);
    let caller = |name: &str| {
        new.rules
            .iter()
            .find(|rule| !is_layer(&rule.name) && rule.names(name))
    };

    let mut bodies = Vec::new();
    for (index, layer) in layers.iter().enumerate() {
        let name = &layer.rule.name;
        if let Some(caller) = caller(name)
            && index > 0
        {
            return Err(format!("{} calls {name}, which would be gone", caller.name));
        }
        if !layer.lead.is_empty() {
            return Err(format!(
                "{name} allows a sign only before its first operand, which no declaration can say"
            ));
        }
        bodies.extend(layer.signs.iter().map(|sign| match layer.level.fixity {
            Fixity::Prefix => sequence([sign, &own]),
            Fixity::Postfix => sequence([&own, sign]),
            _ => sequence([&own, sign, &own]),
        }));
    }
    let mut rule = Definition::new(&layers[0].rule.name, bodies);
    let operand = layers[layers.len() - 1].next;
    let is_plain = |operand: &&Definition| {
        caller(&operand.name).is_none()
            && file.directives.token_rules.get(&operand.name) != Some(&true)
            && operand
                .bodies()
                .all(|body| body.items().last() != Some(&own))
    };
    let inlined = operand
        .name()
        .and_then(|name| file.rule(name))
        .filter(is_plain);
    rule.alternatives
        .extend(inlined.map_or(vec![operand.clone().into()], |operand| {
            operand.alternatives.clone()
        }));

    let sign_rules = layers
        .iter()
        .filter_map(|layer| layer.sign_rule)
        .filter(|rule| caller(&rule.name).is_none());
    let gone: Vec<&Definition> = sign_rules.chain(inlined).collect();
    new.rules.retain(|rule| !gone.contains(&rule));
    new.rules
        .iter_mut()
        .filter(|old| old.name == rule.name)
        .for_each(|old| *old = rule.clone());
    new.directives.replace_line("%operators", None);
    let table = OperatorTable {
        levels: layers.into_iter().map(|layer| layer.level).collect(),
        unplaced: Vec::new(),
    };
    let found = AmbiguousRule::find(&new).ok_or("the levels have no infix operator")?;
    Ok(found.declare(&new, &table))
}

/// A rule for each level, in the place of one rule with declarations.
///
/// Levels alone cannot say that `2 * -3` is allowed where `-` is looser than `*`. Such a prefix
/// operator goes among the operands, and the loop of such a postfix one takes the tighter operators
/// too. That is right only if every loop takes all that it can, so the strategy becomes `ordered`.
pub fn to_levels(file: &GrammarFile) -> Result<GrammarFile, String> {
    let found =
        AmbiguousRule::find(file).ok_or("the grammar has no rule whose precedence is declared")?;
    let table = found.table(file);
    let top = &found.rule.name;
    if let Some(level) = table.unplaced.first() {
        return Err(format!(
            "`{}` has no declared precedence",
            level.operators[0]
        ));
    }
    if found.operators.iter().any(|operator| {
        found.rule.alternatives[operator.alternative]
            .action
            .is_some()
    }) {
        return Err(format!("{top} has actions, which a rewrite would lose"));
    }
    let writer = LevelWriter::new(&found, &table.levels, file);
    let operand_name = &writer.names[table.levels.len()];
    let mut operands = Definition::new(operand_name, []);
    let is_operand = |index: usize| {
        found
            .operators
            .iter()
            .all(|operator| operator.alternative != index)
    };
    operands.alternatives.extend(
        found
            .rule
            .alternatives
            .iter()
            .enumerate()
            .filter(|&(index, _)| is_operand(index))
            .map(|(_, each)| each.clone()),
    );
    if operands
        .bodies()
        .any(|body| body.items().first().and_then(Syntax::name) == Some(top))
    {
        return Err(format!(
            "an alternative of {top} starts with {top}, and has no operator after that"
        ));
    }
    let mut rules = Vec::new();
    for index in 0..table.levels.len() {
        if writer.is_loose_prefix(index) {
            operands.add(writer.suffixes(index).into());
        } else {
            rules.push(Definition::new(&writer.names[index], writer.bodies(index)));
        }
    }
    rules.push(operands);

    let mut new = file.clone();
    let place = new
        .rules
        .iter()
        .position(|rule| rule.name == *top)
        .unwrap_or(0);
    new.rules.splice(place..=place, rules);
    new.directives.precedence = found
        .declare(file, &OperatorTable::default())
        .directives
        .precedence;
    if (0..table.levels.len())
        .any(|index| writer.is_loose_prefix(index) || writer.is_loose_postfix(index))
    {
        new.directives.strategy = Some(Strategy::Ordered);
        new.directives
            .replace_line("%strategy", Some(Strategy::Ordered.name()));
    }
    Ok(new)
}

struct LevelWriter<'a> {
    operators: &'a [Operator],
    levels: &'a [Level],
    /// The rule of each level, and then that of the operands. A level with no rule has the next one's name.
    names: Vec<String>,
}

impl<'a> LevelWriter<'a> {
    fn new(found: &'a AmbiguousRule, levels: &'a [Level], file: &GrammarFile) -> Self {
        let mut writer = Self {
            operators: &found.operators,
            levels,
            names: Vec::new(),
        };
        for index in 0..=levels.len() {
            let name = match writer.names.last() {
                None => found.rule.name.clone(),
                Some(last) if writer.is_loose_prefix(index - 1) => last.clone(),
                Some(_) => file.fresh_name(levels.get(index).map_or("atom", family_name), |name| {
                    writer.names.iter().any(|taken| taken == name)
                }),
            };
            writer.names.push(name);
        }
        writer
    }

    /// Whether some tighter level could not have this level's operator in its right operand.
    fn is_loose_prefix(&self, index: usize) -> bool {
        let tighter = &self.levels[index + 1..];
        let others = &tighter[usize::from(
            tighter
                .first()
                .is_some_and(|level| level.fixity == Fixity::Right),
        )..];
        self.levels[index].fixity == Fixity::Prefix
            && others.iter().any(|level| level.fixity != Fixity::Postfix)
    }

    fn is_loose_postfix(&self, index: usize) -> bool {
        self.levels[index].fixity == Fixity::Postfix
            && self.levels[index + 1..]
                .iter()
                .any(|level| level.fixity != Fixity::Prefix)
    }

    /// Each operation of a level from its operator on. Those that differ only in that share a group.
    fn suffixes(&self, index: usize) -> Syntax {
        let level = &self.levels[index];
        let has_rule_above = index > 0
            && self.levels[index - 1].fixity == Fixity::Prefix
            && !self.is_loose_prefix(index - 1);
        let right = match level.fixity {
            Fixity::Right if has_rule_above => Some(index - 1),
            Fixity::Right | Fixity::Prefix => Some(index),
            Fixity::Left | Fixity::None => Some(index + 1),
            Fixity::Postfix => None,
        };
        let mut groups: Vec<(Vec<Syntax>, Vec<Syntax>)> = Vec::new();
        for operator in self
            .operators
            .iter()
            .filter(|operator| operator.is_on(level))
        {
            let mut rest = operator.items[usize::from(level.fixity != Fixity::Prefix)..].to_vec();
            let sign = rest.remove(0);
            if let (Some(right), Some(last)) = (right, rest.last_mut()) {
                *last = Syntax::named(&self.names[right]);
            }
            match groups.iter_mut().find(|(_, known)| *known == rest) {
                Some((signs, _)) => signs.push(sign),
                None => groups.push((vec![sign], rest)),
            }
        }
        let joined = |(signs, rest): (Vec<Syntax>, Vec<Syntax>)| {
            sequence(std::iter::once(&Syntax::choice(signs, Span::default())).chain(&rest))
        };
        Syntax::choice(groups.into_iter().map(joined).collect(), Span::default())
    }

    fn bodies(&self, index: usize) -> Vec<Syntax> {
        let next = Syntax::named(&self.names[index + 1]);
        let mut suffixes = vec![self.suffixes(index)];
        if self.is_loose_postfix(index) {
            let tighter = (index + 1..self.levels.len())
                .filter(|&tighter| self.levels[tighter].fixity != Fixity::Prefix);
            suffixes.extend(tighter.map(|tighter| self.suffixes(tighter)));
        }
        let options: Vec<Syntax> = suffixes.iter().flat_map(Syntax::options).cloned().collect();
        let quantifier = match self.levels[index].fixity {
            Fixity::Prefix => return options.into_iter().chain([next]).collect(),
            Fixity::Left | Fixity::Postfix => Quantifier::ZeroOrMore,
            Fixity::Right | Fixity::None => Quantifier::ZeroOrOne,
        };
        vec![sequence([
            &next,
            &Syntax::choice(options, Span::default()).repeated(quantifier, Span::default()),
        ])]
    }
}
