//! Finds the collector's roots: the globals, and the parts of frames that some task may still use.
//!
//! A frame keeps the values of blocks that have ended, and of calls that have returned, until they are overwritten. So
//! each point where a task can wait names its function's stack map and its position in the function.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Runtime;
use super::region::VALUE_BYTES;
use super::sort::sort_by_key;
use crate::abi::{LiveRange, Resume, Roots, Text, Variable};

impl Runtime {
    /// The live parts of the memory for globals and frames, as offsets. No compiled code may be running.
    pub(super) fn live_parts(&mut self) -> Vec<Range<usize>> {
        // Under a debugger a call waits on its own stack, and leaves no link to its caller.
        let always =
            if self.image.for_debugger { self.roots.len() } else { self.variant.globals * size_of::<Variable>() };
        let mut parts = vec![0..always; 1];
        let points = if self.image.for_debugger { Vec::new() } else { self.waiting_points() };
        for in_one_frame in points.chunk_by(|a, b| (a.0, a.1.map) == (b.0, b.1.map)) {
            let (frame, Roots { map, .. }) = in_one_frame[0];
            if map == Text::default() {
                let first_argument = frame + size_of::<Resume>();
                parts.push(first_argument..first_argument + VALUE_BYTES);
            }
            for LiveRange { offset, bytes, first, last } in self.live_ranges(map) {
                let later = in_one_frame.partition_point(|(_, roots)| roots.position < first);
                if in_one_frame.get(later).is_some_and(|(_, roots)| roots.position <= last) {
                    parts.push(frame + offset as usize..frame + (offset + bytes) as usize);
                }
            }
        }
        parts
    }

    /// Every point that a task or one of its callers will go on from, in the order of their frames' offsets.
    fn waiting_points(&mut self) -> Vec<(usize, Roots)> {
        let mut slots = self.scheduler.waiting_slots();
        slots.push(self.state.slot);
        let mut points = Vec::new();
        let mut last_frame = None;
        for slot in slots {
            let mut point = *self.resume(slot);
            // Neighbouring tasks mostly share a frame, whose callers need only one visit.
            let has_new_callers = point.code.is_some() && last_frame.replace(point.frame) != Some(point.frame);
            while point.code.is_some() {
                points.push((point.frame.addr() - self.roots.start().addr(), point.roots));
                if !has_new_callers {
                    break;
                }
                // SAFETY: a frame in which a task waits starts with the point where its caller goes on.
                point = unsafe { *point.frame };
            }
        }
        sort_by_key(&mut points, |&point| point);
        points
    }

    fn live_ranges(&self, map: Text) -> impl Iterator<Item = LiveRange> + use<> {
        let (ranges, _) = self.bytes(map).as_chunks::<{ size_of::<LiveRange>() }>();
        // SAFETY: each chunk is as long as a range, for which any bytes are valid.
        ranges.iter().map(|bytes| unsafe { bytes.as_ptr().cast::<LiveRange>().read_unaligned() })
    }
}
