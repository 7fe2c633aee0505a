//! The native functions that stand for no IR.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{AbiParam, Block, InstBuilder, JumpTableData, Signature, Value, types};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::{DataId, FuncId as Symbol, Module as _};
use stopwatch_rtlib::abi::Service;

use super::symbols::Symbols;
use crate::Error;
use crate::layout::Entry;

/// Up to this many cases, comparisons beat a jump table.
const MAX_COMPARED_CASES: usize = 4;

/// Starts a function, and gives its parameters.
pub(super) fn begin<const N: usize>(builder: &mut FunctionBuilder<'_>) -> [Value; N] {
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    std::array::from_fn(|index| builder.block_params(block)[index])
}

/// Jumps to the block that `index` chooses, or else to the last.
pub(super) fn dispatch(builder: &mut FunctionBuilder<'_>, index: Value, cases: &[Block]) {
    if cases.len() > MAX_COMPARED_CASES {
        let calls: Vec<_> = cases.iter().map(|&case| builder.func.dfg.block_call(case, &[])).collect();
        let table = builder.create_jump_table(JumpTableData::new(calls[calls.len() - 1], &calls));
        builder.ins().br_table(index, table);
        return;
    }
    for (number, &case) in (0..).zip(&cases[..cases.len() - 1]) {
        let (chosen, next) = (builder.ins().icmp_imm_u(IntCC::Equal, index, number), builder.create_block());
        builder.ins().brif(chosen, case, &[], next, &[]);
        builder.switch_to_block(next);
    }
    builder.ins().jump(cases[cases.len() - 1], &[]);
}

/// What a fragment returns to go on in another: the complement of the entry, which no status looks like.
pub(super) fn transfer_code(entry: Entry) -> u32 {
    !entry.number()
}

/// A long function: calls the fragment that holds the entry, until one returns a status.
pub(super) fn over_fragments(builder: &mut FunctionBuilder<'_>, symbols: &mut Symbols<'_>, fragments: &[Symbol]) {
    let [state, frame, first_entry] = begin(builder);
    let [enter, left, done] = [(); 3].map(|()| builder.create_block());
    let [entry, code] = [enter, left].map(|block| builder.append_block_param(block, types::I32));
    builder.ins().jump(enter, &[first_entry.into()]);

    builder.switch_to_block(enter);
    let fragment = builder.ins().ushr_imm_u(entry, i64::from(Entry::INDEX_BITS));
    let index = builder.ins().band_imm_u(entry, (1 << Entry::INDEX_BITS) - 1);
    let cases: Vec<_> = fragments.iter().map(|_| builder.create_block()).collect();
    dispatch(builder, fragment, &cases);
    for (&case, &fragment) in cases.iter().zip(fragments) {
        builder.switch_to_block(case);
        let callee = symbols.import(builder, fragment);
        let call = builder.ins().call(callee, &[state, frame, index]);
        let code = builder.inst_results(call)[0];
        builder.ins().jump(left, &[code.into()]);
    }

    builder.switch_to_block(left);
    let is_transfer = builder.ins().icmp_imm_s(IntCC::SignedLessThan, code, 0);
    let next_entry = builder.ins().bnot(code);
    builder.ins().brif(is_transfer, enter, &[next_entry.into()], done, &[]);
    builder.switch_to_block(done);
    builder.ins().return_(&[code]);
}

pub(super) fn main_signature(symbols: &Symbols<'_>) -> Signature {
    let (params, returns) = ([types::I32, types::I64].map(AbiParam::new).into(), vec![AbiParam::new(types::I32)]);
    Signature { params, returns, ..symbols.object.make_signature() }
}

/// C's `main`.
pub(super) fn main(builder: &mut FunctionBuilder<'_>, symbols: &mut Symbols<'_>, image: DataId) -> Result<(), Error> {
    let [argc, argv] = begin(builder);
    let (image, argc) = (symbols.address(builder, image), builder.ins().uextend(types::I64, argc));
    let service = symbols.service(Service::Main)?;
    let callee = symbols.import(builder, service);
    let call = builder.ins().call(callee, &[image, argc, argv]);
    let status = builder.inst_results(call)[0];
    let status = builder.ins().ireduce(types::I32, status);
    builder.ins().return_(&[status]);
    Ok(())
}
