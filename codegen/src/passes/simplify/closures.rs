//! Passes a closure's captures along the edges to a block, so that the closure itself need not be made.
//!
//! ```text
//! b1: f = new_closure a               b1: jump -> b3(a)
//!     jump -> b3(f)                   b2: jump -> b3(b)
//! b2: g = new_closure b       =>      b3(x):
//!     jump -> b3(g)
//! b3(h): x = capture #0 h
//! ```
//!
//! Captures never change. Pairs and signed numbers are closures, and this keeps those that a choice gives in registers.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Function, Graph, Op, Type, Value, Values};

use super::tidy::incoming_values;
use crate::analysis::defining_insts;
use crate::edit::Substitution;

pub(crate) fn pass_captures(function: &mut Function) -> bool {
    let mut places = SecondaryMap::<Value, Option<(BlockId, usize)>>::new();
    for (id, block) in function.blocks.iter().skip(1) {
        for (index, &param) in
            block.params.iter().enumerate().filter(|&(_, &param)| function.types[param] == Type::Closure)
        {
            places[param] = Some((id, index));
        }
    }
    if places.is_empty() {
        return false;
    }
    let made_by = defining_insts(function);
    let mut captures = SecondaryMap::<Value, Option<Values>>::new();
    for (value, inst) in made_by.iter().filter_map(|(value, inst)| Some((value, (*inst)?))) {
        // A zero stands for no value yet, and has no captures.
        captures[value] = matches!(inst.op, Op::NewClosure(_) | Op::Const(_)).then(|| inst.args.clone());
    }
    let transparent = transparent_params(function, &places, &captures);
    let reads = function.insts().filter_map(|inst| match inst.op {
        Op::Capture(index) if transparent.contains(inst.args[0]) => Some((inst.result(), inst.args[0], index)),
        _ => None,
    });
    let reads: Vec<_> = reads.collect();

    let mut splitter =
        Splitter { graph: Graph::of(function), places, captures, params: FxHashMap::default(), unfilled: Vec::new() };
    let mut substitution = Substitution::default();
    for (result, closure, index) in reads {
        substitution.insert(result, splitter.param_for(function, closure, index, function.types[result]));
    }
    splitter.fill_edges(function);
    substitution.apply(function)
}

/// The parameters that only ever get closures whose captures are in sight.
fn transparent_params(
    function: &Function,
    places: &SecondaryMap<Value, Option<(BlockId, usize)>>,
    captures: &SecondaryMap<Value, Option<Values>>,
) -> EntitySet<Value> {
    let incoming = incoming_values(function);
    let mut transparent = EntitySet::new();
    transparent.extend(places.iter().filter(|(_, place)| place.is_some()).map(|(param, _)| param));
    let is_opaque = |known: &EntitySet<Value>, param| {
        incoming[param].iter().any(|&arg| captures[arg].is_none() && !known.contains(arg))
    };
    while let opaque @ [_, ..] =
        &transparent.iter().filter(|&param| is_opaque(&transparent, param)).collect::<Vec<_>>()[..]
    {
        opaque.iter().for_each(|&param| _ = transparent.remove(param));
    }
    transparent
}

struct Splitter {
    graph: Graph,
    /// The block and the index of each parameter that is a closure.
    places: SecondaryMap<Value, Option<(BlockId, usize)>>,
    captures: SecondaryMap<Value, Option<Values>>,
    /// The new parameter for each capture of such a parameter.
    params: FxHashMap<(Value, u32), Value>,
    /// Those, in the order of their making, that the edges pass nothing for yet.
    unfilled: Vec<(Value, u32, Type)>,
}

impl Splitter {
    fn place(&self, param: Value) -> (BlockId, usize) {
        self.places[param].unwrap_or_else(|| unreachable!("{param} is no parameter"))
    }

    fn param_for(&mut self, function: &mut Function, closure: Value, index: u32, ty: Type) -> Value {
        let (block, _) = self.place(closure);
        *self.params.entry((closure, index)).or_insert_with(|| {
            let param = function.types.push(ty);
            function.blocks[block].params.push(param);
            self.unfilled.push((closure, index, ty));
            param
        })
    }

    fn fill_edges(&mut self, function: &mut Function) {
        let mut next = 0;
        while let Some(&(closure, index, ty)) = self.unfilled.get(next) {
            let (block, position) = self.place(closure);
            let mut sources = self.graph.predecessors[block].clone();
            sources.dedup();
            for from in sources {
                for at in (0..function.blocks[from].exit.edges.len())
                    .filter(|&at| function.blocks[from].exit.edges[at].to == block)
                    .collect::<Vec<_>>()
                {
                    let passed = function.blocks[from].exit.edges[at].args[position];
                    let capture = match self.captures[passed].as_ref().map(|all| all.get(index as usize).copied()) {
                        Some(Some(capture)) if function.types[capture] == ty => capture,
                        Some(_) => function.at(from).constant(ty, 0),
                        None => self.param_for(function, passed, index, ty),
                    };
                    function.blocks[from].exit.edges[at].args.push(capture);
                }
            }
            next += 1;
        }
    }
}
