//! The native forms of `output.sw` and `input.sw`.

use stopwatch_frontend::ir::{Exit, Op, Routine, Type, Value};
use stopwatch_rtlib::abi::WordRead;

use super::form::Form;
use crate::Error;

pub(super) fn print(form: &mut Form<'_>) -> Result<(), Error> {
    let [number] = form.params()?;
    form.routine(Routine::Print, &[number]);
    form.give(number)
}

pub(super) fn read_number(form: &mut Form<'_>) -> Result<(), Error> {
    let number = form.routine(Routine::ReadNumber, &[])[0];
    form.give(number)
}

/// The variable that the text reads for each fault.
const REFUSALS: [(WordRead, &str); 7] = [
    (WordRead::Negative, "input_has_a_negative_number"),
    (WordRead::Letter, "input_has_an_exponent_or_a_word"),
    (WordRead::MisplacedSign, "input_has_a_misplaced_sign_or_point"),
    (WordRead::NoDigits, "input_has_a_sign_or_a_point_without_digits"),
    (WordRead::TooManyPlaces, "input_has_more_than_nine_decimal_places"),
    (WordRead::NotUtf8, "input_is_not_utf8_text"),
    (WordRead::OtherCharacter, "input_has_a_character_that_is_no_part_of_a_number"),
];

pub(super) fn take_word(form: &mut Form<'_>) -> Result<(), Error> {
    let [found, ended] = form.params()?;
    let results = form.routine(Routine::ReadWord, &[]);
    let (number, outcome) = (results[0], results[1]);
    let done = form.code.function.add_block(&[]);
    let splits: [(WordRead, &[Value]); 4] = [
        (WordRead::Number, &[found]),
        (WordRead::Nothing, &[]),
        (WordRead::LastNumber, &[found, ended]),
        (WordRead::End, &[ended]),
    ];
    for (read, watches) in splits {
        let (matches, case) = (is(form, outcome, read), form.code.function.add_block(&[]));
        let mut code = form.code.function.at(case);
        watches.iter().for_each(|&watch| code.effect(Op::Split, &[watch]));
        code.exit(Exit::jump(done, &[]));
        form.code.continue_if(matches, false, case);
    }
    for (read, variable) in REFUSALS {
        let matches = is(form, outcome, read);
        form.fault_unless(matches, false, variable);
    }
    form.code.block = done;
    form.give(number)
}

fn is(form: &mut Form<'_>, outcome: Value, read: WordRead) -> Value {
    let code = form.code.constant(Type::Word, read as u128);
    form.code.value(Type::Bool, Op::Equal, &[outcome, code])
}
