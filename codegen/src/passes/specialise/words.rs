//! Turns the numbers of a pure or a specialised function into words, of seconds or of nanoseconds.
//!
//! ```text
//! n: number = read b                  w: word = read_word seconds b
//! p: number = calculate mul(n, 3)     guard (w < 2^63)
//! write b, p                  =>      p: word = mul w, 3
//!                                     write_word seconds b, p
//! ```
//!
//! It is the same function in other units, and gives up where a number that comes in is not as it was guessed. Its
//! arithmetic is then simplified as if words had no end, and [`ranges`](super::ranges) makes it give up wherever one
//! could overflow. A number that is guessed to be large stays as it is.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{
    Calculation, Cursor, Effects, ExitKind, FuncId, Function, Graph, Inst, Op, Type, Unit, Value,
};

use crate::analysis::guesses::unit_of_constant;
use crate::edit::{Substitution, keep, rewrite};
use crate::runtime::{SECOND, box_limit};

/// How the new code has one of the old numbers.
#[derive(Clone, Copy, Default)]
enum Held {
    /// As the value itself, in 128 bits.
    #[default]
    Wide,
    Word(Value, Unit),
    Constant(u128),
}

/// `guess` gives the unit that each number is likely to fit in, and `in_words` that version of a pure callee.
///
/// A pure function takes and gives words, and counts only in seconds, since that is what its ticks then mean.
pub(crate) fn specialise(
    function: &mut Function,
    guess: &dyn Fn(Value) -> Option<Unit>,
    in_words: &dyn Fn(FuncId) -> Option<FuncId>,
) -> bool {
    let is_pure = function.is_pure();
    let (held, substitution, unconverted) = Default::default();
    let mut pass =
        Specialiser { is_pure, guess, in_words, wanted: wanted_as_words(function), held, substitution, unconverted };
    let order = Graph::of(function).order;
    let mut units = SecondaryMap::new();
    for &id in &order {
        for param in function.blocks[id].params.clone() {
            units[param] = is_number(function.types[param]).then(|| guess(param));
            match units[param] {
                Some(_) if id == Function::ENTRY && !is_pure => pass.unconverted.push(param),
                Some(Some(unit)) => (function.types[param], pass.held[param]) = (Type::Word, Held::Word(param, unit)),
                Some(None) | None => {}
            }
        }
    }
    for id in order {
        rewrite(function, id, |code, inst| pass.inst(code, inst));
        let mut exit = function.blocks[id].exit.clone();
        let mut code = function.at(id);
        for edge in &mut exit.edges {
            for (arg, param) in edge.args.iter_mut().zip(code.function.blocks[edge.to].params.clone()) {
                *arg = units[param].map_or(*arg, |unit| pass.convert(&mut code, *arg, unit));
            }
        }
        if exit.kind == ExitKind::Return {
            pass.convert_to_seconds(&mut code, &mut exit.args);
        }
        code.exit(exit);
    }
    function.results.iter_mut().filter(|ty| is_number(**ty)).for_each(|ty| *ty = Type::Word);
    pass.substitution.apply(function);
    true
}

fn is_number(ty: Type) -> bool {
    matches!(ty, Type::Number | Type::Count)
}

/// The values that have a use which is better done in words.
fn wanted_as_words(function: &Function) -> EntitySet<Value> {
    let only_hands_on = |op: Op| matches!(op, Op::Checkpoint(_) | Op::Call(..) | Op::Routine(..) | Op::NewClosure(_));
    let mut wanted = EntitySet::new();
    wanted.extend(function.insts().filter(|inst| !only_hands_on(inst.op)).flat_map(|inst| inst.args.iter().copied()));
    // What the entry passes to a loop is converted as that loop wants it.
    wanted.extend(function.blocks.values().skip(1).flat_map(|block| block.exit.uses()));
    wanted
}

struct Specialiser<'a> {
    is_pure: bool,
    guess: &'a dyn Fn(Value) -> Option<Unit>,
    in_words: &'a dyn Fn(FuncId) -> Option<FuncId>,
    wanted: EntitySet<Value>,
    held: SecondaryMap<Value, Held>,
    substitution: Substitution,
    /// The numbers that have come in wide, and wait for a checkpoint after which they can be tested.
    unconverted: Vec<Value>,
}

