//! Guesses for each number of a program whether it is whole, has a fraction, or is too large for a word.
//!
//! A number is taken to be whole and small unless a constant or the clock says otherwise. That spreads forward through
//! arithmetic, calls and memory, where references that may be the same are merged as in Steensgaard's analysis.
//! Specialised code checks every guess, so a wrong one costs only time.

use std::ops::Range;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use stopwatch_frontend::ir::{Calculation, ExitKind, FuncId, Function, Inst, Module, Op, Routine, Type, Unit, Value};

use crate::analysis::definitions;
use crate::runtime::{SECOND, box_limit};

/// A product with a constant factor from here on is taken to be large.
const LARGE_FACTOR: u128 = SECOND << 34;

bitflags::bitflags! {
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    struct Traits: u8 {
        const FRACTION = 1;
        const LARGE = 2;
    }
}

/// The unit in which a word holds a constant, if there is one.
pub(crate) fn unit_of_constant(nanos: u128) -> Option<Unit> {
    let unit = if nanos.is_multiple_of(SECOND) { Unit::Seconds } else { Unit::Nanos };
    (nanos / unit.nanos() < box_limit(unit).into()).then_some(unit)
}

/// A number, or a set of objects.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Node(u32);
entity_impl!(Node);

/// A place in an object.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Capture(u32),
    Contents,
    /// The number in a union.
    Number,
}

/// What a result takes over from an operand.
#[derive(Clone, Copy)]
enum Flow {
    These(Traits),
    /// Any trait makes it large.
    AnyAsLarge,
}

pub(crate) struct Guesses {
    nodes: FxHashMap<FuncId, Range<u32>>,
    traits: SecondaryMap<Node, Traits>,
}

impl Guesses {
    pub(crate) fn of(module: &Module) -> Self {
        let mut graph = Constraints::default();
        let globals: Vec<_> = module.globals.keys().map(|_| graph.add_node()).collect();
        for id in module.callees_first() {
            let first = graph.parents.len() as u32;
            module.functions[id].types.keys().for_each(|_| _ = graph.add_node());
            graph.nodes.insert(id, first..graph.parents.len() as u32);
            if !module.functions[id].is_pure() {
                graph.add_function(module, id, &globals);
            }
        }
        graph.solve()
    }

    /// The unit that a number is likely to fit a word in. A value that is newer than the guesses counts as whole.
    pub(crate) fn unit(&self, id: FuncId, value: Value) -> Option<Unit> {
        let node = self.nodes[&id].clone().nth(value.as_u32() as usize);
        match node.map_or(Traits::empty(), |node| self.traits[Node(node)]) {
            traits if traits.contains(Traits::LARGE) => None,
            traits if traits.contains(Traits::FRACTION) => Some(Unit::Nanos),
            _ => Some(Unit::Seconds),
        }
    }
}

#[derive(Default)]
struct Constraints {
    /// Those of each function's values.
    nodes: FxHashMap<FuncId, Range<u32>>,
    /// The forest of merged nodes.
    parents: PrimaryMap<Node, Node>,
    fields: SecondaryMap<Node, SmallVec<[(Field, Node); 1]>>,
    flows: Vec<(Node, Node, Flow)>,
    seeds: Vec<(Node, Traits)>,
    /// The numbers that come from the input or from a watch, and so may be anything.
    unknowns: Vec<Node>,
    /// The pairs of numbers that are operands of one operation.
    meetings: Vec<[Node; 2]>,
    /// The numbers that are used as indexes or code points.
    indexes: Vec<Node>,
}

impl Constraints {
    fn add_node(&mut self) -> Node {
        self.parents.push(self.parents.next_key())
    }

    fn node(&self, id: FuncId, value: Value) -> Node {
        Node(self.nodes[&id].start + value.as_u32())
    }

