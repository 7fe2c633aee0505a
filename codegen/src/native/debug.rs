//! DWARF for debuggers: which line each instruction came from, and which function it is in.

use cranelift_codegen::CompiledCode;
use cranelift_module::FuncId as Symbol;
use cranelift_object::ObjectProduct;
use cranelift_object::object::write::{Relocation, StandardSegment};
use cranelift_object::object::{BinaryFormat, RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use gimli::write::{
    Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString, Range, RangeList, RelocateWriter,
    RelocationTarget, Sections,
};
use gimli::{Encoding, Format, LineEncoding, RunTimeEndian};
use rustc_hash::FxHashMap;
use stopwatch_frontend::source::{Sources, Span};

use crate::Error;

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

/// Where some code came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Origin {
    pub(super) span: Span,
    /// Debuggers stop only at these, so each statement is one step.
    pub(super) starts_statement: bool,
}

/// Where a native function came from.
pub(super) struct Source {
    pub(super) name: String,
    pub(super) span: Span,
    /// What its source locations index.
    pub(super) origins: Vec<Origin>,
}

#[derive(Default)]
pub(super) struct DebugInfo {
    functions: Vec<Compiled>,
}

struct Compiled {
    symbol: Symbol,
    name: String,
    bytes: u64,
    /// Offsets in the code and where they came from, the function's own start first.
    rows: Vec<(u64, Origin)>,
}

impl DebugInfo {
    pub(super) fn add(&mut self, symbol: Symbol, source: &Source, code: &CompiledCode) {
        let Source { name, span, origins } = source;
        // Code that the statements share must not seem part of the one that happens to come before it.
        let shared = Origin { span: *span, starts_statement: false };
        let mut rows = vec![(0, Origin { starts_statement: true, ..shared })];
        let mut covered = 0;
        for range in code.buffer.get_srclocs_sorted() {
            let Some(&origin) = origins.get(range.loc.bits() as usize) else { continue };
            if covered > 0 && range.start > covered {
                rows.push((covered.into(), shared));
            }
            rows.push((range.start.into(), origin));
            covered = range.end;
        }
        if covered > 0 && covered < code.buffer.total_size() {
            rows.push((covered.into(), shared));
        }
        rows.dedup_by_key(|(_, origin)| *origin);
        self.functions.push(Compiled { symbol, name: name.clone(), bytes: code.buffer.total_size().into(), rows });
    }

    pub(super) fn write(&self, product: &mut ObjectProduct, sources: &Sources, folder: &[u8]) -> Result<(), Error> {
        let mut sections =
            Sections::new(Section { bytes: EndianVec::new(RunTimeEndian::default()), relocations: Vec::new() });
        self.describe(sources, folder).write(&mut sections).map_err(Error::internal)?;
        let is_mach_o = product.object.format() == BinaryFormat::MachO;
        let mut placed = FxHashMap::default();
        sections.for_each(|id, section| {
            let object = &mut product.object;
            let segment = object.segment_name(StandardSegment::Debug).to_vec();
            if !section.bytes.slice().is_empty() {
                let name = if is_mach_o { id.name().replacen('.', "__", 1) } else { id.name().to_owned() };
                let place = object.add_section(segment, name.into(), SectionKind::Debug);
                object.set_section_data(place, section.bytes.slice().to_vec(), 1);
                placed.insert(id, place);
            }
            Ok::<_, Error>(())
        })?;
        sections.for_each(|id, section| {
            section.relocations.iter().try_for_each(|relocation| {
                let (symbol, start) = match relocation.target {
                    // Apple's tools expect what an assembler writes: plain offsets, and addresses within a section.
                    RelocationTarget::Section(_) if is_mach_o => {
                        let bytes = product.object.section_mut(placed[&id]).data_mut();
                        let size = usize::from(relocation.size);
                        bytes[relocation.offset..][..size].copy_from_slice(&relocation.addend.to_le_bytes()[..size]);
                        return Ok(());
                    }
                    RelocationTarget::Section(target) => (product.object.section_symbol(placed[&target]), 0),
                    RelocationTarget::Symbol(index) => {
                        let symbol = product.function_symbol(self.functions[index].symbol);
                        is_mach_o
                            .then(|| product.object.symbol_section_and_offset(symbol))
                            .flatten()
                            .unwrap_or((symbol, 0))
                    }
                };
                let addend = relocation.addend + start as i64;
                let (kind, encoding) = (RelocationKind::Absolute, RelocationEncoding::Generic);
                let flags = RelocationFlags::Generic { kind, encoding, size: relocation.size * 8 };
                let relocation = Relocation { offset: relocation.offset as u64, symbol, addend, flags };
                product.object.add_relocation(placed[&id], relocation).map_err(Error::internal)
            })
        })
    }

    /// Files keep the names that the user gave, and a debugger finds them from `folder`, or else from its own.
    fn describe(&self, sources: &Sources, folder: &[u8]) -> DwarfUnit {
        let file_name = |span: Span| sources.name(span.file).replace('\0', "").into_bytes();
        let unit_name = self.functions.last().map(|top_level| file_name(top_level.rows[0].1.span)).unwrap_or_default();
        let string = |bytes: Vec<u8>| LineString::String(if bytes.is_empty() { b".".into() } else { bytes });
        let folder: Vec<u8> = folder.iter().copied().filter(|&byte| byte != 0).collect();
        let mut lines = LineProgram::new(
            ENCODING,
            LineEncoding::default(),
            string(folder.clone()),
            None,
            string(unit_name.clone()),
            None,
        );
        let mut dwarf = DwarfUnit::new(ENCODING);
        let root = dwarf.unit.root();
        let mut ranges = Vec::new();
        for (index, function) in self.functions.iter().enumerate() {
            let begin = Address::Symbol { symbol: index, addend: 0 };
            ranges.push(Range::StartLength { begin, length: function.bytes });
            lines.begin_sequence(Some(begin));
            for &(offset, Origin { span, starts_statement }) in &function.rows {
                let (file, location) =
                    (lines.add_file(string(file_name(span)), lines.default_directory(), None), sources.location(span));
                let row = lines.row();
                (row.address_offset, row.file, row.line, row.column) =
                    (offset, file, location.line as u64, location.column as u64);
                row.is_statement = starts_statement;
                lines.generate_row();
            }
            lines.end_sequence(function.bytes);

            let entry = dwarf.unit.add(root, gimli::DW_TAG_subprogram);
            let entry = dwarf.unit.get_mut(entry);
            entry.set(gimli::DW_AT_name, AttributeValue::String(function.name.clone().into_bytes()));
            entry.set(gimli::DW_AT_external, AttributeValue::Flag(true));
            entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(begin));
            entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(function.bytes));
        }
        dwarf.unit.line_program = lines;
        let ranges = dwarf.unit.ranges.add(RangeList(ranges));
        let root = dwarf.unit.get_mut(root);
        root.set(
            gimli::DW_AT_producer,
            AttributeValue::String(concat!("stopwatch ", env!("CARGO_PKG_VERSION")).into()),
        );
        // DWARF has no code for Stopwatch, and with C's, debuggers take names as they are.
        root.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99));
        root.set(gimli::DW_AT_name, AttributeValue::String(unit_name));
        if !folder.is_empty() {
            root.set(gimli::DW_AT_comp_dir, AttributeValue::String(folder));
        }
        root.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
        root.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
        dwarf
    }
}

#[derive(Clone)]
struct Section {
    bytes: EndianVec<RunTimeEndian>,
    relocations: Vec<gimli::write::Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<RunTimeEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: gimli::write::Relocation) {
        self.relocations.push(relocation);
    }
}
