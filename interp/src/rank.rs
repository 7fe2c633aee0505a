//! The order of tasks: as their statements are written, with a task's subtasks in its place.

use std::cmp::Ordering;
use std::rc::Rc;

/// A task's place in the order. It is the path to the task from the first one, and compares as paths do.
#[derive(Clone)]
pub(crate) struct Rank(Rc<Node>);

struct Node {
    /// Which statement of its `parallel` the task is.
    index: usize,
    depth: usize,
    parent: Option<Rank>,
    /// A farther ancestor, chosen as in Myers' random-access stack, so that any is a logarithm of hops away.
    shortcut: Option<Rank>,
}

impl Rank {
    pub(crate) fn root() -> Self {
        Self(Rc::new(Node { index: 0, depth: 0, parent: None, shortcut: None }))
    }

    pub(crate) fn child(&self, index: usize) -> Self {
        let (near, far) = (self.shortcut(), self.shortcut().shortcut());
        let shortcut = if self.depth() - near.depth() == near.depth() - far.depth() { far } else { self };
        let (parent, shortcut) = (Some(self.clone()), Some(shortcut.clone()));
        Self(Rc::new(Node { index, depth: self.depth() + 1, parent, shortcut }))
    }

    pub(crate) fn index(&self) -> usize {
        self.0.index
    }

    fn depth(&self) -> usize {
        self.0.depth
    }

    fn parent(&self) -> &Self {
        self.0.parent.as_ref().unwrap_or(self)
    }

    fn shortcut(&self) -> &Self {
        self.0.shortcut.as_ref().unwrap_or(self)
    }

    fn ancestor_at(&self, depth: usize) -> &Self {
        let mut rank = self;
        while rank.depth() > depth {
            rank = if rank.shortcut().depth() >= depth { rank.shortcut() } else { rank.parent() };
        }
        rank
    }
}

impl Ord for Rank {
    fn cmp(&self, other: &Self) -> Ordering {
        let (mut ours, mut theirs) = (self.ancestor_at(other.depth()), other.ancestor_at(self.depth()));
        while ours.parent() != theirs.parent() {
            (ours, theirs) = if ours.shortcut() == theirs.shortcut() {
                (ours.parent(), theirs.parent())
            } else {
                (ours.shortcut(), theirs.shortcut())
            };
        }
        ours.index().cmp(&theirs.index()).then(self.depth().cmp(&other.depth()))
    }
}

impl PartialOrd for Rank {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rank {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Rank {}

impl Drop for Node {
    /// Frees a chain of ancestors without recursion.
    fn drop(&mut self) {
        self.shortcut = None;
        let mut next = self.parent.take();
        while let Some(mut node) = next.and_then(|rank| Rc::into_inner(rank.0)) {
            node.shortcut = None;
            next = node.parent.take();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_compare_as_their_paths_do() {
        let mut tasks = vec![(Rank::root(), Vec::new())];
        for index in 0..400 {
            // Mostly one of the latest tasks, so that the tree is deep as well as branched.
            let (rank, path) = &tasks[index - [0, 1, 0, 2, 0, 0, 17][index % 7].min(index)];
            let index = index * 37 % 401;
            tasks.push((rank.child(index), [&path[..], &[index]].concat()));
        }
        for (rank, path) in &tasks {
            for (other_rank, other_path) in &tasks {
                assert_eq!(rank.cmp(other_rank), path.cmp(other_path));
            }
        }
    }

    #[test]
    fn a_million_levels_are_compared_and_freed() {
        let root = Rank::root();
        let deepest = (0..1_000_000).fold(root.child(0), |rank, _| rank.child(5));
        assert!(deepest < root.child(1));
    }
}
