//! A native stack that is large enough, whatever the process was given.

use super::region::Region;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("the runtime cannot switch stacks on this architecture");

/// Any process has this much stack to spare, even under `ulimit -s 64`.
const ALWAYS_AVAILABLE: usize = 16 * 1024;
/// For the runtime's own calls and for signal handlers.
const MARGIN: usize = 256 * 1024;

/// Runs `work` with room for `bytes` of frames, unless there is no memory for that.
pub(super) fn with_room(bytes: usize, mut work: &mut dyn FnMut()) {
    extern "C" fn enter(work: &mut &mut dyn FnMut()) {
        work();
    }

    if bytes <= ALWAYS_AVAILABLE {
        work();
        return;
    }
    let Some(stack) = Region::zeroed((bytes + MARGIN).next_multiple_of(16)) else { return };
    let top = stack.start().wrapping_add(stack.len());
    // SAFETY: the new stack is aligned and outlives the call, and a register that the callee saves keeps the old one.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        core::arch::asm!(
            "mov r12, rsp", "mov rsp, {top}", "call {enter}", "mov rsp, r12",
            top = in(reg) top, enter = sym enter, in("rdi") &raw mut work, out("r12") _, clobber_abi("C"),
        );
        #[cfg(target_arch = "aarch64")]
        core::arch::asm!(
            "mov x20, sp", "mov sp, {top}", "bl {enter}", "mov sp, x20",
            top = in(reg) top, enter = sym enter, in("x0") &raw mut work, out("x20") _, clobber_abi("C"),
        );
    }
}
