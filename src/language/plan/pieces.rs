//! Recognises the pieces of an alternative that belong together: an operand with its suffixes, a
//! group in parentheses, and a round of a loop.

use std::ops::Range;

use super::Part;
use super::helpers::Helper;
use super::planner::Planner;
use crate::grammar::{Expr, ExprId, Quantifier, Role, RuleId};

/// The copy of a loop's body that stands before it is looked for only up to this many items.
const LONGEST_FIRST_ROUND: usize = 12;

impl Planner<'_> {
    /// Whether an item applies operators to what stands before it, and says when it has done so.
    pub fn is_suffix(&self, item: ExprId) -> bool {
        let Some(rule) = self.patterns.grammar.callee(item) else {
            return self.is_suffix_loop(item);
        };
        let mut first = self.patterns.sets.first(item);
        match self.helpers[rule] {
            _ if rule == self.patterns.grammar.expr_info[item].rule => false,
            _ if self.is_plain_suffix[item] => false,
            Some(Helper::Tail) => {
                self.callees[rule].repeats
                    && first.all(|first| self.patterns.role(first) == Role::Operator)
            }
            Some(Helper::Selector) => self.callees[rule].repeats,
            _ => false,
        }
    }

    /// `{ '+' term }`, `{ '.' id | '[' e ']' }`, or the loop of `term { 'andalso' term }`.
    pub fn is_suffix_loop(&self, repeat: ExprId) -> bool {
        let patterns = self.patterns;
        let Some(body) = patterns.loop_body(repeat) else {
            return false;
        };
        if self.is_plain_suffix[repeat] {
            return false;
        }
        let Some(before) = patterns.item_before(repeat) else {
            let helper = self.helpers[patterns.grammar.expr_info[repeat].rule];
            return matches!(helper, Some(Helper::Tail | Helper::Selector))
                && self.can_begin_with_operator(body);
        };
        let has_word_operator = matches!(patterns.items(body)[..], [word, operand]
            if !patterns.tokens(word).is_empty()
                && !patterns.is_symbol(word)
                && patterns.grammar.are_alike(&[before], &[operand])
                && patterns.item_before(before).is_none()
                && !patterns.is_in_action(repeat));
        !patterns.is_symbol(before) && (has_word_operator || self.can_begin_with_operator(body))
    }

    fn can_begin_with_operator(&self, expr: ExprId) -> bool {
        let patterns = self.patterns;
        if patterns.is_sign(expr) || patterns.spells(expr, "(") || patterns.spells(expr, "[") {
            return true;
        }
        let is_operator = |&part: &ExprId| self.can_begin_with_operator(part);
        match &patterns.grammar.exprs[expr] {
            &Expr::Call(rule) => {
                matches!(self.helpers[rule], Some(Helper::Tail | Helper::Selector))
            }
            Expr::Sequence(_) => patterns.items(expr).first().is_some_and(is_operator),
            other => other.parts().iter().any(is_operator),
        }
    }

    /// The loop of `{ term '-' } term`.
    pub fn ends_rounds_with_operator(&self, repeat: ExprId) -> bool {
        let patterns = self.patterns;
        let Some(body) = patterns.loop_body(repeat) else {
            return false;
        };
        matches!(patterns.items(body)[..], [operand, sign]
            if self.is_operand(operand) && patterns.is_sign(sign))
            && patterns.item_before(repeat).is_none()
            && !self.is_plain_suffix[repeat]
            && !patterns.is_in_action(repeat)
    }

    /// Whether an expression always gives exactly one child.
    fn is_operand(&self, expr: ExprId) -> bool {
        let grammar = self.patterns.grammar;
        match &grammar.exprs[expr] {
            _ if self.patterns.is_symbol(expr) => false,
            Expr::Terminal(_) => true,
            &Expr::Call(rule) => !self.callees[rule].leaves_parts && !self.can_return_nothing(expr),
            Expr::Choice(parts) => parts.iter().all(|&part| self.is_operand(part)),
            _ => false,
        }
    }

    /// How many items from `index` on are an operand with its suffixes.
    pub fn chain_at(&self, items: &[ExprId], index: usize) -> Option<usize> {
        let patterns = self.patterns;
        let rest = &items[index..];
        let is_infix_loop = |repeat: ExprId| {
            let mut first = patterns.sets.first(repeat);
            self.is_suffix(repeat)
                && !patterns
                    .loop_body(repeat)
                    .is_some_and(|body| patterns.is_sign(body))
                && first.all(|each| patterns.role(each) != Role::Open && patterns.name(each) != ".")
        };
        let is_round_of = |sign: ExprId, repeat: ExprId| {
            let mut first = patterns.sets.first(repeat);
            patterns.is_sign(sign) && first.any(|first| patterns.tokens(sign).contains(&first))
        };
        let before_suffixes = match *rest {
            // `[ '-' ] term { '+' term }`
            [sign, operand, repeat, ..]
                if patterns.is_sign(sign)
                    && (patterns.shortest.is_nullable(sign)
                        || (patterns.item_before(sign).is_none() && !self.is_in_helper(sign)))
                    && self.is_operand(operand)
                    && is_infix_loop(repeat) =>
            {
                2
            }
            // `term '-' term { '-' term }`, or the same with a tail
            [left, sign, right, repeat, ..]
                if self.is_operand(left)
                    && self.is_operand(right)
                    && is_round_of(sign, repeat)
                    && self.is_suffix(repeat)
                    && !patterns.is_in_action(repeat) =>
            {
                3
            }
            [operand, suffix, ..] if self.is_operand(operand) && self.takes(operand, suffix) => 1,
            _ => return None,
        };
        let suffixes = rest[before_suffixes..].iter();
        let count = before_suffixes + suffixes.take_while(|&&item| self.is_suffix(item)).count();
        // A tail at the end of an alternative may end in a separator, which is for the rule to
        // drop.
        let is_whole_alternative = count == items.len()
            && before_suffixes < 3
            && patterns.item_before(rest[0]).is_none()
            && patterns.grammar.callee(rest[count - 1]).is_some();
        (!is_whole_alternative).then_some(count)
    }

    /// Whether an operand and its suffix are an expression, wherever they stand. After a word they
    /// may be a declaration, as in `'int' id { '[' num ']' }` and `'class' id { '<' id }`.
    fn takes(&self, operand: ExprId, suffix: ExprId) -> bool {
        let patterns = self.patterns;
        let first = || patterns.sets.first(suffix);
        let follows_word = patterns
            .item_before(operand)
            .is_some_and(|before| !patterns.is_symbol(before));
        let is_declaration = follows_word
            && !first().any(|first| patterns.name(first) == ".")
            && (patterns.is_name(operand) || first().all(|each| patterns.role(each) == Role::Open));
        self.is_suffix(suffix) && (!is_declaration || patterns.is_in_action(operand))
    }

    fn is_in_helper(&self, expr: ExprId) -> bool {
        self.callees[self.patterns.grammar.expr_info[expr].rule].leaves_parts
    }

    /// How many items from `index` on are an operand in grouping parentheses. These stand where an
    /// operand of an expression can: alone, or next to signs.
    pub fn group_at(&self, items: &[ExprId], index: usize) -> Option<usize> {
        let patterns = self.patterns;
        let [open, first, ..] = items[index..] else {
            return None;
        };
        if !patterns.spells(open, "(") || patterns.is_in_action(open) {
            return None;
        }
        let is_list = (patterns.grammar.callee(first)).is_some_and(|rule| self.is_plain_list[rule]);
        let inside = match self.chain_at(items, index + 1) {
            Some(count) => count,
            None if self.is_operand(first) && !is_list => 1,
            None => return None,
        };
        let close = *items.get(index + 1 + inside)?;
        let fits_before = match patterns.item_before(open) {
            Some(before) => patterns.is_sign(before),
            None => {
                !self.is_in_helper(open)
                    && !self.is_suffix_rule[patterns.grammar.expr_info[open].rule]
            }
        };
        let fits_after = patterns.item_after(close).is_none_or(|after| {
            patterns.is_separators(after) || self.can_begin_with_operator(after)
        });
        let are_required = [open, close].map(|each| !patterns.shortest.is_nullable(each));
        (patterns.spells(close, ")") && are_required == [true; 2] && fits_before && fits_after)
            .then_some(inside + 2)
    }

    /// The items of a loop's body that make a subtree, if they can be several children. The
    /// separators at either end of the body stand between the subtrees.
    pub fn round_of(&self, repeat: ExprId) -> Option<Range<usize>> {
        let patterns = self.patterns;
        let items = patterns.items(patterns.loop_body(repeat)?);
        let counts = |&item: &ExprId| !patterns.is_separators(item);
        let round = items.iter().position(counts)?..items.iter().rposition(counts)? + 1;
        let children: usize = items.iter().map(|&item| self.most_children(item)).sum();
        let is_round = children > 1
            && !patterns.is_in_action(repeat)
            && !self.is_suffix_loop(repeat)
            && !self.ends_rounds_with_operator(repeat);
        is_round.then_some(round)
    }

    /// If `items` begin with a copy of the round of the loop after them, its length and the loop.
    pub fn first_round_at(&self, items: &[ExprId]) -> Option<(usize, ExprId)> {
        let mut candidates = items.iter().enumerate().take(LONGEST_FIRST_ROUND).skip(1);
        candidates.find_map(|(count, &repeat)| {
            let body = self.patterns.items(self.patterns.loop_body(repeat)?);
            let round = self.round_of(repeat)?;
            let is_copy = self
                .patterns
                .grammar
                .are_alike(&items[..count], &body[round]);
            is_copy.then_some((count, repeat))
        })
    }

    /// The statement of `{ ';' [ stmt ] }`. An empty field between commas is not such a thing: it
    /// holds a place.
    pub fn empty_statement_of(&self, repeat: ExprId) -> Option<ExprId> {
        let patterns = self.patterns;
        let ends_statement = |item: ExprId| {
            self.parts[item] == Part::Separator
                && matches!(patterns.tokens(item), &[only] if patterns.name(only) != ",")
        };
        let statement = match patterns.items(patterns.loop_body(repeat)?)[..] {
            [separator, statement] if ends_statement(separator) => statement,
            [statement, separator] if ends_statement(separator) => statement,
            _ => return None,
        };
        let can_be_empty = match patterns.grammar.exprs[statement] {
            Expr::Call(rule) => {
                self.can_return_nothing(statement) && !self.callees[rule].leaves_parts
            }
            Expr::Repeat(body, Quantifier::ZeroOrOne) => self.is_operand(body),
            _ => false,
        };
        can_be_empty.then_some(statement)
    }

    /// How many children an expression can give, where 2 stands for any larger number.
    pub fn most_children(&self, expr: ExprId) -> usize {
        self.count_children(expr, &|rule| self.callees[rule].most_children)
    }

    /// The same, where a rule that leaves its parts to its caller gives `of_helper` children.
    pub fn count_children(&self, expr: ExprId, of_helper: &dyn Fn(RuleId) -> usize) -> usize {
        let patterns = self.patterns;
        if patterns.is_blank(expr) || patterns.is_symbol(expr) {
            return usize::from(patterns.is_sign(expr));
        }
        let parts = patterns.grammar.exprs[expr].parts().iter();
        let counts = parts.map(|&part| self.count_children(part, of_helper));
        let count = match patterns.grammar.exprs[expr] {
            Expr::Call(rule) if self.callees[rule].leaves_parts => of_helper(rule),
            Expr::Terminal(_) | Expr::Call(_) => 1,
            Expr::Choice(_) => counts.max().unwrap_or(0),
            _ if patterns.loop_body(expr).is_some() => 2 * counts.sum::<usize>(),
            _ => counts.sum(),
        };
        count.min(2)
    }
}
