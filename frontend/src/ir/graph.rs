//! Order, predecessors and dominance in a function's graph. Nothing here recurses, since graphs can be long.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::{BlockId, Function};

/// The nodes that `root` reaches, each after those that it leads to, but for cycles.
pub(super) fn postorder<N: EntityRef>(root: N, mut successors: impl FnMut(N) -> SmallVec<[N; 4]>) -> Vec<N> {
    let mut order = Vec::new();
    let mut seen = EntitySet::new();
    seen.insert(root);
    let mut path = vec![(root, successors(root))];
    while let Some((node, pending)) = path.last_mut() {
        match pending.pop() {
            Some(next) if seen.insert(next) => path.push((next, successors(next))),
            Some(_) => {}
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}

/// The reachable blocks of a function.
pub struct Graph {
    /// The blocks in reverse postorder.
    pub order: Vec<BlockId>,
    /// The source of each edge into a block.
    pub predecessors: SecondaryMap<BlockId, SmallVec<[BlockId; 4]>>,
    /// Each block's index in `order`.
    pub rank: SecondaryMap<BlockId, usize>,
}

impl Graph {
    /// Analyses a function.
    pub fn of(function: &Function) -> Self {
        let mut order = postorder(Function::ENTRY, |block| function.blocks[block].exit.targets().collect());
        order.reverse();
        let mut predecessors = SecondaryMap::<_, SmallVec<_>>::with_capacity(function.blocks.len());
        let mut rank = SecondaryMap::with_default(usize::MAX);
        rank.resize(function.blocks.len());
        for (index, &block) in order.iter().enumerate() {
            rank[block] = index;
            for target in function.blocks[block].exit.targets() {
                predecessors[target].push(block);
            }
        }
        Self { order, predecessors, rank }
    }

    /// Whether an edge goes against the order. Every cycle has one that does.
    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.rank[to] <= self.rank[from]
    }

    /// Whether an edge goes back to this block.
    pub fn is_header(&self, block: BlockId) -> bool {
        self.predecessors[block].iter().any(|&from| self.goes_back(from, block))
    }
}

/// The dominator tree.
pub struct Dominators {
    /// Each block's immediate dominator; the entry is its own.
    pub parent: SecondaryMap<BlockId, BlockId>,
    /// The blocks, each directly before those that it dominates, and after all that lead forward to it.
    pub preorder: Vec<BlockId>,
    /// The range of `preorder` that each block dominates.
    subtree: SecondaryMap<BlockId, (usize, usize)>,
}

impl Dominators {
    /// Computes the tree by Cooper, Harvey and Kennedy's iteration.
    pub fn of(graph: &Graph) -> Self {
        let parent = immediate_dominators(graph);
        let mut size = SecondaryMap::with_default(1);
        for &block in graph.order[1..].iter().rev() {
            size[parent[block]] += size[block];
        }
        let mut subtree = SecondaryMap::new();
        let mut next_child = SecondaryMap::with_default(0);
        let mut preorder = graph.order.clone();
        for &block in &graph.order {
            let start = next_child[parent[block]];
            next_child[parent[block]] += size[block];
            next_child[block] = start + 1;
            subtree[block] = (start, start + size[block]);
            preorder[start] = block;
        }
        Self { parent, preorder, subtree }
    }

    /// Whether every path to `block` goes through `dominator`.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let (start, end) = self.subtree[dominator];
        (start..end).contains(&self.subtree[block].0)
    }
}

fn immediate_dominators(graph: &Graph) -> SecondaryMap<BlockId, BlockId> {
    let mut parent = SecondaryMap::with_default(Function::ENTRY);
    let mut first_round = true;
    loop {
        let mut changed = false;
        for &block in &graph.order[1..] {
            // Latest first: along a chain of branches to one block, each step then climbs only one link.
            let sources = graph.predecessors[block].iter().rev().copied();
            let common =
                sources.filter(|&from| !(first_round && graph.goes_back(from, block))).reduce(|mut a, mut b| {
                    while a != b {
                        if graph.rank[a] > graph.rank[b] { a = parent[a] } else { b = parent[b] }
                    }
                    a
                });
            let common = common.unwrap_or(Function::ENTRY);
            changed |= std::mem::replace(&mut parent[block], common) != common;
        }
        if !changed && !first_round {
            return parent;
        }
        first_round = false;
    }
}
