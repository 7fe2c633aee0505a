//! What the prelude's own faults say.
//!
//! The language has no way to raise a fault, so the prelude reads a variable that has no value. The variable's name
//! chooses the words here.

use crate::diagnostic::Code;

/// The code and the two lines of a fault's report.
#[derive(Clone, Copy)]
pub(crate) struct Complaint {
    pub(crate) code: Code,
    pub(crate) message: &'static str,
    pub(crate) help: &'static str,
}

/// The text never reads this one, since its clock runs out first. It is raised where the prelude takes no time.
const TOO_LARGE: &str = "result_of_1e29_or_more";

const NUMBERS_ARE: &str = "numbers are decimals such as `12` or `0.25`, with white space, commas or semicolons between";

/// The complaint that a read of the prelude's unassigned variable of this name stands for.
pub(crate) fn complaint(variable: &str) -> Option<Complaint> {
    let (message, help) = match variable {
        "result_of_division_by_zero" => {
            ("division by zero", "a divisor, a modulus or the step of a loop must not be 0; test it first with `if`")
        }
        "index_beyond_the_end_of_the_array" => {
            ("the index is beyond the end of the array", "the indexes of `array(n)` go from 0 to one less than `n`")
        }
        "element_beyond_the_end_of_the_list" => {
            ("the index is beyond the end of the list", "indexes go from 0 to one less than `length(list)`")
        }
        "channel_with_no_room" => {
            ("a channel needs room for at least one number", "write `channel(1)`, or a larger size")
        }
        "input_has_a_negative_number" => {
            ("the input has a negative number", "plain numbers start at 0; `read_signed()` reads one that has a sign")
        }
        "input_has_an_exponent_or_a_word" => {
            ("the input has a word or an exponent where a number should be", NUMBERS_ARE)
        }
        "input_has_a_misplaced_sign_or_point" => {
            ("the input has a sign or a second point within a number", NUMBERS_ARE)
        }
        "input_has_a_sign_or_a_point_without_digits" => ("the input has a sign or a point with no digits", NUMBERS_ARE),
        "input_has_a_character_that_is_no_part_of_a_number" => {
            ("the input has a character that is no part of a number", NUMBERS_ARE)
        }
        "input_has_more_than_nine_decimal_places" => {
            ("the input has a number with more than nine decimal places", "round the input to nine places")
        }
        "input_is_not_utf8_text" => ("the input is not UTF-8 text", "save or convert the input as UTF-8"),
        TOO_LARGE => ("the result of this call is 1e29 or more", "every number must be less than 1e29"),
        _ => return None,
    };
    let code = if variable == TOO_LARGE { Code::Overflow } else { Code::Unassigned };
    Some(Complaint { code, message, help })
}