impl Specialiser<'_> {
    fn inst(&mut self, code: &mut Cursor<'_>, mut inst: Inst) {
        if self.in_words(code, &inst).is_some() {
            return;
        }
        for arg in &mut inst.args {
            *arg = self.convert(code, *arg, None);
        }
        // The clock's own operations are no numbers of the program.
        if !matches!(inst.op, Op::Now | Op::BudgetClock) {
            self.unconverted.extend(inst.results.iter().filter(|&&result| code.function.types[result] == Type::Number));
        }
        let can_guard = match inst.op {
            Op::Checkpoint(_) => true,
            op if op.effects().intersects(Effects::IRREVERSIBLE) => false,
            _ => self.unconverted.iter().all(|value| inst.results.contains(value)),
        };
        keep(code, inst);
        for value in if can_guard { std::mem::take(&mut self.unconverted) } else { Vec::new() } {
            if let Some(unit) = (self.guess)(value).filter(|_| self.wanted.contains(value)) {
                self.held[value] = Held::Word(self.word(code, value, unit), unit);
            }
        }
    }

    /// Adds what stands for an instruction, unless it must be done as it is.
    fn in_words(&mut self, code: &mut Cursor<'_>, inst: &Inst) -> Option<()> {
        let result_type = inst.results.first().map(|&result| code.function.types[result]);
        let gives_number = result_type.is_some_and(is_number);
        let held = match (inst.op, &inst.args[..]) {
            (Op::Const(count), _) if result_type == Some(Type::Count) => Held::Constant(count.saturating_mul(SECOND)),
            (Op::Const(nanos), _) if gives_number => Held::Constant(nanos),
            (Op::Tick, _) => Held::Constant(SECOND),
            (Op::ToNumber(unit), &[word]) => Held::Word(word, unit),
            (Op::Add | Op::Sub | Op::Monus | Op::Scale | Op::Quotient, &[a, b]) | (Op::Select, &[_, a, b])
                if gives_number =>
            {
                let unit = self.common_unit(&[a, b, inst.result()])?;
                let mut args = inst.args.clone();
                args.iter_mut().rev().take(2).for_each(|arg| *arg = self.word(code, *arg, unit));
                Held::Word(code.arithmetic(if inst.op == Op::Scale { Op::Mul } else { inst.op }, &args), unit)
            }
            (Op::Calculate(calculation), &[a, b]) => {
                (self.guess)(inst.result())?;
                self.calculate(code, calculation, a, b)?
            }
            (Op::Duration(calculation), &[a, b]) => self.duration(code, calculation, a, b)?,
            (Op::Read, &[place]) => {
                let unit = (self.guess)(inst.result())?;
                let word = code.value(Type::Word, Op::ReadWord(unit), &[place]);
                code.guard_below(word, box_limit(unit).into());
                Held::Word(word, unit)
            }
            _ => return self.consume_words(code, inst),
        };
        self.held[inst.result()] = held;
        Some(())
    }

    /// The same for an instruction that gives no number, and for a call.
    fn consume_words(&mut self, code: &mut Cursor<'_>, inst: &Inst) -> Option<()> {
        let is_number = |value: Value| !matches!(self.held[value], Held::Wide) || is_number(code.function.types[value]);
        match (inst.op, &inst.args[..]) {
            (Op::Below | Op::Equal, &[a, b]) if is_number(a) => {
                if let (Op::Below, Held::Word(word, unit), Held::Constant(limit)) =
                    (inst.op, self.held[a], self.held[b])
                    && limit / unit.nanos() > u64::MAX.into()
                {
                    code.effect(Op::Fits, &[word]);
                    code.define(&inst.results, Op::Const(1), &[]);
                } else {
                    let unit = self.common_unit(&[a, b])?;
                    let words = [a, b].map(|operand| self.word(code, operand, unit));
                    code.define(&inst.results, inst.op, &words);
                }
            }
            (Op::ToWord(Unit::Seconds) | Op::Ceiling, &[number]) if self.unit_of(number) == Some(Unit::Seconds) => {
                let word = self.word(code, number, Unit::Seconds);
                self.substitution.insert(inst.result(), word);
            }
            (Op::Write, &[place, number]) => {
                let unit = self.unit_of(number)?;
                let word = self.word(code, number, unit);
                code.effect(Op::WriteWord(unit), &[place, word]);
            }
            (Op::Spend, &[left, duration]) => {
                let Type::Budget(unit) = code.function.types[left] else { unreachable!("only a budget is spent") };
                let is_word = unit == Unit::Seconds || self.unit_of(duration) == Some(unit);
                let amount = self.convert(code, duration, is_word.then_some(unit));
                code.define(&inst.results, Op::Spend, &[left, amount]);
            }
            (Op::Compute(callee), _) => self.compute(code, inst, callee),
            (Op::Fits, _) => {}
            _ => return None,
        }
        Some(())
    }

    fn compute(&mut self, code: &mut Cursor<'_>, inst: &Inst, callee: FuncId) {
        let mut args = inst.args.clone();
        self.convert_to_seconds(code, &mut args);
        for &result in inst.results.iter().filter(|&&result| is_number(code.function.types[result])).collect::<Vec<_>>()
        {
            (code.function.types[result], self.held[result]) = (Type::Word, Held::Word(result, Unit::Seconds));
        }
        match (self.in_words)(callee) {
            Some(callee) => code.define(&inst.results, Op::Compute(callee), &args),
            None => {
                give_up(code);
                inst.results.iter().for_each(|&result| code.define(&[result], Op::Const(0), &[]));
            }
        }
    }

    fn calculate(&mut self, code: &mut Cursor<'_>, calculation: Calculation, a: Value, b: Value) -> Option<Held> {
        use Unit::{Nanos, Seconds};
        let units = (self.unit_of(a)?, self.unit_of(b)?);
        let mut apply = |op, (a, a_unit), (b, b_unit)| {
            let words = [self.word(code, a, a_unit), self.word(code, b, b_unit)];
            code.arithmetic(op, &words)
        };
        Some(match (calculation, units) {
            (Calculation::Mul, (Seconds, Seconds)) => Held::Word(apply(Op::Mul, (a, Seconds), (b, Seconds)), Seconds),
            (Calculation::Mul, (Seconds, Nanos)) => self.scale_fraction(code, b, a),
            (Calculation::Mul, (Nanos, Seconds)) => self.scale_fraction(code, a, b),
            (Calculation::Mul, (Nanos, Nanos)) => {
                let words = [a, b].map(|operand| self.word(code, operand, Nanos));
                let [product, overflows] = [Type::Word, Type::Bool].map(|ty| code.function.types.push(ty));
                code.define(&[product, overflows], Op::CheckedMulNanos, &words);
                code.effect(Op::Guard(false), &[overflows]);
                Held::Word(product, Nanos)
            }
            (Calculation::Div, (Seconds, Seconds) | (Nanos, Nanos)) => {
                Held::Word(apply(Op::Quotient, (a, units.0), (b, units.0)), Seconds)
            }
            (Calculation::Div, (Nanos, Seconds)) => {
                let (nanos, second) =
                    (apply(Op::Quotient, (a, Nanos), (b, Seconds)), code.constant(Type::Word, SECOND));
                Held::Word(code.arithmetic(Op::Quotient, &[nanos, second]), Seconds)
            }
            (Calculation::Mod, (Seconds, Seconds) | (Nanos, _)) => {
                let unit = self.common_unit(&[a, b])?;
                let words = [a, b].map(|operand| self.word(code, operand, unit));
                Held::Word(code.arithmetic(Op::Remainder, &words), unit)
            }
            // A whole dividend has too many nanoseconds for a word too often.
            (Calculation::Div | Calculation::Mod, (Seconds, Nanos)) | (Calculation::Pow | Calculation::Sqrt, _) => {
                return None;
            }
        })
    }

    /// A fraction times a whole number. A multiple of 10^9 makes it whole.
    fn scale_fraction(&mut self, code: &mut Cursor<'_>, fraction: Value, factor: Value) -> Held {
        let nanos = self.word(code, fraction, Unit::Nanos);
        let (factor, unit) = match self.held[factor] {
            Held::Constant(factor) if factor.is_multiple_of(SECOND * SECOND) => {
                (code.constant(Type::Word, factor / SECOND / SECOND), Unit::Seconds)
            }
            _ => (self.word(code, factor, Unit::Seconds), Unit::Nanos),
        };
        Held::Word(code.arithmetic(Op::Mul, &[nanos, factor]), unit)
    }

    /// On whole numbers `mul` takes its product, three times the smaller factor, and 2 s. `mod` takes the part of `a`
    /// that `b` fits into, and twice `b`, and `div` takes a second more.
    fn duration(&mut self, code: &mut Cursor<'_>, calculation: Calculation, a: Value, b: Value) -> Option<Held> {
        if self.common_unit(&[a, b]) != Some(Unit::Seconds) {
            return None;
        }
        let [a, b] = [a, b].map(|operand| self.word(code, operand, Unit::Seconds));
        let [one, two, three] = [1, 2, 3].map(|seconds| code.constant(Type::Word, seconds));
        let terms = match calculation {
            Calculation::Mul => {
                let smaller = code.minimum(a, b);
                vec![code.arithmetic(Op::Mul, &[a, b]), code.arithmetic(Op::Mul, &[smaller, three]), two]
            }
            Calculation::Div | Calculation::Mod => {
                let remainder = code.arithmetic(Op::Remainder, &[a, b]);
                let fitting = code.arithmetic(Op::Sub, &[a, remainder]);
                [fitting, b, b].into_iter().chain((calculation == Calculation::Div).then_some(one)).collect()
            }
            Calculation::Pow | Calculation::Sqrt => return None,
        };
        let total = terms.into_iter().reduce(|sum, term| code.arithmetic(Op::Add, &[sum, term]))?;
        Some(Held::Word(total, Unit::Seconds))
    }

    /// The unit that a number is held in, or is likely to fit in.
    fn unit_of(&self, value: Value) -> Option<Unit> {
        match self.held[value] {
            _ if self.is_pure => Some(Unit::Seconds),
            Held::Word(_, unit) => Some(unit),
            Held::Constant(nanos) => unit_of_constant(nanos),
            Held::Wide => (self.guess)(value),
        }
    }

    /// The unit that all of some numbers are likely to fit in.
    fn common_unit(&self, values: &[Value]) -> Option<Unit> {
        let mut common = Unit::Seconds;
        for &value in values {
            if self.unit_of(value)? == Unit::Nanos {
                common = Unit::Nanos;
            }
        }
        let is_too_large =
            |&value: &Value| matches!(self.held[value], Held::Constant(nanos) if nanos >= box_limit(common).into());
        (common == Unit::Seconds || !values.iter().any(is_too_large)).then_some(common)
    }

    fn convert_to_seconds(&mut self, code: &mut Cursor<'_>, values: &mut [Value]) {
        for value in values {
            if !matches!(self.held[*value], Held::Wide) || is_number(code.function.types[*value]) {
                *value = self.word(code, *value, Unit::Seconds);
            }
        }
    }

    /// A value as a word of some unit, or else as it was before.
    fn convert(&mut self, code: &mut Cursor<'_>, value: Value, unit: Option<Unit>) -> Value {
        match (unit, self.held[value]) {
            (Some(unit), _) => self.word(code, value, unit),
            (None, Held::Wide) => value,
            (None, Held::Word(word, unit)) => code.value(Type::Number, Op::ToNumber(unit), &[word]),
            (None, Held::Constant(nanos)) => code.constant(Type::Number, nanos),
        }
    }

    /// A number as a word, which gives up if it is none.
    fn word(&mut self, code: &mut Cursor<'_>, value: Value, unit: Unit) -> Value {
        match self.held[value] {
            Held::Word(word, own) if own == unit => word,
            Held::Word(seconds, Unit::Seconds) => {
                let second = code.constant(Type::Word, SECOND);
                code.arithmetic(Op::Mul, &[seconds, second])
            }
            Held::Constant(nanos) => {
                let word = u64::try_from(nanos / unit.nanos()).ok().filter(|_| nanos.is_multiple_of(unit.nanos()));
                if word.is_none() {
                    give_up(code);
                }
                code.constant(Type::Word, word.unwrap_or(1).into())
            }
            Held::Wide | Held::Word(_, Unit::Nanos) => {
                let number = self.convert(code, value, None);
                let word = code.value(Type::Word, Op::ToWord(unit), &[number]);
                code.guard_below(word, box_limit(unit).into());
                word
            }
        }
    }
}

/// Folding then removes the code that follows.
fn give_up(code: &mut Cursor<'_>) {
    let never = code.constant(Type::Bool, 0);
    code.effect(Op::Guard(true), &[never]);
}
