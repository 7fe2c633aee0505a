//! Which task of its function each block runs in.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::{BlockId, ExitKind, Function, Graph};

/// A task of one function. A task's id is greater than its parent's.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskId(u32);
entity_impl!(TaskId, "task");

/// One branch of a fork, or the task that entered the function.
#[derive(Default)]
pub struct Task {
    /// The block whose fork starts it; nothing for the root.
    pub fork: Option<BlockId>,
    /// Its blocks in reverse postorder, without those of its subtasks.
    pub blocks: Vec<BlockId>,
}

/// The tree of a function's tasks.
pub struct Tasks {
    /// The tasks.
    pub all: PrimaryMap<TaskId, Task>,
    /// The task of each reachable block.
    pub of_block: SecondaryMap<BlockId, TaskId>,
}

impl Tasks {
    /// The task that entered the function.
    pub const ROOT: TaskId = TaskId(0);

    /// Analyses a function.
    pub fn of(function: &Function, graph: &Graph) -> Self {
        let mut tasks = Self { all: PrimaryMap::from_iter([Task::default()]), of_block: SecondaryMap::new() };
        for &block in &graph.order {
            let task = tasks.of_block[block];
            tasks.all[task].blocks.push(block);
            let exit = &function.blocks[block].exit;
            for target in exit.targets().filter(|&target| !graph.goes_back(block, target)) {
                tasks.of_block[target] = match exit.kind {
                    ExitKind::Fork => tasks.all.push(Task { fork: Some(block), blocks: Vec::new() }),
                    ExitKind::EndTask | ExitKind::Cancel => tasks.parent(task),
                    _ => task,
                };
            }
        }
        tasks
    }

    /// The task that forked this one; the root is its own.
    pub fn parent(&self, task: TaskId) -> TaskId {
        self.all[task].fork.map_or(task, |fork| self.of_block[fork])
    }

    /// The tasks that a block's fork starts, in order; none if it ends otherwise.
    pub fn forked_by(&self, function: &Function, block: BlockId) -> Vec<TaskId> {
        let exit = &function.blocks[block].exit;
        if exit.kind != ExitKind::Fork {
            return Vec::new();
        }
        exit.targets().map(|entry| self.of_block[entry]).collect()
    }
}
