//! Keys and output, inline on the host's buffers.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use stopwatch_rtlib::abi::State;

use super::builder::Builder;

const FIRST_NON_ASCII: i64 = 0x80;

impl Builder<'_, '_, '_> {
    /// Writes a code of one byte to the buffer, or goes to `otherwise`.
    pub(super) fn put_byte(&mut self, code: Value, otherwise: Block) {
        let field = offset_of!(State, host.out_cursor);
        let cursor = self.window(field, offset_of!(State, host.out_limit), otherwise);
        self.require_ascii(code, otherwise);
        let byte = self.b.ins().ireduce(I8, code);
        // In this order, since a signal delivers all that is before the cursor.
        self.store(cursor, 0, byte);
        self.step(cursor, field);
    }

    /// Takes a key of one byte from the buffer, or goes to `otherwise`.
    pub(super) fn take_byte(&mut self, otherwise: Block) -> Value {
        let field = offset_of!(State, host.in_cursor);
        let cursor = self.window(field, offset_of!(State, host.in_limit), otherwise);
        let byte = self.load(I8, cursor, 0);
        let code = self.b.ins().uextend(I64, byte);
        self.require_ascii(code, otherwise);
        self.step(cursor, field);
        code
    }

    /// Goes on if a buffer's window is open, and gives its cursor.
    fn window(&mut self, cursor: usize, limit: usize, closed: Block) -> Value {
        let (cursor, limit) = (self.load(I64, self.state, cursor), self.load(I64, self.state, limit));
        let open = self.below(cursor, limit);
        self.continue_if(open, true, closed);
        cursor
    }

    fn require_ascii(&mut self, code: Value, otherwise: Block) {
        let ascii = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThan, code, FIRST_NON_ASCII);
        self.continue_if(ascii, true, otherwise);
    }

    fn step(&mut self, cursor: Value, field: usize) {
        let stepped = self.b.ins().iadd_imm_s(cursor, 1);
        self.store(self.state, field, stepped);
    }
}
