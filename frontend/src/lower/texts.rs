//! Texts. Their characters are data, each text is a closure over a range of those, and calling one is a loop.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Lowered, Lowerer, Typed};
use crate::flow::TypeId;
use crate::ir::{Edge, Exit, ExitKind, Irregular, Op, Placement, Turn, Type, Unit, Value};
use crate::number::Number;
use crate::source::Span;
use crate::syntax::{Extensions, FunctionId};

/// The characters of the texts that have been reached. Equal texts share theirs.
pub(super) struct Texts<'a> {
    extensions: &'a Extensions,
    ranges: FxHashMap<&'a str, Range<u32>>,
    pub(super) characters: Vec<char>,
}

impl<'a> Texts<'a> {
    pub(super) fn new(extensions: &'a Extensions) -> Self {
        Self { extensions, ranges: FxHashMap::default(), characters: Vec::new() }
    }

    fn range_of(&mut self, literal: Span) -> Range<u32> {
        let text = &self.extensions.texts[self.extensions.text_at[&literal]];
        let append = || {
            let start = self.characters.len() as u32;
            self.characters.extend(text.chars());
            start..self.characters.len() as u32
        };
        self.ranges.entry(text).or_insert_with(append).clone()
    }
}

impl Lowerer<'_, '_> {
    pub(super) fn text(&mut self, function: FunctionId, literal: Span) -> Lowered<Typed> {
        let Some(ty) = self.flow.literal_type(self.names, function, self.copy) else { return self.unreachable() };
        let range = self.shared.texts.range_of(literal);
        let bounds = [range.start, range.end].map(|index| self.whole(index));
        Ok(Typed::exactly(self.code.value(Type::Closure, Op::NewClosure(Placement::Heap), &bounds), ty))
    }

    /// The body of every text, for a visitor of one type.
    pub(super) fn visit_characters(&mut self, visitor: TypeId) -> Lowered<()> {
        let (text, span) = (self.parameter(Type::Closure), self.code.span);
        let visit = Typed::exactly(self.parameter(super::representation(&[visitor])), visitor);
        let [start, end] = [0, 1].map(|bound| self.code.value(Type::Number, Op::Capture(bound), &[text]));
        let (header, after) = (self.code.function.add_block(&[Type::Number]), self.code.function.add_block(&[]));
        self.code.exit(Exit::jump(header, &[start]));

        self.code.block = header;
        let index = self.code.function.blocks[header].params[0];
        let has_more = self.code.below(index, end);
        self.code.continue_if(has_more, true, after);
        let position = self.code.value(Type::Word, Op::ToWord(Unit::Seconds), &[index]);
        let code = self.code.value(Type::Word, Op::Character, &[position]);
        let character =
            Typed::exactly(self.code.value(Type::Number, Op::ToNumber(Unit::Seconds), &[code]), TypeId::NUMBER);
        if self.call(&[visit, character], span).is_ok() {
            let one = self.whole(1);
            let next = self.code.arithmetic(Op::Add, &[index, one]);
            let turn = ExitKind::Turn(Turn { keyword: span, irregular: Some(Irregular::Spells) });
            self.code.exit(Exit::along(turn, Edge::new(header, &[next])));
        }

        self.code.block = after;
        let zero = self.number(0);
        self.leave_function(&zero)
    }

    fn whole(&mut self, number: u32) -> Value {
        self.code.constant(Type::Number, Number::from(number).nanos())
    }
}
