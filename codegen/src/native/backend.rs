//! Hands native functions to Cranelift, several at a time, and gathers the results in the object file.

use std::fmt::Write;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::{CompiledCode, Context, ir as clif};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{FuncId as Symbol, Module as _, ModuleReloc};
use rustc_hash::FxHashMap;
use stopwatch_frontend::source::Sources;

use super::Listing;
use super::debug::{DebugInfo, Source};
use super::symbols::Symbols;
use crate::{Error, parallel};

/// A return address, a frame pointer and the registers that a callee saves.
const CALL_OVERHEAD_BYTES: u64 = 192;
/// How many of Cranelift's instructions may wait to be compiled.
const BATCH_SIZE: usize = 50_000;

/// How hard Cranelift works on a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// No optimisation, and registers are allocated in one pass. It takes under half the time.
    Quick,
    Full,
}

/// A function that is built, and perhaps compiled.
struct Job {
    symbol: Symbol,
    effort: Effort,
    function: clif::Function,
    source: Option<Source>,
    code: Option<Result<CompiledCode, String>>,
}

pub(super) struct Backend<'a> {
    pub(super) symbols: Symbols<'a>,
    /// For each effort.
    isas: [OwnedTargetIsa; 2],
    scratch: FunctionBuilderContext,
    pending: Vec<Job>,
    pending_size: usize,
    stack_bytes: FxHashMap<Symbol, u64>,
    debug: Option<DebugInfo>,
    listing: Option<Listing>,
    text: String,
}

impl<'a> Backend<'a> {
    pub(super) fn new(
        symbols: Symbols<'a>,
        isas: [OwnedTargetIsa; 2],
        listing: Option<Listing>,
        debug_info: bool,
    ) -> Self {
        let (scratch, pending, pending_size, stack_bytes, text) = Default::default();
        Self {
            symbols,
            isas,
            scratch,
            pending,
            pending_size,
            stack_bytes,
            debug: debug_info.then(DebugInfo::default),
            listing,
            text,
        }
    }

    /// The one way in which a native function is made.
    pub(super) fn define(
        &mut self,
        symbol: Symbol,
        effort: Effort,
        build: impl FnOnce(&mut FunctionBuilder<'_>, &mut Symbols<'a>) -> Result<Option<Source>, Error>,
    ) -> Result<(), Error> {
        let mut function = clif::Function::new();
        function.signature = self.symbols.object.declarations().get_function_decl(symbol).signature.clone();
        let mut builder = FunctionBuilder::new(&mut function, &mut self.scratch);
        let source = build(&mut builder, &mut self.symbols)?;
        builder.seal_all_blocks();
        builder.finalize(self.symbols.object.target_config());
        if self.listing == Some(Listing::Clif) {
            let _ = writeln!(self.text, "; {} is u0:{}\n{}", self.name(symbol), symbol.as_u32(), function.display());
        }
        self.pending_size += function.dfg.num_insts();
        self.pending.push(Job { symbol, effort, function, source, code: None });
        if self.pending_size > BATCH_SIZE { self.compile_pending() } else { Ok(()) }
    }

    /// The object file gets the functions in the order of their definition, so it is the same on every build.
    pub(super) fn compile_pending(&mut self) -> Result<(), Error> {
        let (isas, wants_assembly) = (&self.isas, self.listing == Some(Listing::Assembly));
        let mut largest_first: Vec<_> = self.pending.iter_mut().collect();
        largest_first.sort_by_key(|job| std::cmp::Reverse(job.function.dfg.num_insts()));
        parallel::for_each(&mut largest_first, |job| {
            let mut context = Context::for_function(std::mem::replace(&mut job.function, clif::Function::new()));
            context.set_disasm(wants_assembly);
            let outcome = context
                .compile(&*isas[job.effort as usize], &mut ControlPlane::default())
                .map(drop)
                .map_err(|error| format!("{error:?}"));
            job.code = outcome.map(|()| context.take_compiled_code()).transpose();
            job.function = context.func;
        });
        self.pending_size = 0;
        std::mem::take(&mut self.pending).into_iter().try_for_each(|job| self.add_to_object(job))
    }

    fn add_to_object(&mut self, Job { symbol, function, source, code, .. }: Job) -> Result<(), Error> {
        let name = self.name(symbol);
        let failure = |cause: &str| Error::internal(format!("in {name}: {cause}"));
        let code = code.ok_or_else(|| failure("there is no code"))?.map_err(|cause| failure(&cause))?;
        let relocations: Vec<_> =
            code.buffer.relocs().iter().map(|at| ModuleReloc::from_mach_reloc(at, &function, symbol)).collect();
        self.symbols.object.define_function_bytes(
            symbol,
            code.buffer.alignment.into(),
            code.code_buffer(),
            &relocations,
        )?;
        let frame = code.buffer.frame_layout().ok_or_else(|| failure("there is no frame"))?;
        self.stack_bytes.insert(symbol, u64::from(frame.frame_to_fp_offset) + CALL_OVERHEAD_BYTES);
        if let Some(assembly) = &code.vcode {
            let _ = writeln!(self.text, "{name}:\n{assembly}");
        }
        if let (Some(debug), Some(source)) = (&mut self.debug, source) {
            debug.add(symbol, &source, &code);
        }
        Ok(())
    }

    fn name(&self, symbol: Symbol) -> String {
        self.symbols.object.declarations().get_function_decl(symbol).linkage_name(symbol).into_owned()
    }

    /// The most stack that a compiled function uses itself.
    pub(super) fn stack_bytes(&self, symbol: Symbol) -> u64 {
        self.stack_bytes[&symbol]
    }

    /// Gives the object file and the listing.
    pub(super) fn finish(mut self, sources: &Sources, folder: &[u8]) -> Result<(Vec<u8>, String), Error> {
        self.compile_pending()?;
        let mut product = self.symbols.object.finish();
        if let Some(debug) = self.debug {
            debug.write(&mut product, sources, folder)?;
        }
        Ok((product.emit().map_err(Error::internal)?, self.text))
    }
}
