//! From the IR to an object file, through Cranelift.
//!
//! Every function has one signature, [`abi::Code`], and passes arguments and results through its frame.

mod arithmetic;
mod calls;
mod control;
mod debug;
mod driver;
mod emitter;
mod fuel;
mod objects;
mod symbols;
mod waits;
mod words;

use std::fmt::Write;
use std::mem::offset_of;

use cranelift_codegen::Context;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_entity::SecondaryMap;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataDescription, Linkage, Module as _, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use stopwatch_frontend::ir::{FuncId, Module};
use stopwatch_frontend::source::Sources;
use stopwatch_rtlib::abi;

pub(crate) use self::calls::in_runtime;
use self::debug::DebugInfo;
use self::emitter::Subject;
use self::symbols::Symbols;
use crate::layout::Layout;
use crate::{Error, Options};

/// A return address, a frame pointer and the registers that a callee saves.
const CALL_OVERHEAD_BYTES: u64 = 192;

/// A text form of the native code, to be made on the way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Listing {
    Clif,
    Assembly,
}

/// Where the object file will be used.
#[derive(Default)]
pub(crate) struct Destination {
    /// The system, unless it is the compiler's own.
    pub(crate) triple: Option<&'static str>,
    /// What the names of the sources are relative to.
    pub(crate) folder: Vec<u8>,
}

/// Gives the object file and the listing.
pub(crate) fn generate(
    module: &Module,
    sources: &Sources,
    options: Options,
    listing: Option<Listing>,
    destination: &Destination,
) -> Result<(Vec<u8>, String), Error> {
    // Debuggers and profilers walk the frame pointers. Cranelift's unwind tables would need text relocations.
    let builder = ObjectBuilder::new(target(options, destination.triple)?, "program", default_libcall_names())?;
    let layout = Layout::of(module);
    let mut generator = Generator {
        symbols: Symbols::declare(ObjectModule::new(builder), module, &layout, sources)?,
        context: Context::new(),
        scratch: FunctionBuilderContext::new(),
        debug: options.debug_info.then(DebugInfo::default),
        listing,
        text: String::new(),
    };
    let mut stack_bytes = SecondaryMap::<FuncId, u64>::new();
    for &id in &layout.order {
        let deepest_callee = module.functions[id].callees().map(|callee| stack_bytes[callee]).fold(0, u64::max);
        stack_bytes[id] = generator.function(module, &layout, id, options)? + deepest_callee;
    }
    let deepest = layout.order.iter().map(|&id| stack_bytes[id]).fold(0, u64::max);
    generator.start_up(module, &layout, deepest, options)?;

    let mut product = generator.symbols.object.finish();
    if let Some(debug) = generator.debug {
        debug.write(&mut product, sources, &destination.folder)?;
    }
    Ok((product.emit().map_err(Error::internal)?, generator.text))
}

/// The architecture that the compiler runs on, with no feature that another such machine may lack.
fn target(options: Options, triple: Option<&str>) -> Result<OwnedTargetIsa, Error> {
    let mut flags = settings::builder();
    let reorder = options.optimise && !options.debug_info;
    for (name, value) in [
        ("opt_level", if reorder { "speed" } else { "none" }),
        ("regalloc_algorithm", if options.optimise { "backtracking" } else { "single_pass" }),
        ("is_pic", "true"),
        ("preserve_frame_pointers", "true"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
    ] {
        flags.set(name, value).map_err(Error::internal)?;
    }
    let isa = match triple {
        Some(triple) => isa::lookup_by_name(triple).map_err(Error::internal)?,
        None => cranelift_native::builder_with_options(false).map_err(Error::internal)?,
    };
    isa.finish(settings::Flags::new(flags)).map_err(Error::internal)
}

struct Generator<'a> {
    symbols: Symbols<'a>,
    context: Context,
    scratch: FunctionBuilderContext,
    debug: Option<DebugInfo>,
    listing: Option<Listing>,
    text: String,
}

