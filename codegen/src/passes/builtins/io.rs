//! The native forms of `output.sw` and `input.sw`.

use stopwatch_frontend::fault::{Fault, Kind};
use stopwatch_frontend::ir::{Exit, ExitKind, Op, Routine, Site, Type, Unit, Value};
use stopwatch_rtlib::abi::Token;

use super::body::Body;
use crate::Error;

pub(super) fn print(body: &mut Body<'_>) -> Result<(), Error> {
    let [number] = body.params()?;
    body.routine(Routine::Print, &[number]);
    body.give(number)
}

/// The text comes to its fault beside a task that would never end if `_advance` took no time.
pub(super) fn print_no_number(body: &mut Body<'_>) -> Result<(), Error> {
    let [value] = body.params()?;
    let found = if body.code.function.types[value] == Type::Watch { Kind::Watch } else { Kind::Function };
    let fault =
        body.fault(Fault::Operand { operator: "sleep", expected: Kind::Number, found }.raised_at(body.text.span));
    body.code.exit(Exit::dead_end(ExitKind::Fault(fault, Site::Caller)));
    Ok(())
}

pub(super) fn read_number(body: &mut Body<'_>) -> Result<(), Error> {
    let number = body.routine(Routine::ReadNumber, &[])[0];
    body.give_checked(number)
}

pub(super) fn read_signed(body: &mut Body<'_>) -> Result<(), Error> {
    let results = body.routine(Routine::ReadSigned, &[]);
    let (magnitude, has_minus) =
        (results[0], body.code.value(Type::Number, Op::ToNumber(Unit::Seconds), &[results[1]]));
    body.check_size(magnitude);
    let make = Op::Call(body.last_callee_taking(&[Type::Number; 2])?, Site::Caller);
    let signed = body.code.value(Type::Closure, make, &[has_minus, magnitude]);
    body.give(signed)
}

/// The variable that the text reads for each fault.
const REFUSALS: [(Token, &str); 7] = [
    (Token::Negative, "input_has_a_negative_number"),
    (Token::Letter, "input_has_an_exponent_or_a_word"),
    (Token::MisplacedSign, "input_has_a_misplaced_sign_or_point"),
    (Token::NoDigits, "input_has_a_sign_or_a_point_without_digits"),
    (Token::TooManyPlaces, "input_has_more_than_nine_decimal_places"),
    (Token::NotUtf8, "input_is_not_utf8_text"),
    (Token::OtherCharacter, "input_has_a_character_that_is_no_part_of_a_number"),
];

pub(super) fn take_word(body: &mut Body<'_>) -> Result<(), Error> {
    let [found, ended] = body.params()?;
    let results = body.routine(Routine::ReadToken, &[]);
    let (number, outcome) = (results[0], results[1]);
    body.check_size(number);
    let done = body.code.function.add_block(&[]);
    let splits: [(Token, &[Value]); 4] = [
        (Token::Number, &[found]),
        (Token::Nothing, &[]),
        (Token::LastNumber, &[found, ended]),
        (Token::End, &[ended]),
    ];
    for (read, watches) in splits {
        let (matches, case) = (is(body, outcome, read), body.code.function.add_block(&[]));
        let mut code = body.code.function.at(case);
        watches.iter().for_each(|&watch| code.effect(Op::Split, &[watch]));
        code.exit(Exit::jump(done, &[]));
        body.code.continue_if(matches, false, case);
    }
    for (read, variable) in REFUSALS {
        let matches = is(body, outcome, read);
        body.fault_unless(matches, false, variable);
    }
    body.code.exit(Exit::jump(done, &[]));
    body.code.block = done;
    body.give(number)
}

fn is(body: &mut Body<'_>, outcome: Value, read: Token) -> Value {
    let code = body.code.constant(Type::Word, read as u128);
    body.code.value(Type::Bool, Op::Equal, &[outcome, code])
}
