//! Finds the argument of a user's call that the prelude cannot use, so that a report can name it.
//!
//! A parameter of a copy has one type. It is at fault if the prelude uses it wrongly, or passes it on to parameters
//! that are all at fault.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Call, CopyId, Flow, SetId, TypeId};
use crate::diagnostic::{Code, Diagnostic, MAX_DIAGNOSTICS, quoted};
use crate::fault::Kind;
use crate::hints;
use crate::names::Names;
use crate::source::{Sources, Span};
use crate::syntax::Tree;

// The sorts of function that the prelude makes, as a report calls them.
const BOX: &str = "a box";
const ARRAY: &str = "an array";
const LIST: &str = "a list";
const TEXT: &str = "a text";
const CELL: &str = "a cell or a pair";
const SIGNED: &str = "a signed number or a pair";

/// What is wrong with a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Objection {
    Needs(Kind),
    /// It is a function that is called with so many arguments, and has another number of parameters.
    CalledWith(usize),
    /// It is a function that cannot use what it is called with, as an array is where a list should be.
    WrongSort,
}

pub(super) struct Arguments<'a> {
    flow: &'a Flow,
    tree: &'a Tree,
    names: &'a Names,
    sources: &'a Sources,
    /// Every parameter of the prelude's copies, with the objection to it if there is one.
    parameters: FxHashMap<SetId, Option<Objection>>,
}

impl<'a> Arguments<'a> {
    /// A diagnostic for each user's call at which every value of some argument is wrong.
    pub(super) fn check(flow: &'a Flow, tree: &'a Tree, names: &'a Names, sources: &'a Sources) -> Vec<Diagnostic> {
        let mut this = Self { flow, tree, names, sources, parameters: FxHashMap::default() };
        let sets = flow
            .copies
            .keys()
            .flat_map(|copy| (0..).map_while(|index| this.parameter(copy, index)).collect::<Vec<_>>());
        this.parameters = sets.map(|set| (set, None)).collect();

        for demand in &flow.demands {
            if flow.known_members(demand.operand).any(|ty| ty.kind() != demand.expected) {
                this.object(demand.operand, Objection::Needs(demand.expected));
            }
        }
        let inner_calls = || flow.calls.values().filter(|call| call.span.in_prelude());
        while inner_calls().filter(|call| this.follow(call)).count() > 0 {}

        let mut by_place = BTreeMap::<Span, Vec<&Call>>::new();
        for call in flow.calls.values().filter(|call| !call.span.in_prelude() && !call.targets.is_empty()) {
            by_place.entry(call.span).or_default().push(call);
        }
        by_place.values().filter_map(|calls| this.judge(calls)).take(MAX_DIAGNOSTICS + 1).collect()
    }

    /// Nothing for a copy of the user's.
    fn parameter(&self, copy: CopyId, index: usize) -> Option<SetId> {
        let function = &self.tree.functions[self.flow.copies[copy].closure?.function];
        let name = *function.parameters.get(index).filter(|_| function.span.in_prelude())?;
        self.flow.variable(self.names, copy, self.names.bindings[name]?)
    }

    /// Tells whether this is the first objection to a parameter.
    fn object(&mut self, set: SetId, objection: Objection) -> bool {
        let Some(slot @ None) = self.parameters.get_mut(&set) else { return false };
        *slot = Some(objection);
        true
    }

    /// The objection to an argument, if every copy that the call enters has one.
    fn objection_to(&self, call: &Call, index: usize) -> Option<Objection> {
        let mut objections = call.targets.iter().map(|&copy| *self.parameters.get(&self.parameter(copy, index)?)?);
        let first = objections.next()??;
        objections.all(|other| other.is_some()).then_some(first)
    }

    /// Blames the parameters that a call in the prelude misuses, and tells whether that is news.
    fn follow(&mut self, call: &Call) -> bool {
        let (callee, count) = (call.operands[0], call.operands.len() - 1);
        let misfit = self.flow.known_members(callee).find_map(|ty| match self.flow.closure(ty) {
            None => Some(Objection::Needs(Kind::Function)),
            Some(_) => (self.parameter_count(ty) != count).then_some(Objection::CalledWith(count)),
        });
        let mut is_news = misfit.is_some_and(|objection| self.object(callee, objection));
        for (index, &argument) in call.operands[1..].iter().enumerate() {
            let Some(objection) = self.objection_to(call, index) else { continue };
            let is_visitor = objection == Objection::Needs(Kind::Number)
                && self.flow.known_members(argument).any(|ty| ty.kind() == Kind::Function);
            let blames_callee =
                self.parameters.contains_key(&callee) && (is_visitor || !self.parameters.contains_key(&argument));
            is_news |= if blames_callee {
                self.object(callee, Objection::WrongSort)
            } else {
                self.object(argument, objection)
            };
        }
        is_news
    }

