//! The function that callers use in place of a collapsed one: it tries the pure forms, and sleeps once.
//!
//! ```text
//! function f(n)                       function f.shortcut(n)
//!     ...loops and sleeps...              done, r, d = try f.pure(now, n)
//!     return r                =>          branch done -> b1, b2
//!                                     b1: sleep_until (now + d)
//!                                         return r
//!                                     b2: return (call f(n))
//! ```
//!
//! A pure form changes nothing, so it can run early, and in vain. A task that is cancelled in the one sleep leaves no
//! more behind than it would have in any of the original's.

use stopwatch_frontend::ir::{BlockId, Cursor, Exit, FuncId, Function, Module, Op, Site, Type, Value};
use stopwatch_frontend::number::Number;

use crate::passes::WORD_FITS_BITS;

/// The forms of one function, fastest first.
pub(crate) struct Forms {
    pub(crate) narrow: Option<FuncId>,
    pub(crate) wide: FuncId,
    pub(crate) original: FuncId,
    /// Whether the pure forms are sure to end soon, and so never look at the horizon.
    pub(crate) brief: bool,
}

pub(crate) fn shortcut(module: &Module, forms: &Forms) -> Function {
    let original = &module.functions[forms.original];
    let (params, results) = (original.types_of(original.params()), original.results.clone());
    let mut function = Function::new(format!("{}.shortcut", original.name), original.span, &params, results.clone());
    let args = function.params().to_vec();
    let computed = function.add_block(&module.functions[forms.wide].results);
    let [wide, slow] = [(); 2].map(|()| function.add_block(&[]));

    let mut code = function.at(Function::ENTRY);
    let now = code.value(Type::Number, Op::Now, &[]);
    let attempt = |code: &mut Cursor<'_>, pure: FuncId, args: &[Value], failed: BlockId| {
        if !forms.brief {
            code.effect(Op::ResetFuel, &[]);
        }
        try_pure(code, module, pure, args, failed)
    };
    if let Some(narrow) = forms.narrow {
        let mut words = vec![code.constant(Type::Word, 0)];
        words.extend(args.iter().map(|&arg| to_word(&mut code, arg, wide)));
        let outcome = attempt(&mut code, narrow, &words, wide);
        let numbers: Vec<_> = outcome.into_iter().map(|result| to_number(&mut code, result)).collect();
        code.exit(Exit::jump(computed, &numbers));
    } else {
        code.exit(Exit::jump(wide, &[]));
    }

    code.block = wide;
    let outcome = attempt(&mut code, forms.wide, &[&[now], &args[..]].concat(), slow);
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
    if !forms.brief {
        code.effect(Op::AdaptFuel { finished: false }, &[]);
    }
    code.define(&outcome, Op::Call(forms.original, Site::Caller), &args);
    if !forms.brief {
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
    let (word, limit) = (code.value(Type::Word, Op::ToWord, &[value]), code.constant(Type::Word, 1 << WORD_FITS_BITS));
    let fits = code.below(word, limit);
    code.continue_if(fits, true, unfit);
    word
}

fn to_number(code: &mut Cursor<'_>, value: Value) -> Value {
    if code.function.types[value] == Type::Word { code.value(Type::Number, Op::ToNumber, &[value]) } else { value }
}
