//! Spreads independent work over the machine's cores.

use std::sync::Mutex;
use std::{panic, thread};

/// Neither the passes nor Cranelift recurse deeply, but a main thread has this much.
const STACK_BYTES: usize = 8 << 20;
/// Each thread's allocator reserves address space, which a user may have limited.
const MAX_THREADS: usize = 4;

/// Calls `work` on each item, in no particular order. Where no thread can be started, this one does it all.
pub(crate) fn for_each<T: Send>(items: &mut [T], work: impl Fn(&mut T) + Sync) {
    let threads = thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS).min(items.len());
    let queue = Mutex::new(items.iter_mut());
    let drain = || {
        while let Some(item) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            work(item);
        }
    };
    thread::scope(|scope| {
        let start = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, drain).ok();
        let helpers: Vec<_> = (1..threads).filter_map(start).collect();
        drain();
        if let Some(payload) = helpers.into_iter().find_map(|helper| helper.join().err()) {
            panic::resume_unwind(payload);
        }
    });
}
