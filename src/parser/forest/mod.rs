//! Every parse of an input, with what they have in common stored once. It counts them without
//! listing them. `ways` builds any one of them from its number.

mod ways;

use dashu_base::BitTest;
use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::{Event, Happening};
use crate::grammar::{Expr, ExprId, Point};
use crate::language::Language;
use crate::util::{Arena, Id, index_type};

/// The bits that all the partial counts may take together.
const COUNTING_BITS: usize = 1 << 31;

index_type!(ItemId(u32));
index_type!(CallId(u32));
index_type!(LinkId(u32));

/// A call has got as far as a point of its rule, with so many tokens consumed.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub point: Point,
    pub call: CallId,
    pub at: u32,
    /// The first way that got here. It refers to older items only.
    pub link: Link,
}

/// One way to get to an item.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    /// The item one step earlier, unless the call starts here.
    pub before: Option<ItemId>,
    /// The success that was taken, if that step was a call.
    pub child: Option<ItemId>,
    pub other: Option<LinkId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    Finite(UBig),
    /// A rule derives itself, and can do so any number of times.
    Infinite,
    /// The number itself is over the limit.
    Uncounted,
}

impl std::fmt::Display for Count {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Finite(count) => count.fmt(out),
            Self::Infinite => out.write_str("infinite"),
            Self::Uncounted => out.write_str("too many to count"),
        }
    }
}

#[derive(Debug)]
pub struct Forest {
    pub(super) items: Arena<ItemId, Item>,
    links: Arena<LinkId, Link>,
    /// For each call, the item that made it first.
    pub(super) callers: Arena<CallId, Option<ItemId>>,
    /// For each call, how many calls lead to it, each by its first caller.
    depths: Arena<CallId, u32>,
    /// The ends of the whole parse, in the order of the alternatives. Only a partial parse has several.
    pub(super) roots: Vec<ItemId>,
    /// For each step of the trace, the item that it happened at.
    pub(super) steps: Vec<ItemId>,
    /// For each expression, what leaving it for each next point is called in a trace.
    moves: Arena<ExprId, Vec<(Point, Happening, ExprId)>>,
    /// For each loop, the alternative that it stands in.
    alternatives: FxHashMap<ExprId, ExprId>,
    /// How many ways lead to each item, up to `u64::MAX`. Empty if there is one to each.
    ways: Vec<u64>,
    /// Links that could close a cycle are left out of the numbering.
    cyclic: bool,
    count: Count,
}

impl Forest {
    pub(super) fn new(language: &Language) -> Self {
        let Language { grammar, flow, .. } = language;
        let loops = grammar.exprs.ids().filter(|&id| matches!(grammar.exprs[id], Expr::Repeat(..)));
        let alternatives = loops.filter_map(|id| Some((id, grammar.alternative_of(id)?)));
        let moves = grammar.exprs.entries().map(|(id, expr)| match expr {
            Expr::Choice(parts) => {
                parts.iter().map(|&part| (flow.before(part), Happening::Try, part)).collect()
            }
            Expr::Repeat(body, _) => {
                vec![(flow.before(*body), Happening::Repeat, id), (flow.after(id), Happening::Stop, id)]
            }
            Expr::Terminal(_) => vec![(flow.after(id), Happening::Match, id)],
            _ => Vec::new(),
        });
        Self {
            items: Arena::default(),
            links: Arena::default(),
            callers: Arena::default(),
            depths: Arena::default(),
            roots: Vec::new(),
            steps: Vec::new(),
            moves: moves.collect(),
            alternatives: alternatives.collect(),
            ways: Vec::new(),
            cyclic: false,
            count: Count::Finite(UBig::ZERO),
        }
    }

    pub(super) fn add_call(&mut self, caller: Option<ItemId>) {
        self.depths.push(caller.map_or(0, |caller| self.depths[self.items[caller].call] + 1));
        self.callers.push(caller);
    }

    /// How deep the call is that a step happens in, counting the start rule's as 0, and its first token.
    pub fn call_of(&self, step: usize) -> (usize, usize) {
        let call = self.items[self.steps[step]].call;
        (
            self.depths[call].saturating_sub(1) as usize,
            self.callers[call].map_or(0, |caller| self.items[caller].at as usize),
        )
    }

    pub(super) fn add_link(&mut self, item: ItemId, link: Link) {
        let first = &mut self.items[item].link;
        first.other = Some(self.links.push(Link { other: first.other, ..link }));
    }

