//! The text form of the IR. Places are written as `@file:byte`.

use std::fmt::{self, Display, Formatter};

use super::{Edge, Exit, ExitKind, Function, Graph, Inst, Module, Op, Placement, Site, Type, Value};
use crate::number::Number;

impl Display for Module {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (id, name) in &self.globals {
            writeln!(f, "{id} = {name}")?;
        }
        for (id, fault) in &self.faults {
            writeln!(f, "{id} = {}: {}", fault.code().as_str(), fault.message())?;
        }
        writeln!(f, "entry = {}", self.entry)?;
        self.callees_first().into_iter().try_for_each(|id| write!(f, "\n{id} = {}", self.functions[id]))
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let purity = if self.pure { "pure " } else { "" };
        writeln!(f, "{purity}function {} -> {} {{", self.name, list(&self.results))?;
        for id in Graph::of(self).order {
            let block = &self.blocks[id];
            writeln!(f, "{id}{}:", bracketed(self.declare(&block.params)))?;
            for inst in &block.body {
                let assignment = if inst.results.is_empty() { "" } else { " = " };
                writeln!(f, "    {}{assignment}{}", self.declare(&inst.results), self.operation(inst).trim_end())?;
            }
            writeln!(f, "    {}", block.exit)?;
        }
        writeln!(f, "}}")
    }
}

impl Function {
    fn declare(&self, values: &[Value]) -> String {
        list(values.iter().map(|&value| format!("{value}: {}", self.types[value])))
    }

    fn operation(&self, inst: &Inst) -> String {
        let name = mnemonic(inst.op);
        let args = list(&inst.args);
        let detail = match inst.op {
            Op::Const(bits) => match Number::from_nanos(bits) {
                Some(number) if self.types[inst.result()] == Type::Number => number.to_string(),
                _ if self.types[inst.result()] == Type::Number => format!("{bits}e-9"),
                _ => bits.to_string(),
            },
            Op::Call(callee, site) => return format!("{name} {callee}({args}) {site}"),
            Op::Try(callee) | Op::Compute(callee) => return format!("{name} {callee}({args})"),
            Op::Await(site) | Op::SleepUntil(site) => return format!("{name} {args} {site}"),
            Op::Key(Some(site)) => return format!("{name} {site}"),
            Op::AdaptFuel { finished: true } => "finished".to_owned(),
            Op::Wrap(tag) | Op::Is(tag) | Op::Unwrap(tag) => format!("#{}", tag.0),
            Op::Capture(index) | Op::Skip(index) | Op::FinalTime(index) | Op::LeaveLoop(index) => format!("#{index}"),
            Op::Global(global) => global.to_string(),
            Op::Get(local) | Op::Set(local) => local.to_string(),
            Op::Guard(false) => "not".to_owned(),
            op if op.placement() == Some(Placement::Frame) => "in_frame".to_owned(),
            _ => return format!("{name} {args}"),
        };
        format!("{name} {detail} {args}")
    }
}

impl Display for Exit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&mnemonic(self.kind))?;
        match self.kind {
            ExitKind::Fault(fault, site) => write!(f, " {fault} {site}")?,
            ExitKind::Idle(site) => write!(f, " {site}")?,
            ExitKind::Turn(turn) => {
                write!(f, " {}", Site::At(turn.keyword))?;
                turn.irregular.into_iter().try_for_each(|reason| write!(f, " {}", mnemonic(reason)))?;
            }
            _ if self.args.is_empty() => {}
            _ => write!(f, " {}", list(&self.args))?,
        }
        if self.edges.is_empty() { Ok(()) } else { write!(f, " -> {}", list(&self.edges)) }
    }
}

impl Display for Edge {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.to, bracketed(list(&self.args)))
    }
}

impl Display for Site {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(span) => write!(f, "@{}:{}", span.file.as_u32(), span.start),
            Self::Caller => f.write_str("@caller"),
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&mnemonic(self))
    }
}

/// A variant's name in snake case, so that the text cannot drift from the definitions.
fn mnemonic(variant: impl fmt::Debug) -> String {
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

fn bracketed(list: String) -> String {
    if list.is_empty() { list } else { format!("({list})") }
}
