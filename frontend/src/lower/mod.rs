//! From the syntax tree to the IR: one function for each copy that the flow check made.

mod calls;
mod expressions;
mod statements;
mod storage;
mod texts;
mod variables;

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use self::statements::Scope;
use self::storage::Storage;
use self::texts::Texts;
use crate::fault::Fault;
use crate::flow::{CopyId, Flow, SetId, TypeId};
use crate::ir::{
    BlockId, Cursor, Exit, ExitKind, FaultId, FuncId, Function, GlobalId, Lines, Module, Op, Site, Tag, Type, Unit,
    Value,
};
use crate::names::{Names, VariableId, startup_order};
use crate::source::Span;
use crate::syntax::{Extensions, Tree};

/// Lowers a program that passed every check.
pub(crate) fn lower(tree: &Tree, extensions: &Extensions, names: &Names, flow: &Flow, lines: Lines) -> Option<Module> {
    let main = names.main?;
    let mut shared = Shared {
        storage: storage::decide(tree, names),
        globals: PrimaryMap::new(),
        global_ids: FxHashMap::default(),
        faults: PrimaryMap::new(),
        fault_ids: FxHashMap::default(),
        sets: FxHashMap::default(),
        texts: Texts::new(extensions),
    };
    let main_span = tree.names[names.variables[main].name].span;
    let mut functions = PrimaryMap::new();
    for (id, copy) in &flow.copies {
        let literal = copy.closure.map(|closure| &tree.functions[closure.function]);
        let span = literal.map_or(main_span, |literal| literal.span);
        let name = match literal {
            Some(_) if copy.closure.is_some_and(|closure| tree.is_text(closure.function)) => "text",
            Some(literal) => literal.name.map_or("lambda", |name| &tree.names[name].text),
            None => "top_level",
        };
        let mut function = Function::new(name.to_owned(), span, &[], Vec::new());
        let code = Cursor { function: &mut function, block: Function::ENTRY, span };
        let (bound, scopes) = Default::default();
        let mut lowerer = Lowerer { tree, names, flow, lines, shared: &mut shared, copy: id, code, bound, scopes };
        // A body that diverges has ended its last block already.
        let _ = match copy.closure {
            Some(closure) => lowerer.function(closure.function),
            None => lowerer.top_level(main, main_span),
        };
        functions.push(function);
    }
    let Shared { globals, faults, texts, .. } = shared;
    Some(Module { functions, entry: function_of(CopyId::TOP), globals, faults, characters: texts.characters })
}

fn function_of(copy: CopyId) -> FuncId {
    FuncId::from_u32(copy.as_u32())
}

fn tag_of(ty: TypeId) -> Tag {
    Tag(ty.as_u32())
}

/// How values of these types are represented: only a union has a tag.
fn representation(types: &[TypeId]) -> Type {
    match types {
        [] | [TypeId::NUMBER] => Type::Number,
        [TypeId::WATCH] => Type::Watch,
        [_] => Type::Closure,
        _ => Type::Any,
    }
}

fn site(span: Span) -> Site {
    if span.in_prelude() { Site::Caller } else { Site::At(span) }
}

/// Control does not get past this point, and the current block has its exit.
struct Diverges;

type Lowered<T> = Result<T, Diverges>;

/// A value, and the types that it can have.
#[derive(Clone)]
struct Typed {
    value: Value,
    types: Rc<[TypeId]>,
}

impl Typed {
    fn exactly(value: Value, ty: TypeId) -> Self {
        Self { value, types: Rc::new([ty]) }
    }
}

/// What the functions of a module have in common.
struct Shared<'a> {
    storage: SecondaryMap<VariableId, Storage<'a>>,
    globals: PrimaryMap<GlobalId, String>,
    global_ids: FxHashMap<VariableId, GlobalId>,
    faults: PrimaryMap<FaultId, Fault>,
    fault_ids: FxHashMap<Fault, FaultId>,
    sets: FxHashMap<SetId, Rc<[TypeId]>>,
    texts: Texts<'a>,
}

struct Lowerer<'a, 'f> {
    tree: &'a Tree,
    names: &'a Names,
    flow: &'a Flow,
    lines: Lines,
    shared: &'f mut Shared<'a>,
    copy: CopyId,
    code: Cursor<'f>,
    /// The value or the place of each variable in scope.
    bound: FxHashMap<VariableId, Value>,
    /// The loops and tasks around the current statement.
    scopes: Vec<Scope>,
}

