//! The function that callers use in place of a collapsed one: it tries the pure functions, and sleeps once.
//!
//! ```text
//! function f(n)                       function f.shortcut(n)
//!     ...loops and sleeps...              done, r, d = try f.pure(allowance, n)
//!     return r                =>          branch done -> b1, b2
//!                                     b1: sleep_until (now + d)
//!                                         return r
//!                                     b2: return (call f(n))
//! ```
//!
//! A pure function changes nothing, so it can run early, and in vain. A task that is cancelled in the one sleep leaves no
//! more behind than it would have in any of the original's.

use stopwatch_frontend::ir::{BlockId, Cursor, Exit, FuncId, Function, Module, Op, Site, Type, Unit, Value};
use stopwatch_frontend::number::Number;

use crate::runtime::FITTING_WORDS;

/// The versions of one function, fastest first.
pub(crate) struct Versions {
    pub(crate) in_words: Option<FuncId>,
    pub(crate) wide: FuncId,
    pub(crate) original: FuncId,
    /// Whether the pure functions are sure to end soon, and so never look at the horizon.
    pub(crate) is_bounded: bool,
}

pub(crate) fn shortcut(module: &Module, versions: &Versions) -> Function {
    let original = &module.functions[versions.original];
    let (params, results) = (original.types_of(original.params()), original.results.clone());
    let mut function = Function::new(format!("{}.shortcut", original.name), original.span, &params, results.clone());
    let args = function.params().to_vec();
    let computed = function.add_block(&module.functions[versions.wide].results);
    let [wide, slow] = [(); 2].map(|()| function.add_block(&[]));

    let mut code = function.at(Function::ENTRY);
    let now = code.value(Type::Number, Op::Now, &[]);
    let attempt = |code: &mut Cursor<'_>, pure: FuncId, args: &[Value], failed: BlockId| {
        let callee = &module.functions[pure];
        let ty = callee.types[callee.params()[0]];
        let allowance = if versions.is_bounded { code.constant(ty, 0) } else { code.value(ty, Op::Allowance, &[]) };
        if !versions.is_bounded {
            code.effect(Op::Refuel, &[]);
        }
        try_pure(code, module, pure, &[&[allowance], args].concat(), failed)
    };
    if let Some(in_words) = versions.in_words {
        let words: Vec<_> = args.iter().map(|&arg| to_word(&mut code, arg, wide)).collect();
        let outcome = attempt(&mut code, in_words, &words, wide);
        let numbers: Vec<_> = outcome.into_iter().map(|result| to_number(&mut code, result)).collect();
        code.exit(Exit::jump(computed, &numbers));
    } else {
        code.exit(Exit::jump(wide, &[]));
    }

    code.block = wide;
    let outcome = attempt(&mut code, versions.wide, &args, slow);
    code.exit(Exit::jump(computed, &outcome));

    // Only the original can tell which of its sleeps runs past the end of the clock.
    code.block = computed;
    let mut outcome = code.function.blocks[computed].params.to_vec();
    let duration = outcome.split_off(results.len())[0];
    let (deadline, end) =
        (code.arithmetic(Op::Add, &[now, duration]), code.constant(Type::Number, Number::NANOS_LIMIT));
    let reachable = code.below(deadline, end);
    code.continue_if(reachable, true, slow);
    code.effect(Op::SleepUntil(Site::Caller), &[deadline]);
    code.exit(Exit::returning(&outcome));

    code.block = slow;
    let outcome: Vec<_> = results.iter().map(|&ty| code.function.types.push(ty)).collect();
    if !versions.is_bounded {
        code.effect(Op::AdaptFuel { finished: false }, &[]);
    }
    code.define(&outcome, Op::Call(versions.original, Site::Caller), &args);
    if !versions.is_bounded {
        code.effect(Op::AdaptFuel { finished: true }, &[]);
    }
    code.exit(Exit::returning(&outcome));
    function
}

/// Goes on with the results of a pure function, or to `failed` if it gives up.
fn try_pure(code: &mut Cursor<'_>, module: &Module, pure: FuncId, args: &[Value], failed: BlockId) -> Vec<Value> {
    let types = [Type::Bool].iter().chain(&module.functions[pure].results);
    let mut results: Vec<_> = types.map(|&ty| code.function.types.push(ty)).collect();
    code.define(&results, Op::Try(pure), args);
    code.continue_if(results.remove(0), true, failed);
    results
}

fn to_word(code: &mut Cursor<'_>, value: Value, unfit: BlockId) -> Value {
    if code.function.types[value] != Type::Number {
        return value;
    }
    let (word, limit) =
        (code.value(Type::Word, Op::ToWord(Unit::Seconds), &[value]), code.constant(Type::Word, FITTING_WORDS.into()));
    let fits = code.below(word, limit);
    code.continue_if(fits, true, unfit);
    word
}

fn to_number(code: &mut Cursor<'_>, value: Value) -> Value {
    if code.function.types[value] == Type::Word {
        code.value(Type::Number, Op::ToNumber(Unit::Seconds), &[value])
    } else {
        value
    }
}