    fn parameter_count(&self, ty: TypeId) -> usize {
        self.flow.closure(ty).map_or(0, |closure| self.tree.functions[closure.function].parameters.len())
    }

    /// `calls` are one call of the text, in each copy of the function around it.
    fn judge(&self, calls: &[&Call]) -> Option<Diagnostic> {
        let (call, others) = calls.split_first()?;
        let (index, objection) = (0..call.operands.len() - 1).find_map(|index| {
            let objection = self.objection_to(call, index)?;
            others.iter().all(|other| self.objection_to(other, index).is_some()).then_some((index, objection))
        })?;
        let places = self.flow.operand_places.get(&call.span)?;
        let (callee, argument) = (quoted(self.sources.slice(places[0])), self.sources.slice(places[index + 1]));
        let target = &self.flow.copies[call.targets[0]];
        let (ty, definition) = (target.arguments[index], &self.tree.functions[target.closure?.function]);
        let hint = definition.name.and_then(|name| hints::prelude_argument(&self.tree.names[name].text));

        let which =
            if target.arguments.len() == 1 { "its argument".to_owned() } else { format!("argument {}", index + 1) };
        let (code, message, help) = match objection {
            Objection::Needs(kind) => {
                let message =
                    format!("{callee} needs a {} as {which}, but gets a {}", kind.as_str(), ty.kind().as_str());
                let for_function = hint.unwrap_or("pass a function, as in `() { ... }`, for the prelude to call");
                let help =
                    if kind == Kind::Number { self.way_to_a_number(ty, argument) } else { for_function.to_owned() };
                (Code::Type, message, help)
            }
            Objection::CalledWith(count) => {
                let (plural, parameters) = (if count == 1 { "" } else { "s" }, self.parameter_count(ty));
                let message = format!("{callee} calls {which} with {count} value{plural}, but that takes {parameters}");
                let help = "give the function that you pass as many parameters as it is called with";
                (Code::Arity, message, hint.unwrap_or(help).to_owned())
            }
            Objection::WrongSort => {
                let help = "the function that you pass must suit the values that it is called with";
                (Code::Type, format!("{callee} cannot use this function as {which}"), hint.unwrap_or(help).to_owned())
            }
        };
        let what = self
            .sort_of(ty)
            .map_or_else(|| format!("this is a {}", ty.kind().as_str()), |sort| format!("this is {sort}"));
        Some(Diagnostic::error(code, call.span, message).related(places[index + 1], what).help(help))
    }

    /// What the user knows a function as, if it is a text or the prelude made it.
    fn sort_of(&self, ty: TypeId) -> Option<&'static str> {
        let closure = self.flow.closure(ty)?;
        if self.tree.is_text(closure.function) {
            return Some(TEXT);
        }
        let maker = &self.flow.copies[closure.maker];
        let name = &self.tree.names[self.tree.functions[maker.closure?.function].name?];
        Some(match name.text.as_str() {
            _ if !name.span.in_prelude() => return None,
            "_box_of" => BOX,
            "array" | "signed_array" => ARRAY,
            "cons" | "slice" => LIST,
            "pair" if maker.arguments.iter().all(|&part| part == TypeId::NUMBER) => SIGNED,
            "pair" => CELL,
            _ => return None,
        })
    }

    fn way_to_a_number(&self, ty: TypeId, argument: &str) -> String {
        let is_short = argument.len() <= 30 && !argument.contains(['\n', '\r']);
        let it = if is_short { argument } else { "..." };
        match self.sort_of(ty) {
            Some(BOX | CELL) => format!("the number in a box or a cell is `get({it})`"),
            Some(ARRAY) => format!("a number in an array is `get({it}(index))`"),
            Some(LIST) => format!("a number in a list is `nth({it}, index)`, and `write({it})` writes it as text"),
            Some(TEXT) => format!("`write({it})` writes a text; one character is a number, as in `'a'`"),
            Some(SIGNED) => {
                "a pair has `first` and `second`; a signed number has `magnitude`, and functions of its own such \
                             as `signed_add` and `print_signed`"
                    .to_owned()
            }
            _ if ty == TypeId::WATCH => format!("the number that a watch reads is `time {it}`"),
            _ => "to use a function's result, call it, as in `f()`".to_owned(),
        }
    }
}
