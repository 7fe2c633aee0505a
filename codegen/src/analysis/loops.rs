//! Finds the blocks of loops.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{BlockId, ExitKind, Function, Graph, Irregular, Tasks, Turn};
use stopwatch_frontend::source::Span;

pub(crate) struct Loop {
    pub(crate) header: BlockId,
    /// A block that goes back to the header.
    pub(crate) latch: BlockId,
    /// All that can run between one visit of the header and the next, in reverse postorder.
    pub(crate) blocks: Vec<BlockId>,
    members: FxHashSet<BlockId>,
}

impl Loop {
    /// The loop that some edges back to a header close.
    pub(crate) fn closed_by(graph: &Graph, header: BlockId, latches: &[BlockId]) -> Self {
        let mut leading_back = FxHashSet::default();
        let mut pending = latches.to_vec();
        while let Some(block) = pending.pop() {
            if graph.rank[block] > graph.rank[header] && leading_back.insert(block) {
                pending.extend(&graph.predecessors[block]);
            }
        }
        let mut leading_back: Vec<_> = leading_back.into_iter().collect();
        leading_back.sort_by_key(|&block| graph.rank[block]);
        let mut found =
            Self { header, latch: latches[0], blocks: vec![header], members: [header].into_iter().collect() };
        for block in leading_back {
            if graph.predecessors[block].iter().any(|&from| found.contains(from)) {
                found.add(block);
            }
        }
        found
    }

    /// A task that a turn starts belongs to the loop, even one that can only end by leaving it.
    fn with_tasks(mut self, function: &Function, graph: &Graph, tasks: &Tasks) -> Self {
        let mut next = 0;
        while let Some(&block) = self.blocks.get(next) {
            for task in tasks.forked_by(function, block) {
                for &inner in &tasks.all[task].blocks {
                    self.add(inner);
                }
            }
            next += 1;
        }
        self.blocks.sort_by_key(|&block| graph.rank[block]);
        self
    }

    /// Whether it can be entered elsewhere than at its header.
    pub(crate) fn has_side_entry(&self, graph: &Graph) -> bool {
        let inner = self.blocks.iter().filter(|&&block| block != self.header);
        inner.flat_map(|&block| &graph.predecessors[block]).any(|&from| !self.contains(from))
    }

    pub(crate) fn contains(&self, block: BlockId) -> bool {
        self.members.contains(&block)
    }

    fn add(&mut self, block: BlockId) {
        if self.members.insert(block) {
            self.blocks.push(block);
        }
    }
}

/// What is known of the source loop whose turn a block ends.
pub(crate) fn turn_of(function: &Function, block: BlockId) -> Option<Turn> {
    if let ExitKind::Turn(turn) = function.blocks[block].exit.kind { Some(turn) } else { None }
}

/// Whether a block ends the turn of a loop whose turns may all be alike.
pub(crate) fn ends_uniform_turn(function: &Function, block: BlockId) -> bool {
    turn_of(function, block).is_some_and(|turn| turn.irregular.is_none())
}

/// The source loops whose turns may all be alike, in a function that is not pure.
pub(crate) fn uniform_loops(function: &Function) -> Vec<Loop> {
    if function.is_pure() || !function.blocks.keys().any(|block| ends_uniform_turn(function, block)) {
        return Vec::new();
    }
    let graph = Graph::of(function);
    let tasks = Tasks::of(function, &graph);
    let latches = graph.order.iter().copied().filter(|&block| ends_uniform_turn(function, block));
    let around = |latch: BlockId| Loop::closed_by(&graph, function.blocks[latch].exit.edges[0].to, &[latch]);
    latches.map(|latch| around(latch).with_tasks(function, &graph, &tasks)).collect()
}

/// Every loop, with all the edges that go back to its header, outermost first.
pub(crate) fn natural_loops(graph: &Graph) -> impl Iterator<Item = Loop> {
    graph.order.iter().filter_map(|&header| {
        let sources = graph.predecessors[header].iter().copied();
        let latches: Vec<_> = sources.filter(|&from| graph.goes_back(from, header)).collect();
        (!latches.is_empty()).then(|| Loop::closed_by(graph, header, &latches))
    })
}

/// How many loops each block is in.
pub(crate) fn depths(graph: &Graph) -> SecondaryMap<BlockId, usize> {
    let mut depths = SecondaryMap::new();
    natural_loops(graph).flat_map(|found| found.blocks).for_each(|block| depths[block] += 1);
    depths
}

/// The loops whose turns differ only by the readings that they use, outermost first, each with a keyword in it.
pub(crate) fn calculating_loops(function: &Function) -> Vec<(Span, Loop)> {
    let graph = Graph::of(function);
    let tasks = Tasks::of(function, &graph);
    let with_keyword = |found: Loop| {
        let turns = || found.blocks.iter().filter_map(|&block| turn_of(function, block));
        let reason = turns().filter_map(|turn| turn.irregular).min()?;
        let keyword = turn_of(function, found.latch).or_else(|| turns().next_back())?.keyword;
        (reason == Irregular::UsesReading).then(|| (keyword, found.with_tasks(function, &graph, &tasks)))
    };
    natural_loops(&graph).filter_map(with_keyword).collect()
}

/// The blocks that are in some loop.
pub(crate) fn repeated_blocks(function: &Function) -> FxHashSet<BlockId> {
    let mut repeated = FxHashSet::default();
    if function.blocks.len() == 1 {
        return repeated;
    }
    let graph = Graph::of(function);
    let mut pending = Vec::new();
    for &header in &graph.order {
        pending.extend(graph.predecessors[header].iter().filter(|&&from| graph.goes_back(from, header)));
        while let Some(block) = pending.pop() {
            if graph.rank[block] >= graph.rank[header] && repeated.insert(block) {
                pending.extend(&graph.predecessors[block]);
            }
        }
    }
    repeated
}
