//! From the IR to an object file, through Cranelift.
//!
//! Every function has one signature, [`abi::Code`], and passes arguments and results through its frame.

mod arithmetic;
mod backend;
mod buffers;
mod builder;
mod calls;
mod clock;
mod control;
mod debug;
mod driver;
mod emitter;
mod objects;
mod permits;
mod suspension;
mod symbols;
mod values;
mod waits;

use std::mem::offset_of;

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_entity::SecondaryMap;
use cranelift_module::{DataDescription, DataId, Linkage, Module as _, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use stopwatch_frontend::Program;
use stopwatch_frontend::ir::{FuncId, Module};
use stopwatch_rtlib::abi;

use self::backend::{Backend, Effort};
use self::debug::Source;
use self::emitter::Subject;
use self::symbols::Symbols;
use crate::layout::Layout;
use crate::{Error, Options, Timing, Variant};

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
    variants: &[Variant],
    program: &Program,
    options: Options,
    listing: Option<Listing>,
    destination: &Destination,
) -> Result<(Vec<u8>, String), Error> {
    // Debuggers and profilers walk the frame pointers. Cranelift's unwind tables would need text relocations.
    let isas =
        [target(Effort::Quick, options, destination.triple)?, target(Effort::Full, options, destination.triple)?];
    let object = ObjectModule::new(ObjectBuilder::new(isas[0].clone(), "program", default_libcall_names())?);
    let mut backend = Backend::new(Symbols::new(object, program), isas, listing, options.debug_info);
    let mut described = Vec::new();
    for variant in variants {
        described.push((variant.timing, define_variant(&mut backend, &variant.module, options)?));
    }
    define_start(&mut backend, &described, options)?;
    backend.finish(program.sources(), &destination.folder)
}

/// The architecture that the compiler runs on, with no feature that another such machine may lack.
fn target(effort: Effort, options: Options, triple: Option<&str>) -> Result<OwnedTargetIsa, Error> {
    let mut flags = settings::builder();
    let reorder = effort == Effort::Full && !options.debug_info;
    for (name, value) in [
        ("opt_level", if reorder { "speed" } else { "none" }),
        ("regalloc_algorithm", if effort == Effort::Full { "backtracking" } else { "single_pass" }),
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

/// Defines a variant's functions, and gives its [`abi::Variant`].
fn define_variant(backend: &mut Backend<'_>, module: &Module, options: Options) -> Result<DataId, Error> {
    let layout = Layout::of(module)?;
    backend.symbols.declare(module, &layout)?;
    layout.order.iter().try_for_each(|&id| define_function(backend, module, &layout, id, options))?;
    backend.compile_pending()?;
    let mut stack_bytes = SecondaryMap::<FuncId, u64>::new();
    for &id in &layout.order {
        let (whole, fragments) = (backend.symbols.function(id), backend.symbols.fragments(id));
        let driver = if fragments.contains(&whole) { 0 } else { backend.stack_bytes(whole) };
        let own = driver + fragments.iter().map(|&fragment| backend.stack_bytes(fragment)).fold(0, u64::max);
        stack_bytes[id] = own + module.functions[id].callees().map(|callee| stack_bytes[callee]).fold(0, u64::max);
    }

    let whole = layout.frame(module.entry).whole;
    let mut bytes = vec![0; size_of::<abi::Variant>()];
    for (offset, value) in [
        (offset_of!(abi::Variant, globals), module.globals.len() as u64),
        (offset_of!(abi::Variant, frame_bytes), whole.bytes),
        (offset_of!(abi::Variant, stack_bytes), stack_bytes[module.entry]),
        (offset_of!(abi::Variant, slots), whole.slots),
    ] {
        bytes[offset..offset + size_of::<u64>()].copy_from_slice(&value.to_ne_bytes());
    }
    let mut data = DataDescription::new();
    data.define(bytes.into());
    let entry = backend.symbols.object.declare_func_in_data(backend.symbols.function(module.entry), &mut data);
    data.write_function_addr(offset_of!(abi::Variant, entry) as u32, entry);
    backend.symbols.define_data(&mut data)
}

fn define_function(
    backend: &mut Backend<'_>,
    module: &Module,
    layout: &Layout,
    id: FuncId,
    options: Options,
) -> Result<(), Error> {
    let (function, frame) = (&module.functions[id], layout.frame(id));
    let fragments = backend.symbols.fragments(id).to_vec();
    let stack_map = backend.symbols.stack_map(&frame.stack_map.ranges);
    let rematerialised = values::rematerialised(function);
    for (fragment, &symbol) in (0..).zip(&fragments) {
        let is_worth_it = options.debug_info || layout.is_hot(module, id, fragment as usize);
        let effort = if options.optimise && is_worth_it { Effort::Full } else { Effort::Quick };
        backend.define(symbol, effort, |builder, symbols| {
            let (rematerialised, for_debugger) = (&rematerialised, options.debug_info);
            let subject =
                Subject { module, layout, id, function, frame, fragment, stack_map, rematerialised, for_debugger };
            let origins = emitter::emit(builder, symbols, subject)?;
            Ok(Some(Source { name: function.name.clone(), span: function.span, origins }))
        })?;
    }
    if fragments.len() > 1 {
        let effort = if options.optimise { Effort::Full } else { Effort::Quick };
        backend.define(backend.symbols.function(id), effort, |builder, symbols| {
            driver::over_fragments(builder, symbols, &fragments);
            Ok(None)
        })?;
    }
    Ok(())
}

/// Defines the program's image, and the C `main` that hands it to the runtime.
fn define_start(backend: &mut Backend<'_>, variants: &[(Timing, DataId)], options: Options) -> Result<(), Error> {
    let mut bytes = vec![0; size_of::<abi::Image>()];
    bytes[offset_of!(abi::Image, real_clock)] = options.real_clock.into();
    bytes[offset_of!(abi::Image, for_debugger)] = options.debug_info.into();
    let mut data = DataDescription::new();
    data.define(bytes.into());
    let field =
        |timing| if timing == Timing::Timed { offset_of!(abi::Image, timed) } else { offset_of!(abi::Image, untimed) };
    let texts = (offset_of!(abi::Image, texts), backend.symbols.define_texts()?);
    for (offset, target) in variants.iter().map(|&(timing, variant)| (field(timing), variant)).chain([texts]) {
        let target = backend.symbols.object.declare_data_in_data(target, &mut data);
        data.write_data_addr(offset as u32, target, 0);
    }
    let image = backend.symbols.define_data(&mut data)?;
    let signature = driver::main_signature(&backend.symbols);
    let main = backend.symbols.object.declare_function("main", Linkage::Export, &signature)?;
    backend.define(main, Effort::Quick, |builder, symbols| driver::main(builder, symbols, image).map(|()| None))
}