impl<'a> Generator<'a> {
    /// Defines a function's native code, and gives the most stack that it uses itself.
    fn function(&mut self, module: &Module, layout: &Layout, id: FuncId, options: Options) -> Result<u64, Error> {
        let function = &module.functions[id];
        let pieces = self.symbols.pieces(id).to_vec();
        let mut stack_bytes = 0;
        let mut after_calls = words::AfterCalls::default();
        // A word form needs to know where the general form goes on after each call.
        let mut in_order: Vec<_> = (0..).zip(&pieces).collect();
        in_order.sort_by_key(|&(piece, _)| layout.frame(id).stretches.pieces[piece as usize].region);
        for (piece, &symbol) in in_order {
            let (bytes, origins) = self.define(symbol, |builder, symbols| {
                emitter::emit(builder, symbols, Subject { module, layout, id, piece, options }, &mut after_calls)
            })?;
            stack_bytes = stack_bytes.max(bytes);
            if let (Some(debug), Some(code)) = (&mut self.debug, self.context.compiled_code()) {
                debug.add(symbol, function, code, &origins);
            }
        }
        if pieces.len() > 1 {
            let symbol = self.symbols.function(id);
            stack_bytes += self
                .define(symbol, |builder, symbols| {
                    driver::over_pieces(builder, symbols, &pieces);
                    Ok(())
                })?
                .0;
        }
        Ok(stack_bytes)
    }

    /// Defines the program's image, and the C `main` that hands it to the runtime.
    fn start_up(&mut self, module: &Module, layout: &Layout, stack_bytes: u64, options: Options) -> Result<(), Error> {
        let whole = layout.frame(module.entry).whole;
        let mut bytes = vec![0; size_of::<abi::Image>()];
        for (offset, value) in [
            (offset_of!(abi::Image, globals), module.globals.len() as u64),
            (offset_of!(abi::Image, frame_bytes), whole.bytes),
            (offset_of!(abi::Image, stack_bytes), stack_bytes),
            (offset_of!(abi::Image, slots), whole.slots),
        ] {
            bytes[offset..offset + size_of::<u64>()].copy_from_slice(&value.to_ne_bytes());
        }
        bytes[offset_of!(abi::Image, real_clock)] = options.real_clock.into();
        bytes[offset_of!(abi::Image, for_debugger)] = options.debug_info.into();
        let (texts, entry) = (self.symbols.define_texts()?, self.symbols.function(module.entry));
        let mut data = DataDescription::new();
        data.define(bytes.into());
        let texts = self.symbols.object.declare_data_in_data(texts, &mut data);
        data.write_data_addr(offset_of!(abi::Image, texts) as u32, texts, 0);
        let entry = self.symbols.object.declare_func_in_data(entry, &mut data);
        data.write_function_addr(offset_of!(abi::Image, entry) as u32, entry);
        let image = self.symbols.define_data(&mut data)?;

        let signature = driver::main_signature(&self.symbols);
        let main = self.symbols.object.declare_function("main", Linkage::Export, &signature)?;
        self.define(main, |builder, symbols| driver::main(builder, symbols, image)).map(drop)
    }

    /// The one way in which a native function is made. Gives its use of the stack, and what `build` gives.
    fn define<T>(
        &mut self,
        symbol: cranelift_module::FuncId,
        build: impl FnOnce(&mut FunctionBuilder<'_>, &mut Symbols<'a>) -> Result<T, Error>,
    ) -> Result<(u64, T), Error> {
        self.context.clear();
        let declaration = self.symbols.object.declarations().get_function_decl(symbol);
        let name = declaration.linkage_name(symbol).into_owned();
        self.context.func.signature = declaration.signature.clone();
        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.scratch);
        let built = build(&mut builder, &mut self.symbols)?;
        builder.seal_all_blocks();
        builder.finalize(self.symbols.object.target_config());

        if self.listing == Some(Listing::Clif) {
            let _ = writeln!(self.text, "; {name} is u0:{}\n{}", symbol.as_u32(), self.context.func.display());
        }
        self.context.set_disasm(self.listing == Some(Listing::Assembly));
        let defined = self.symbols.object.define_function(symbol, &mut self.context);
        defined.map_err(|error| Error::internal(format!("in {name}: {error:?}")))?;
        let code = self.context.compiled_code().ok_or_else(|| Error::internal(format!("{name} has no code")))?;
        if let Some(assembly) = &code.vcode {
            let _ = writeln!(self.text, "{name}:\n{assembly}");
        }
        let frame = code.buffer.frame_layout().ok_or_else(|| Error::internal(format!("{name} has no frame")))?;
        Ok((u64::from(frame.frame_to_fp_offset) + CALL_OVERHEAD_BYTES, built))
    }
}
