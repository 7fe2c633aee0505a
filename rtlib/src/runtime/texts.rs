//! The texts of an image.

use crate::abi::Text;

/// Where they start.
#[derive(Clone, Copy)]
pub(super) struct Texts(pub(super) *const u8);

impl Texts {
    pub(super) fn bytes(self, text: Text) -> &'static [u8] {
        // SAFETY: the compiler put a length and that many bytes at every offset that it hands out.
        unsafe {
            let length = self.0.add((text.0 & !Text::ARITHMETIC) as usize).cast::<u32>();
            core::slice::from_raw_parts(length.add(1).cast(), length.read_unaligned() as usize)
        }
    }

    pub(super) fn text(self, text: Text) -> &'static str {
        // SAFETY: the compiler uses lists only as stack maps, and all else is UTF-8.
        unsafe { str::from_utf8_unchecked(self.bytes(text)) }
    }
}