impl Lowerer<'_, '_> {
    fn function(&mut self, id: crate::syntax::FunctionId) -> Lowered<()> {
        let copy = &self.flow.copies[self.copy];
        self.code.function.results = vec![representation(&self.types(copy.result))];
        if self.tree.is_text(id) {
            return self.visit_characters(copy.arguments[0]);
        }
        if !self.names.captures[id].is_empty() {
            let closure = self.parameter(Type::Closure);
            self.unpack_captures(id, closure);
        }
        let literal = &self.tree.functions[id];
        for (&name, &ty) in literal.parameters.iter().zip(&copy.arguments) {
            let value = self.parameter(representation(&[ty]));
            self.bound.extend(self.names.bindings[name].map(|variable| (variable, value)));
        }
        self.block(&literal.body)?;
        self.code.span.start = literal.span.end - 1;
        self.code.span.end = literal.span.end;
        let zero = self.number(0);
        self.leave_function(&zero)
    }

    fn top_level(&mut self, main: VariableId, span: Span) -> Lowered<()> {
        self.code.function.results = vec![Type::Word];
        for (name, value) in startup_order(self.tree) {
            self.code.span = value.span;
            self.assign(name, value)?;
        }
        self.code.span = span;
        let callee = self.read(main, span)?;
        let result = self.call(&[callee], span)?;

        let no_status = self.code.function.add_block(&[]);
        let mut otherwise = self.code.function.at(no_status);
        let invalid = otherwise.constant(Type::Word, u64::MAX.into());
        otherwise.exit(Exit::returning(&[invalid]));
        let number = self.narrow_to(&result, TypeId::NUMBER, no_status)?;
        let status = self.code.value(Type::Word, Op::ToWord(Unit::Seconds), &[number]);
        self.diverge(Exit::returning(&[status]))
    }

    fn parameter(&mut self, ty: Type) -> Value {
        let value = self.code.function.types.push(ty);
        self.code.function.blocks[Function::ENTRY].params.push(value);
        value
    }

    fn types(&mut self, set: SetId) -> Rc<[TypeId]> {
        self.shared.sets.entry(set).or_insert_with(|| self.flow.members(set).collect()).clone()
    }

    fn number(&mut self, nanos: u128) -> Typed {
        Typed::exactly(self.code.constant(Type::Number, nanos), TypeId::NUMBER)
    }

    /// A value in the representation of a place that can hold it.
    fn widen(&mut self, typed: &Typed, place: Type) -> Value {
        match *typed.types {
            [ty] if place == Type::Any => self.code.value(Type::Any, Op::Wrap(tag_of(ty)), &[typed.value]),
            _ => typed.value,
        }
    }

    /// Goes on if a value has one type, and otherwise to another block.
    fn narrow_to(&mut self, typed: &Typed, ty: TypeId, otherwise: BlockId) -> Lowered<Value> {
        if !typed.types.contains(&ty) {
            return self.diverge(Exit::jump(otherwise, &[]));
        }
        if typed.types.len() > 1 {
            let matches = self.code.value(Type::Bool, Op::Is(tag_of(ty)), &[typed.value]);
            self.code.continue_if(matches, true, otherwise);
        }
        Ok(self.unwrap(typed, ty))
    }

    /// A value that is known here to have one type.
    fn unwrap(&mut self, typed: &Typed, ty: TypeId) -> Value {
        if typed.types.len() == 1 {
            typed.value
        } else {
            self.code.value(representation(&[ty]), Op::Unwrap(tag_of(ty)), &[typed.value])
        }
    }

    fn diverge<T>(&mut self, exit: Exit) -> Lowered<T> {
        self.code.exit(exit);
        Err(Diverges)
    }

    fn unreachable<T>(&mut self) -> Lowered<T> {
        self.diverge(Exit::dead_end(ExitKind::Unreachable))
    }

    fn fault_exit(&mut self, fault: Fault, span: Span) -> Exit {
        let Shared { faults, fault_ids, .. } = &mut *self.shared;
        let id = *fault_ids.entry(fault.raised_at(span)).or_insert_with_key(|fault| faults.push(fault.clone()));
        Exit::dead_end(ExitKind::Fault(id, site(span)))
    }

    fn fault<T>(&mut self, fault: Fault, span: Span) -> Lowered<T> {
        let exit = self.fault_exit(fault, span);
        self.diverge(exit)
    }

    fn fault_block(&mut self, fault: Fault, span: Span) -> BlockId {
        let block = self.code.function.add_block(&[]);
        self.code.function.blocks[block].exit = self.fault_exit(fault, span);
        block
    }
}
