//! The prelude's `print`.

use super::{Call, Outcome};
use crate::time::{NANOS_PER_SECOND as SECOND, Time};

/// 29 whole digits, a point and nine decimals.
const MAX_LENGTH: usize = 39;

/// Below this, the time of a whole number's digits fits in a word.
const SHORT: u64 = 10_u64.pow(18);

/// A number as text, written from its last character to its first.
struct Numeral {
    text: [u8; MAX_LENGTH],
    start: usize,
}

impl Numeral {
    fn prepend(&mut self, character: u8) {
        self.start -= 1;
        self.text[self.start] = character;
    }

    /// Adds a number's digits, and gives the time that they take: for each, what is left of the number at that place,
    /// and the place twice.
    #[cold]
    fn add_digits(&mut self, Time(mut rest): Time) -> u128 {
        let (mut place, mut worth, mut duration) = (1, 0, 0_u128);
        while rest > 0 || place <= SECOND {
            if place == SECOND && worth > 0 {
                self.prepend(b'.');
            }
            worth += rest % 10 * place;
            if place >= SECOND || worth > 0 {
                self.prepend(b'0' + (rest % 10) as u8);
                duration = duration.saturating_add(worth + 2 * place);
            }
            (rest, place) = (rest / 10, place * 10);
        }
        duration
    }

    /// The same for whole seconds below [`SHORT`].
    #[inline]
    fn add_short_digits(&mut self, seconds: u64) -> u128 {
        let (mut rest, mut place, mut duration) = (seconds, 1, 0);
        loop {
            self.prepend(b'0' + (rest % 10) as u8);
            rest /= 10;
            duration += seconds - rest * place * 10 + 2 * place;
            place *= 10;
            if rest == 0 {
                return u128::from(duration) * SECOND;
            }
        }
    }
}

/// `number`.
pub(super) fn print(call: &mut Call<'_>, resumed: u32) -> Outcome {
    let (number, mut numeral) = (Time(call.values[0]), Numeral { text: [0; _], start: MAX_LENGTH });
    let digits = match number.whole_seconds() {
        Some(seconds @ ..SHORT) => numeral.add_short_digits(seconds),
        _ => numeral.add_digits(number),
    };
    if resumed == 0 {
        call.spend(number.0.saturating_add(digits), 1)?;
    }
    call.write(&numeral.text[numeral.start..]);
    Ok(())
}