    pub(super) fn is_first_caller(&self, caller: ItemId, success: Option<ItemId>) -> bool {
        success.is_some_and(|success| self.callers[self.items[success].call] == Some(caller))
    }

    /// The event of a step from one item to the next that is no call.
    pub(super) fn event(&self, before: ItemId, item: ItemId) -> Event {
        let (expr, Item { point, at, .. }) = (self.items[before].point.expr(), self.items[item]);
        // The alternatives of a choice are in the order of their numbers.
        let moves = &self.moves[expr];
        let nearest =
            if moves.len() > 2 { moves.partition_point(|(to, ..)| to.expr() < point.expr()) } else { 0 };
        let found = moves[nearest..].iter().find(|(to, ..)| *to == point);
        found.map_or(Event::new(Happening::Empty, expr, at as usize), |&(_, what, expr)| {
            Event::new(what, expr, at as usize)
        })
    }

    /// The first link, then the others, newest first.
    fn links(&self, item: ItemId) -> impl Iterator<Item = Link> {
        let every = std::iter::successors(Some(self.items[item].link), |link| {
            link.other.map(|other| self.links[other])
        });
        every.filter(move |link| !self.cyclic || (link.before < Some(item) && link.child < Some(item)))
    }

    /// The items that the roots are made of, each after its parts. None if one is a part of itself.
    fn parts_first(&self) -> Option<Vec<ItemId>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Not,
            Begun,
            Done,
        }
        let mut visits = self.items.table(Visit::Not);
        let mut order = Vec::new();
        let mut pending: Vec<(ItemId, bool)> = self.roots.iter().map(|&root| (root, false)).collect();
        while let Some((item, parts_done)) = pending.pop() {
            match (visits[item], parts_done) {
                (_, true) => {
                    visits[item] = Visit::Done;
                    order.push(item);
                }
                (Visit::Begun, _) => return None,
                (Visit::Done, _) => {}
                (Visit::Not, _) => {
                    visits[item] = Visit::Begun;
                    pending.push((item, true));
                    let parts = self.links(item).flat_map(|link| [link.before, link.child]).flatten();
                    pending
                        .extend(parts.filter(|&part| visits[part] != Visit::Done).map(|part| (part, false)));
                }
            }
        }
        Some(order)
    }

    pub(super) fn count_parses(&mut self) {
        let mut order = Vec::new();
        if !self.links.is_empty() {
            order = self.parts_first().unwrap_or_else(|| {
                self.cyclic = true;
                self.parts_first().unwrap_or_default()
            });
            self.ways = vec![1; self.items.len()];
            for &item in &order {
                self.ways[item.index()] =
                    self.links(item).map(|link| self.ways_by(link)).fold(0, u64::saturating_add);
            }
        }
        self.count = match self.numbered() {
            _ if self.cyclic => Count::Infinite,
            u64::MAX => self.count_exactly(&order).map_or(Count::Uncounted, Count::Finite),
            small => Count::Finite(small.into()),
        };
    }

    fn count_exactly(&self, order: &[ItemId]) -> Option<UBig> {
        let mut large: FxHashMap<ItemId, UBig> = FxHashMap::default();
        let exact = |large: &FxHashMap<ItemId, UBig>, item: Option<ItemId>| {
            item.and_then(|item| large.get(&item).cloned()).unwrap_or_else(|| self.ways_to(item).into())
        };
        let mut bits = 0;
        for &item in order.iter().filter(|&&item| self.ways_to(Some(item)) == u64::MAX) {
            let count: UBig =
                self.links(item).map(|link| exact(&large, link.before) * exact(&large, link.child)).sum();
            bits += count.bit_len();
            if bits > COUNTING_BITS || count.bit_len() > 4 * crate::limits::DIGITS {
                return None;
            }
            large.insert(item, count);
        }
        Some(self.roots.iter().map(|&root| exact(&large, Some(root))).sum())
    }

    fn ways_to(&self, item: Option<ItemId>) -> u64 {
        item.and_then(|item| self.ways.get(item.index())).copied().unwrap_or(1)
    }

    fn ways_by(&self, link: Link) -> u64 {
        self.ways_to(link.before).saturating_mul(self.ways_to(link.child))
    }

    pub fn count(&self) -> &Count {
        &self.count
    }

    /// How many parses [`Self::parse`] can build.
    pub fn numbered(&self) -> u64 {
        self.roots.iter().map(|&root| self.ways_to(Some(root))).fold(0, u64::saturating_add)
    }
}
