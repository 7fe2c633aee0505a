//! Key scripts: one `SECONDS CODE` a line, in order of time.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::END_OF_INPUT;
use super::quoting::quoted;
use crate::time::{NANOS_PER_SECOND, NumberError, Time};

/// A key and its time of arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    /// When it arrives.
    pub time: Time,
    /// Its code point, or [`END_OF_INPUT`].
    pub code: u32,
}

/// The first thing that is wrong with a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScriptError {
    /// The line, counted from 1.
    pub line: usize,
    /// What is wrong with it.
    pub cause: String,
}

/// Reads a script in UTF-8, or in UTF-16 with a byte-order mark. Keys after the end of the input are dropped.
pub fn parse(bytes: &[u8]) -> Result<Vec<Key>, ScriptError> {
    let mut keys: Vec<Key> = Vec::new();
    for (index, line) in lines(&decode(bytes)).enumerate() {
        let earliest = keys.last().map_or(Time::ZERO, |key| key.time);
        keys.extend(parse_line(line, earliest).map_err(|cause| ScriptError { line: index + 1, cause })?);
    }
    if let Some(end) = keys.iter().position(|key| key.code == END_OF_INPUT) {
        keys.truncate(end + 1);
    }
    Ok(keys)
}

fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (units, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xFF, 0xFE, units @ ..] => (units, u16::from_le_bytes),
        [0xFE, 0xFF, units @ ..] => (units, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, text @ ..] | text => return String::from_utf8_lossy(text),
    };
    // A file that is cut in the middle of a unit ends in a replacement character, like any other damage.
    let units = units.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

fn parse_line(line: &str, earliest: Time) -> Result<Option<Key>, String> {
    let content = line.split('#').next().unwrap_or_default();
    if content.contains(['\0', char::REPLACEMENT_CHARACTER]) {
        return Err("this is not text; save the script as UTF-8, or as UTF-16 with a byte-order mark".into());
    }
    let mut words = content.split_whitespace().map(str::as_bytes);
    let Some(seconds) = words.next() else { return Ok(None) };
    let time = Time::parse(seconds).map_err(|error| format!("the time {} {}", quoted(seconds), error.complaint()))?;
    let code = parse_code(words.next().ok_or("the time needs a key's code after it, as in `1.5 97`")?)?;
    if let Some(extra) = words.next() {
        return Err(format!("{} follows the code; write one key a line, and start a comment with `#`", quoted(extra)));
    }
    if time < earliest {
        return Err(format!("the times are out of order: {time} comes after {earliest}"));
    }
    Ok(Some(Key { time, code }))
}

fn parse_code(word: &[u8]) -> Result<u32, String> {
    let complaint = match Time::parse(word) {
        Ok(Time(nanos)) if !nanos.is_multiple_of(NANOS_PER_SECOND) => "is not a whole number",
        Ok(Time(nanos)) if nanos / NANOS_PER_SECOND <= END_OF_INPUT.into() => {
            return Ok((nanos / NANOS_PER_SECOND) as u32);
        }
        Ok(_) | Err(NumberError::TooLarge) => "is over 1114112, which ends the input",
        Err(NumberError::Negative) => "is negative",
        Err(NumberError::Comma) => "has a comma; write one key a line",
        Err(_) => "is not a whole number; write a key's code point, such as 97 for `a`",
    };
    Err(format!("the code {} {complaint}", quoted(word)))
}

#[cfg(test)]
mod tests;
