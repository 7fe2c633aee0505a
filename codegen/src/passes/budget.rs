//! Bounds on the code that the passes may make in a whole program, which keep large programs quick to build.
//!
//! Running out changes only speed: a uniform loop that gets no closed form is still skipped.

/// An amount of code, as [`Function::size`](stopwatch_frontend::ir::Function::size) counts it.
#[derive(Default)]
pub(crate) struct Budget(usize);

impl Budget {
    /// Small programs never come near this.
    const BASE: usize = 30_000;

    /// For inlining: as much again as the program had.
    pub(crate) fn for_inlining(program_size: usize) -> Self {
        Self(Self::BASE + program_size)
    }

    /// For pure functions, whose code goes through the passes several times.
    pub(crate) fn for_pure_functions(program_size: usize) -> Self {
        Self(Self::BASE + program_size / 16)
    }

    /// For the pure versions of functions that run once and only have uniform loops, which gain little.
    pub(crate) fn for_cold_functions() -> Self {
        Self(Self::BASE / 4)
    }

    /// Whether preparing more work would most likely be in vain.
    pub(crate) fn is_low(&self) -> bool {
        self.0 < Self::BASE / 100
    }

    /// Returns whether there was that much left.
    pub(crate) fn spend(&mut self, size: usize) -> bool {
        let Some(left) = self.0.checked_sub(size) else { return false };
        self.0 = left;
        true
    }
}
