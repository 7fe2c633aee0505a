//! A native stack for each task, in executables that are built for a debugger.
//!
//! A debugger steps over a call, but loses a function that returns to the scheduler. So such code calls [`hold`]
//! wherever it would return to wait. That switches to the scheduler's stack, and returns when the task goes on.
//!
//! The resume point is still filled in, and alone says where the task goes on. If that is in an outer function, as
//! after a cancellation, the inner ones return as they would in any executable. So does a task without a stack.
//!
//! To the scheduler a switch is a call, for whose length it lends the runtime to the task. The loan ends when the task
//! switches back. So a task's stack holds no reference to the runtime across a switch, and a pointer that it held must
//! go through [`borrow_again`].

use alloc::vec::Vec;
use core::ptr;

use super::Runtime;
use super::region::Region;
use crate::abi::{NOT_HELD, Resume, Status};

/// Later slots share the process's stack, which bounds the memory that a crowd of tasks takes.
const MAX_STACKS: usize = 1024;
/// For the runtime's own calls and for signal handlers.
const MARGIN: usize = 128 * 1024;

pub(super) struct TaskStacks {
    /// By slot. Each is made when its task first runs.
    stacks: Vec<Option<Stack>>,
    /// The slot of the stack that is in use. The task that ends a `parallel` changes its slot, but not its stack.
    running: Option<usize>,
    scheduler_top: usize,
    /// What the task tells the scheduler as it leaves its stack.
    status: Status,
    frame: *mut Resume,
    /// Whether functions are returning on the way to the resume point.
    unwinding: bool,
}

struct Stack {
    memory: Region,
    /// Where [`switch`] left it, or nothing if it holds no call.
    top: Option<usize>,
}

impl TaskStacks {
    pub(super) fn new() -> Self {
        let (status, frame) = (Status::Parked, ptr::null_mut());
        Self { stacks: Vec::new(), running: None, scheduler_top: 0, status, frame, unwinding: false }
    }

    /// Forgets the calls of a slot's last task, since a new one starts there.
    pub(super) fn reset(&mut self, slot: usize) {
        if let Some(Some(stack)) = self.stacks.get_mut(slot) {
            stack.top = None;
        }
    }

    /// What to switch to for a slot, unless it can have no stack.
    fn top_of(&mut self, slot: usize, bytes: usize) -> Option<usize> {
        if slot >= MAX_STACKS {
            return None;
        }
        self.stacks.resize_with(self.stacks.len().max(slot + 1), || None);
        if self.stacks[slot].is_none() {
            let memory = Region::zeroed((bytes + MARGIN).next_multiple_of(16))?;
            self.stacks[slot] = Some(Stack { memory, top: None });
        }
        let Stack { memory, top } = self.stacks[slot].as_ref()?;
        Some(top.unwrap_or_else(|| {
            let top = memory.start().wrapping_add(memory.len() - 16).cast::<usize>();
            // SAFETY: the word is aligned and inside the stack, which holds no call.
            unsafe { top.write(bottom as *const () as usize) };
            top.expose_provenance()
        }))
    }
}

impl Runtime {
    /// Like [`Runtime::enter`], but on the task's own stack.
    pub(super) fn enter_on_own_stack(&mut self) -> (Status, *mut Resume) {
        let slot = self.state.slot;
        let Some(top) = self.stacks.top_of(slot, self.variant.stack_bytes) else { return self.enter() };
        self.stacks.running = Some(slot);
        let runtime = ptr::from_mut(self);
        runtime.expose_provenance();
        // SAFETY: the top is fresh or as `switch` left it, and the task reaches the runtime only through this loan.
        unsafe { switch(&raw mut (*runtime).stacks.scheduler_top, top, runtime) };
        (self.stacks.status, self.stacks.frame)
    }
}

/// The pointer of the present loan, for one that may be from before a switch.
pub(super) fn borrow_again(runtime: *mut Runtime) -> *mut Runtime {
    ptr::with_exposed_provenance_mut(runtime.addr())
}

