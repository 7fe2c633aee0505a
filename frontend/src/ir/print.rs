//! The text form of the IR, which `docs/ir.md` describes.

use std::fmt::{self, Display, Formatter};

use super::{Edge, Exit, ExitKind, Function, FunctionKind, Graph, Inst, Module, Op, Placement, Site, Type, Value};
use crate::number::Number;
use crate::source::Sources;

impl Module {
    /// The whole program as text, callees first.
    pub fn text(&self, sources: &Sources) -> String {
        let mut text = String::new();
        for (id, name) in &self.globals {
            text += &format!("{id} = {name}\n");
        }
        for (id, fault) in &self.faults {
            text += &format!("{id} = {}: {}\n", fault.code().as_str(), fault.message());
        }
        text += &format!("entry = {}\n", self.entry);
        for id in self.callees_first() {
            text += &format!("\n{id} = {}", self.function_text(&self.functions[id], sources));
        }
        text
    }

    /// The text of a function whose calls refer to this module.
    pub fn function_text(&self, function: &Function, sources: &Sources) -> String {
        Printer { module: self, function, sources }.to_string()
    }
}

struct Printer<'a> {
    module: &'a Module,
    function: &'a Function,
    sources: &'a Sources,
}

impl Display for Printer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let function = self.function;
        let kind = match function.kind {
            FunctionKind::General => "",
            FunctionKind::Pure => "pure ",
            FunctionKind::Specialised => "specialised ",
        };
        writeln!(f, "{kind}function {} -> {} {{", function.name, list(&function.results))?;
        let mut order = Graph::of(function).order;
        order.sort_by_key(|&id| function.blocks[id].cold);
        for id in order {
            let block = &function.blocks[id];
            writeln!(f, "{id}{}:{}", bracketed(self.declare(&block.params)), if block.cold { " cold" } else { "" })?;
            for inst in &block.body {
                let assignment = if inst.results.is_empty() { "" } else { " = " };
                writeln!(f, "    {}{assignment}{}", self.declare(&inst.results), self.instruction(inst))?;
            }
            writeln!(f, "    {}", self.exit(&block.exit))?;
        }
        writeln!(f, "}}")
    }
}

impl Printer<'_> {
    fn declare(&self, values: &[Value]) -> String {
        list(values.iter().map(|&value| format!("{value}: {}", self.function.types[value])))
    }

    fn instruction(&self, inst: &Inst) -> String {
        let mut op = inst.op;
        let mut parts = vec![mnemonic(op), self.operands(inst)];
        parts.extend(op.site_mut().map(|site| self.site(*site)));
        parts.extend(op.callee().map(|callee| format!("; {}", self.module.functions[callee].name)));
        spaced(parts)
    }

    /// What is fixed in an instruction, and then its values.
    fn operands(&self, inst: &Inst) -> String {
        let args = list(&inst.args);
        let fixed = match inst.op {
            Op::Call(callee, _) | Op::Try(callee) | Op::Compute(callee) => return format!("{callee}({args})"),
            Op::Routine(routine, _) => return format!("{}({args})", mnemonic(routine)),
            Op::Calculate(calculation) | Op::Duration(calculation) => {
                return format!("{}({args})", mnemonic(calculation));
            }
            Op::Check(expected, fault, _) => return format!("{}{args}, {fault}", if expected { "" } else { "not " }),
            Op::ToWord(unit) | Op::ToNumber(unit) | Op::ReadWord(unit) | Op::WriteWord(unit) => mnemonic(unit),
            Op::Field(field) => mnemonic(field),
            Op::Attempt(path) => mnemonic(path),
            Op::Reserve(bytes) => bytes.to_string(),
            Op::Checkpoint(point) => point.to_string(),
            Op::Spill(slot) | Op::Reload(slot) => slot.to_string(),
            Op::Const(bits) => constant(self.function.types[inst.result()], bits),
            Op::AdaptFuel { finished: true } => "finished".to_owned(),
            Op::Wrap(tag) | Op::Is(tag) | Op::Unwrap(tag) => format!("#{}", tag.0),
            Op::Capture(index)
            | Op::Skip(index)
            | Op::FinalTime(index)
            | Op::LeaveLoop(index)
            | Op::SetResult(index)
            | Op::Result(index) => format!("#{index}"),
            Op::Global(global) => global.to_string(),
            Op::Get(local) | Op::Set(local) => local.to_string(),
            Op::Guard(false) => "not".to_owned(),
            op if op.placement() == Some(Placement::Frame) => "in_frame".to_owned(),
            op if op.placement() == Some(Placement::Reserved) => "in_reserved".to_owned(),
            _ => String::new(),
        };
        spaced(vec![fixed, args])
    }

    fn exit(&self, exit: &Exit) -> String {
        let mut parts = vec![mnemonic(exit.kind), list(&exit.args)];
        match exit.kind {
            ExitKind::Fault(fault, site) => parts.extend([fault.to_string(), self.site(site)]),
            ExitKind::Idle(site) => parts.push(self.site(site)),
            ExitKind::Turn(turn) => {
                parts.push(self.site(Site::At(turn.keyword)));
                parts.extend(turn.irregular.map(mnemonic));
            }
            _ => {}
        }
        if !exit.edges.is_empty() {
            parts.push(format!("-> {}", list(&exit.edges)));
        }
        spaced(parts)
    }

    /// The first of the user's files, which is mostly the only one, goes without its name.
    fn site(&self, site: Site) -> String {
        let Site::At(span) = site else { return "@caller".to_owned() };
        let place = self.sources.location(span);
        if self.sources.files().nth(1) == Some(span.file) {
            format!("@{}:{}", place.line, place.column)
        } else {
            format!("@{}:{}:{}", self.sources.name(span.file), place.line, place.column)
        }
    }
}

fn constant(ty: Type, bits: u128) -> String {
    match (ty, Number::from_nanos(bits)) {
        (Type::Number, Some(number)) => number.to_string(),
        (Type::Number, None) => format!("{bits}e-9"),
        _ => bits.to_string(),
    }
}

impl Display for Edge {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.to, bracketed(list(&self.args)))
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Budget(unit) => write!(f, "budget({})", mnemonic(unit)),
            _ => f.write_str(&mnemonic(self)),
        }
    }
}

/// A variant's name in snake case, so that the text cannot drift from the definitions.
pub(super) fn mnemonic(variant: impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars().take_while(char::is_ascii_alphabetic) {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn spaced(mut parts: Vec<String>) -> String {
    parts.retain(|part| !part.is_empty());
    parts.join(" ")
}

fn bracketed(list: String) -> String {
    if list.is_empty() { list } else { format!("({list})") }
}
