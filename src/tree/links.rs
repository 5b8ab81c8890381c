//! The shape of a tree, apart from what its nodes hold.

use std::ops::Index;

use crate::util::{Arena, index_type};

index_type!(NodeId(u32));

#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    pub parent: Option<NodeId>,
    pub first: Option<NodeId>,
    pub last: Option<NodeId>,
    pub previous: Option<NodeId>,
    pub next: Option<NodeId>,
}

#[derive(Debug, Default)]
pub struct Links(Arena<NodeId, Link>);

impl Links {
    pub fn reserve(&mut self, nodes: usize) {
        self.0.reserve(nodes);
    }

    pub fn add(&mut self) -> NodeId {
        self.0.push(Link::default())
    }

    /// Makes `child` the last child of `parent`.
    pub fn adopt(&mut self, parent: NodeId, child: NodeId) {
        let previous = self.0[parent].last.replace(child);
        match previous {
            Some(previous) => self.0[previous].next = Some(child),
            None => self.0[parent].first = Some(child),
        }
        self.0[child] = Link { parent: Some(parent), previous, next: None, ..self.0[child] };
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self[node].first, |&child| self[child].next)
    }

    /// `root` and all below it, each node after its children.
    pub fn post_order(&self, root: NodeId) -> impl Iterator<Item = NodeId> {
        let deepest = |node: NodeId| std::iter::successors(Some(node), |&node| self[node].first).last();
        std::iter::successors(deepest(root), move |&node| match self[node].next {
            _ if node == root => None,
            Some(sibling) => deepest(sibling),
            None => self[node].parent,
        })
    }
}

impl Index<NodeId> for Links {
    type Output = Link;

    fn index(&self, node: NodeId) -> &Link {
        &self.0[node]
    }
}