    fn find(&mut self, mut node: Node) -> Node {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    fn known_field(&self, object: Node, field: Field) -> Option<Node> {
        self.fields[object].iter().find(|&&(other, _)| other == field).map(|&(_, node)| node)
    }

    fn field(&mut self, object: Node, field: Field) -> Node {
        let object = self.find(object);
        self.known_field(object, field).unwrap_or_else(|| {
            let node = self.add_node();
            self.fields[object].push((field, node));
            node
        })
    }

    fn assign(&mut self, from: Node, to: Node, ty: Type) {
        if ty == Type::Number {
            self.flows.push((from, to, Flow::These(Traits::all())));
        }
        let mut pending = Vec::from_iter(ty.is_reference().then_some([from, to]));
        while let Some([from, to]) = pending.pop().map(|nodes| nodes.map(|node| self.find(node))) {
            if from != to {
                self.parents[from] = to;
                for (field, node) in std::mem::take(&mut self.fields[from]) {
                    match self.known_field(to, field) {
                        Some(other) => pending.push([node, other]),
                        None => self.fields[to].push((field, node)),
                    }
                }
            }
        }
    }

    fn add_function(&mut self, module: &Module, id: FuncId, globals: &[Node]) {
        let (function, made_by) = (&module.functions[id], definitions(&module.functions[id]));
        let constant = |value: Value| if let Some((Op::Const(bits), _)) = made_by[value] { Some(bits) } else { None };
        for block in function.blocks.values() {
            for edge in &block.exit.edges {
                self.assign_all(module, (id, &edge.args), (id, &function.blocks[edge.to].params));
            }
            for inst in &block.body {
                if let Op::Global(global) = inst.op {
                    self.assign(self.node(id, inst.result()), globals[global.as_u32() as usize], Type::Variable);
                } else if let Op::Call(callee, _) = inst.op {
                    self.assign_all(module, (id, &inst.args), (callee, module.functions[callee].params()));
                    let exits = module.functions[callee].blocks.values().map(|block| &block.exit);
                    for exit in exits.filter(|exit| exit.kind == ExitKind::Return) {
                        self.assign_all(module, (callee, &exit.args), (id, &inst.results));
                    }
                } else {
                    self.add_memory(function, id, inst);
                    self.add_arithmetic(function, id, inst, constant);
                }
            }
        }
    }

    fn assign_all(&mut self, module: &Module, (from_id, from): (FuncId, &[Value]), (to_id, to): (FuncId, &[Value])) {
        for (&from, &to) in from.iter().zip(to) {
            self.assign(self.node(from_id, from), self.node(to_id, to), module.functions[to_id].types[to]);
        }
    }

    fn add_memory(&mut self, function: &Function, id: FuncId, inst: &Inst) {
        let (args, results) = (&inst.args[..], &inst.results[..]);
        let mut link = |object: Value, field: Option<Field>, value: Value, is_store: bool| {
            let (object, node) = (self.node(id, object), self.node(id, value));
            let place = field.map_or(object, |field| self.field(object, field));
            let (from, to) = if is_store { (node, place) } else { (place, node) };
            self.assign(from, to, function.types[value]);
        };
        let in_union = |member: Value| (function.types[member] == Type::Number).then_some(Field::Number);
        match (inst.op, args, results) {
            (Op::NewClosure(_), _, &[closure]) => {
                (0..).zip(args).for_each(|(index, &value)| link(closure, Some(Field::Capture(index)), value, true));
            }
            (Op::Capture(index), &[closure], &[value]) => link(closure, Some(Field::Capture(index)), value, false),
            (Op::Store | Op::Write | Op::Routine(Routine::SetCell, _), &[object, value], _)
            | (Op::NewCell(_), &[value], &[object]) => link(object, Some(Field::Contents), value, true),
            (Op::Load | Op::Read | Op::Routine(Routine::GetCell, _), &[object], &[value]) => {
                link(object, Some(Field::Contents), value, false);
            }
            (Op::Wrap(_), &[member], &[union]) => link(union, in_union(member), member, true),
            (Op::Unwrap(_), &[union], &[member]) => link(union, in_union(member), member, false),
            (Op::Cast | Op::Element, &[whole, ..], &[part]) => link(whole, None, part, false),
            (Op::Select, &[_, yes, no], &[chosen]) => {
                [yes, no].into_iter().for_each(|from| link(chosen, None, from, true))
            }
            _ => {}
        }
    }

    fn add_arithmetic(
        &mut self,
        function: &Function,
        id: FuncId,
        inst: &Inst,
        constant: impl Fn(Value) -> Option<u128>,
    ) {
        let Some(&result) = inst.results.first() else { return };
        let (node, is_number) = (self.node(id, result), function.types[result] == Type::Number);
        let operands: SmallVec<[Node; 2]> = inst.args.iter().map(|&arg| self.node(id, arg)).collect();
        let [all, fraction, nothing] = [Traits::all(), Traits::FRACTION, Traits::empty()].map(Flow::These);
        let mut seed = |traits| self.seeds.push((node, traits));
        let flows = match inst.op {
            Op::Add | Op::Sub | Op::Monus if is_number => [all, all],
            Op::Below | Op::Equal | Op::Calculate(Calculation::Div) => [nothing, nothing],
            Op::Calculate(Calculation::Mod) => [fraction, all],
            Op::Calculate(Calculation::Pow) => return self.flows.push((operands[0], node, fraction)),
            Op::Calculate(Calculation::Mul) => match inst.args.iter().find_map(|&arg| constant(arg)) {
                Some(LARGE_FACTOR..) => return seed(Traits::LARGE),
                // No number has more than nine decimal places.
                Some(factor) if factor.is_multiple_of(SECOND * SECOND) => [Flow::These(Traits::LARGE); 2],
                _ => [all, all],
            },
            Op::Duration(Calculation::Mul | Calculation::Div | Calculation::Mod) => [Flow::AnyAsLarge; 2],
            Op::Duration(Calculation::Pow | Calculation::Sqrt) | Op::Now => return seed(Traits::LARGE),
            Op::Const(nanos) if is_number => {
                let fraction = if nanos.is_multiple_of(SECOND) { Traits::empty() } else { Traits::FRACTION };
                return seed(if unit_of_constant(nanos).is_some() { fraction } else { fraction | Traits::LARGE });
            }
            Op::Ceiling | Op::ToWord(_) => return self.indexes.push(operands[0]),
            Op::Routine(Routine::ReadNumber | Routine::ReadSigned | Routine::ReadToken, _) | Op::Time => {
                return self.unknowns.push(node);
            }
            _ => return,
        };
        self.flows.extend([0, 1].map(|at| (operands[at], node, flows[at])));
        self.meetings.push([operands[0], operands[1]]);
    }

    fn solve(mut self) -> Guesses {
        let roots: PrimaryMap<Node, Node> = self.parents.keys().map(|node| self.find(node)).collect();
        let mut targets = SecondaryMap::<Node, SmallVec<[(Node, Flow); 2]>>::new();
        let mut sources = SecondaryMap::<Node, SmallVec<[Node; 2]>>::new();
        for &(from, to, flow) in &self.flows {
            targets[roots[from]].push((roots[to], flow));
            if matches!(flow, Flow::These(traits) if traits.contains(Traits::FRACTION)) {
                sources[roots[to]].push(roots[from]);
            }
        }
        let mut traits = SecondaryMap::<Node, Traits>::new();
        spread(&targets, &mut traits, self.seeds.iter().map(|&(node, traits)| (roots[node], traits)).collect());

        // An unknown number that is combined with a fraction may well be one, unless it also serves as an index.
        let has_fraction = |node: Node| traits[roots[node]].contains(Traits::FRACTION);
        let mixed = self.meetings.iter().filter(|&&[a, b]| has_fraction(a) != has_fraction(b));
        let met = leading_to(&sources, mixed.flatten().filter(|&&node| !has_fraction(node)).map(|&node| roots[node]));
        let indexing = leading_to(&sources, self.indexes.iter().map(|&node| roots[node]));
        let fractions = self.unknowns.iter().filter(|&&node| met.contains(node) && !indexing.contains(node));
        spread(&targets, &mut traits, fractions.map(|&node| (node, Traits::FRACTION)).collect());
        Guesses { nodes: self.nodes, traits }
    }
}

fn spread(
    targets: &SecondaryMap<Node, SmallVec<[(Node, Flow); 2]>>,
    traits: &mut SecondaryMap<Node, Traits>,
    mut pending: Vec<(Node, Traits)>,
) {
    while let Some((node, new)) = pending.pop() {
        if !traits[node].contains(new) {
            traits[node] |= new;
            pending.extend(targets[node].iter().map(|&(target, flow)| match flow {
                Flow::These(passed) => (target, new & passed),
                Flow::AnyAsLarge => (target, Traits::LARGE),
            }));
        }
    }
}

/// Some nodes, and all from which a fraction would flow to them.
fn leading_to(sources: &SecondaryMap<Node, SmallVec<[Node; 2]>>, ends: impl Iterator<Item = Node>) -> EntitySet<Node> {
    let (mut found, mut pending) = (EntitySet::new(), Vec::from_iter(ends));
    while let Some(node) = pending.pop() {
        if found.insert(node) {
            pending.extend(&sources[node]);
        }
    }
    found
}
