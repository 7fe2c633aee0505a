//! Guesses which numbers are whole and fit in a word. A word form checks each guess, so a wrong one costs only time.

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{Function, Graph, Inst, Op, Routine, Type, Value};
use stopwatch_rtlib::time::Time;

/// The largest number that a word form keeps in a word. A sum of two cannot wrap.
pub(crate) const MAX_WORD: u64 = i64::MAX as u64;

pub(crate) const ADVANCE_LENGTH: usize = 3;

/// How a word form holds a value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Width {
    /// As the general form does. A number of this width is converted where a word is needed.
    #[default]
    General,
    /// A number, as whole seconds in a word.
    Word,
    /// A number that is known to be a moment, a fraction or very large, or is computed from one.
    Wide,
}

pub(crate) struct Widths(SecondaryMap<Value, Width>);

/// A constant number's seconds, if it is a word.
pub(crate) fn as_word(nanos: u128) -> Option<u64> {
    Time(nanos).whole_seconds().filter(|&seconds| seconds <= MAX_WORD)
}

/// Whether a word form does a routine's work itself.
pub(crate) fn is_inline(routine: Routine) -> bool {
    matches!(routine, Routine::Mul | Routine::Div | Routine::Mod | Routine::GetCell | Routine::SetCell)
}

impl Widths {
    pub(crate) fn of(function: &Function, graph: &Graph) -> Self {
        let mut widths = Self(SecondaryMap::new());
        for &param in graph.order[1..].iter().flat_map(|&block| &function.blocks[block].params) {
            if function.types[param] == Type::Number {
                widths.0[param] = Width::Word;
            }
        }
        let mut widened = true;
        while std::mem::take(&mut widened) {
            for block in graph.order.iter().map(|&block| &function.blocks[block]) {
                for inst in &block.body {
                    if let Some(&result) = inst.results.first().filter(|&&value| function.types[value] == Type::Number)
                    {
                        widths.0[result] = widths.of_result(function, inst);
                    }
                }
                for edge in &block.exit.edges {
                    for (&param, &arg) in function.blocks[edge.to].params.iter().zip(&edge.args) {
                        if widths.0[arg] == Width::Wide {
                            widened |= std::mem::replace(&mut widths.0[param], Width::Wide) != Width::Wide;
                        }
                    }
                }
            }
        }
        widths
    }

    pub(crate) fn get(&self, value: Value) -> Width {
        self.0[value]
    }

    /// Whether a word form does an instruction in words.
    pub(crate) fn takes_words(&self, function: &Function, inst: &Inst) -> bool {
        let has_word_form = match inst.op {
            Op::Add | Op::Sub | Op::Monus | Op::Below | Op::Equal | Op::Select => {
                function.types[inst.args[1]] == Type::Number
            }
            // Converting a number only to write it out would gain nothing.
            Op::ToWord => self.0[inst.args[0]] == Width::Word,
            Op::Routine(routine, _) => is_inline(routine),
            op => matches!(op, Op::Ceiling | Op::Sleep(_) | Op::NewBox(_) | Op::NewCell(_) | Op::Read | Op::Write),
        };
        has_word_form && inst.args.iter().all(|&arg| self.0[arg] != Width::Wide)
    }

    /// The watch and the duration, if these instructions begin by starting it, sleeping in words and stopping it.
    pub(crate) fn as_advance(&self, function: &Function, insts: &[Inst]) -> Option<(Value, Value)> {
        let [start, sleep, stop] = insts.first_chunk::<ADVANCE_LENGTH>()?;
        let has_the_shape = matches!((start.op, sleep.op, stop.op), (Op::Start, Op::Sleep(_), Op::Stop));
        (has_the_shape && start.args == stop.args && self.takes_words(function, sleep))
            .then(|| (start.args[0], sleep.args[0]))
    }

    fn of_result(&self, function: &Function, inst: &Inst) -> Width {
        match inst.op {
            Op::Const(nanos) if as_word(nanos).is_some() => Width::Word,
            // Outside the shortcuts, which have no word form, only a key is ever converted.
            Op::ToNumber => Width::Word,
            _ if self.takes_words(function, inst) => Width::Word,
            Op::Const(_) | Op::Tick | Op::Now | Op::Add | Op::Sub | Op::Monus | Op::Select => Width::Wide,
            Op::Routine(Routine::Mul, _) => Width::Wide,
            Op::Routine(Routine::Mod, _) if self.0[inst.args[1]] == Width::Wide => Width::Wide,
            _ => Width::General,
        }
    }
}