/// Waits until the running task goes on, and gives its entry if that is in the function of `frame`.
///
/// # Safety
///
/// Only compiled code and routines may call it, in place of returning `status`. The scheduler uses the runtime
/// meanwhile, so no reference to that may be alive. Afterwards the pointer needs [`borrow_again`].
pub(super) unsafe fn hold(runtime: *mut Runtime, frame: *mut Resume, status: Status) -> u64 {
    // SAFETY: the runtime is valid, and no reference to it lasts across the switch.
    unsafe {
        if (*runtime).stacks.running.is_none() {
            return NOT_HELD;
        }
        if !(*runtime).stacks.unwinding {
            leave_stack(runtime, frame, status);
        }
        let runtime = &mut *borrow_again(runtime);
        let resume = *runtime.resume(runtime.state.slot);
        runtime.stacks.unwinding = resume.frame != frame;
        if runtime.stacks.unwinding { NOT_HELD } else { resume.entry.into() }
    }
}

/// The first function on each stack. Its parameters are those of [`switch`].
unsafe extern "C" fn bottom(_: *mut usize, _: usize, runtime: *mut Runtime) -> ! {
    loop {
        // SAFETY: the scheduler has just chosen this task, and compiled code left its point to be resumed from.
        // `Runtime::enter` will not do, since its `&mut self` would last across every switch that the code makes.
        unsafe {
            let lent = borrow_again(runtime);
            (*lent).stacks.unwinding = false;
            let slot = (*lent).state.slot;
            let Resume { code, frame, entry, .. } = *(*lent).resume(slot);
            let status = code.expect("a task that is chosen has a resume point")(lent.cast(), frame, entry);
            let lent = borrow_again(runtime);
            if !(*lent).stacks.unwinding {
                leave_stack(lent, frame, status);
            }
        }
    }
}

/// # Safety
///
/// As for [`hold`].
unsafe fn leave_stack(runtime: *mut Runtime, frame: *mut Resume, status: Status) {
    // SAFETY: the reference is not used after the switch, which stores the top before any other code runs.
    unsafe {
        let stacks = &mut (*runtime).stacks;
        (stacks.status, stacks.frame) = (status, frame);
        let stack = stacks.running.take().and_then(|slot| stacks.stacks[slot].as_mut());
        let top = stack.expect("this is a task's stack").top.insert(0);
        switch(top, stacks.scheduler_top, runtime);
    }
}

/// Stores the top of this stack in `from`, and goes on at the address that `to` points to, on that stack.
///
/// # Safety
///
/// `to` must be a top that this function stored and nothing has used since, or a fresh one that leads to [`bottom`].
unsafe fn switch(from: *mut usize, to: usize, runtime: *mut Runtime) {
    // SAFETY: every register is either saved on the stack or declared as changed.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        core::arch::asm!(
            "push rbx", "push rbp", "lea rax, [rip + 2f]", "push rax", "mov [rdi], rsp",
            "mov rsp, rsi", "pop rax", "jmp rax",
            "2:", "pop rbp", "pop rbx",
            in("rdi") from, in("rsi") to, in("rdx") runtime,
            out("r12") _, out("r13") _, out("r14") _, out("r15") _, clobber_abi("C"),
        );
        #[cfg(target_arch = "aarch64")]
        core::arch::asm!(
            "stp x19, x29, [sp, #-16]!", "adr x16, 2f", "str x16, [sp, #-16]!", "mov x16, sp", "str x16, [x0]",
            "mov sp, x1", "ldr x16, [sp], #16", "br x16",
            "2:", "ldp x19, x29, [sp], #16",
            in("x0") from, in("x1") to, in("x2") runtime,
            out("x20") _, out("x21") _, out("x22") _, out("x23") _, out("x24") _, out("x25") _, out("x26") _,
            out("x27") _, out("x28") _, clobber_abi("C"),
        );
    }
}
