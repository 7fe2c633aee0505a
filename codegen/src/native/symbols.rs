//! The names and the constant data of the object file.

use std::mem::offset_of;

use cranelift_codegen::ir::{self as clif, AbiParam, FuncRef, InstBuilder, Signature, types};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::{DataDescription, DataId, FuncId as Symbol, Linkage, Module as _};
use cranelift_object::ObjectModule;
use rustc_hash::{FxHashMap, FxHashSet};
use stopwatch_frontend::Program;
use stopwatch_frontend::ir::{FuncId, Module};
use stopwatch_frontend::source::{Sources, Span};
use stopwatch_rtlib::abi::{self, LiveRange, Roots, Routine, Service, Spawn, Text};

use crate::Error;
use crate::layout::{Entry, Layout};

pub(super) struct Symbols<'a> {
    pub(super) object: ObjectModule,
    sources: &'a Sources,
    /// The places that are marked [`Text::ARITHMETIC`].
    arithmetic: FxHashSet<Span>,
    /// For the variant that is being generated: the symbol that calls use, and those of the fragments. With one
    /// fragment, they are the same.
    functions: FxHashMap<FuncId, (Symbol, Vec<Symbol>)>,
    texts: Vec<u8>,
    known_texts: FxHashMap<String, Text>,
    known_places: FxHashMap<Span, Text>,
    characters: Option<DataId>,
}

impl<'a> Symbols<'a> {
    pub(super) fn new(object: ObjectModule, program: &'a Program) -> Self {
        let (sources, arithmetic) = (program.sources(), program.arithmetic_calls());
        let (functions, texts, known_texts, known_places) = Default::default();
        let mut symbols =
            Self { object, sources, arithmetic, functions, texts, known_texts, known_places, characters: None };
        // The default text is the empty one.
        symbols.text("");
        symbols
    }

    /// Turns to a variant of the program.
    pub(super) fn declare(&mut self, module: &Module, layout: &Layout) -> Result<(), Error> {
        let signature = code_signature(&self.object);
        self.functions.clear();
        let mut uses = FxHashMap::<_, usize>::default();
        for &id in &layout.order {
            // The prefix keeps a program's names apart from libc's and the runtime's.
            let name = &module.functions[id].name;
            let name = match *uses.entry(name).and_modify(|count| *count += 1).or_insert(1) {
                1 => format!("sw::{name}"),
                count => format!("sw::{name}.{count}"),
            };
            let mut declare =
                |name: &str| self.object.declare_function(name, Linkage::Local, &signature).map_err(Error::from);
            let whole = declare(&name)?;
            let fragments = match layout.frame(id).fragments.blocks.len() {
                1 => vec![whole],
                count => {
                    (0..count).map(|index| declare(&format!("{name}.fragment{index}"))).collect::<Result<_, _>>()?
                }
            };
            self.functions.insert(id, (whole, fragments));
        }
        Ok(())
    }

    pub(super) fn function(&self, id: FuncId) -> Symbol {
        self.functions[&id].0
    }

    pub(super) fn fragments(&self, id: FuncId) -> &[Symbol] {
        &self.functions[&id].1
    }

    /// Lets a function call a symbol. All symbols end up in one executable, so the call is direct.
    pub(super) fn import(&mut self, builder: &mut FunctionBuilder<'_>, symbol: Symbol) -> FuncRef {
        let import = self.object.declare_func_in_func(symbol, builder.func);
        builder.func.dfg.ext_funcs[import].colocated = true;
        import
    }

    pub(super) fn service(&mut self, service: Service) -> Result<Symbol, Error> {
        let abi::Signature { symbol: name, parameters, results } = service.signature();
        let word = AbiParam::new(types::I64);
        let (params, returns) = (vec![word; parameters], vec![word; results]);
        let signature = Signature { params, returns, ..self.object.make_signature() };
        Ok(self.object.declare_function(name, Linkage::Import, &signature)?)
    }

    pub(super) fn routine(&mut self, routine: Routine) -> Result<Symbol, Error> {
        Ok(self.object.declare_function(routine.symbol(), Linkage::Import, &code_signature(&self.object))?)
    }

    pub(super) fn address(&self, builder: &mut FunctionBuilder<'_>, data: DataId) -> clif::Value {
        let global = self.object.declare_data_in_func(data, builder.func);
        builder.ins().symbol_value(types::I64, global)
    }

    pub(super) fn text(&mut self, text: &str) -> Text {
        *self.known_texts.entry(text.to_owned()).or_insert_with(|| append(&mut self.texts, text.as_bytes()))
    }

    pub(super) fn stack_map(&mut self, ranges: &[LiveRange]) -> Text {
        const _: () = assert!(offset_of!(LiveRange, bytes) == 4 && offset_of!(LiveRange, first) == 8);
        let fields = ranges.iter().flat_map(|&LiveRange { offset, bytes, first, last }| [offset, bytes, first, last]);
        if ranges.is_empty() {
            Text::default()
        } else {
            append(&mut self.texts, &fields.flat_map(u32::to_ne_bytes).collect::<Vec<_>>())
        }
    }

    /// The file, line and source text that a fault shows.
    pub(super) fn place(&mut self, span: Span) -> Text {
        let excerpt = || append(&mut self.texts, self.sources.excerpt(span).as_bytes());
        let text = *self.known_places.entry(span).or_insert_with(excerpt);
        if self.arithmetic.contains(&span) { text.as_arithmetic() } else { text }
    }

    /// The code points of the program's texts, in 32 bits each, and a 0. All variants have the same.
    pub(super) fn characters(&mut self, characters: &[char]) -> Result<DataId, Error> {
        if let Some(known) = self.characters {
            return Ok(known);
        }
        let codes = characters.iter().map(|&character| u32::from(character)).chain([0]);
        let mut data = DataDescription::new();
        data.define(codes.flat_map(u32::to_ne_bytes).collect());
        let id = self.define_data(&mut data)?;
        Ok(*self.characters.insert(id))
    }

    pub(super) fn define_texts(&mut self) -> Result<DataId, Error> {
        let mut data = DataDescription::new();
        data.define(std::mem::take(&mut self.texts).into());
        self.define_data(&mut data)
    }

    /// A table of the tasks that a fork starts: each one's entry into `function`, its slot and its roots.
    pub(super) fn define_spawns(&mut self, function: FuncId, spawns: &[(Entry, u64, Roots)]) -> Result<DataId, Error> {
        let mut data = DataDescription::new();
        let code = self.object.declare_func_in_data(self.function(function), &mut data);
        let mut bytes = vec![0; size_of::<Spawn>() * spawns.len()];
        for (start, &(entry, slot, roots)) in (0..).step_by(size_of::<Spawn>()).zip(spawns) {
            data.write_function_addr((start + offset_of!(Spawn, code)) as u32, code);
            for (offset, field) in [
                (offset_of!(Spawn, entry), entry.number()),
                (offset_of!(Spawn, slot), slot as u32),
                (offset_of!(Spawn, roots.map), roots.map.0),
                (offset_of!(Spawn, roots.position), roots.position),
            ] {
                bytes[start + offset..][..size_of::<u32>()].copy_from_slice(&field.to_ne_bytes());
            }
        }
        data.define(bytes.into());
        self.define_data(&mut data)
    }

    pub(super) fn define_data(&mut self, data: &mut DataDescription) -> Result<DataId, Error> {
        data.set_align(align_of::<u64>() as u64);
        let id = self.object.declare_anonymous_data(false, false)?;
        self.object.define_data(id, data)?;
        Ok(id)
    }
}

/// That of [`abi::Code`].
fn code_signature(object: &ObjectModule) -> Signature {
    let params = [types::I64, types::I64, types::I32].map(AbiParam::new).into();
    Signature { params, returns: vec![AbiParam::new(types::I32)], ..object.make_signature() }
}

fn append(texts: &mut Vec<u8>, text: &[u8]) -> Text {
    let offset = Text(texts.len() as u32);
    texts.extend((text.len() as u32).to_ne_bytes());
    texts.extend(text);
    offset
}
