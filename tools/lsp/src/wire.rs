//! The base protocol: JSON-RPC messages, each behind a header that gives its length.

use std::io::{self, BufRead, Read, Write};

use serde_json::{Value, json};

use crate::uris;

/// No header is anywhere near this long.
const MAX_HEADER_BYTES: u64 = 4096;

pub(crate) enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// The client's answer to a request of ours.
    Response,
    /// It is answered with this failure. The id is null if it could not be read.
    Malformed {
        id: Value,
        failure: Failure,
    },
}

/// Why a message could not be served.
pub(crate) struct Failure(pub(crate) Code, pub(crate) String);

pub(crate) type Outcome<T> = Result<T, Failure>;

#[derive(Clone, Copy)]
pub(crate) enum Code {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestFailed = -32803,
}

/// The next message, or nothing at the end of the stream.
pub(crate) fn read(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let Some(header) = read_header(input)? else { return Ok(None) };
    let field = |wanted: &str| {
        let fields = header.iter().filter_map(|line| line.rsplit_once(':'));
        // The end of a name is enough, so that one message of a wrong length does not take the next with it.
        fields.filter(|(name, _)| name.trim().ends_with(wanted)).map(|(_, value)| value.trim()).next_back()
    };
    let Some(length) = field("content-length").and_then(|length| length.parse().ok()) else {
        return Ok(Some(malformed(Value::Null, Code::ParseError, "the header gives no Content-Length")));
    };
    // The length is not trusted with memory until the bytes have come.
    let mut body = Vec::new();
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Ok(None);
    }
    let charset = field("content-type").and_then(|kind| kind.split_once("charset=")).map(|(_, name)| name);
    let is_utf8 = charset.is_none_or(|name| matches!(name.trim_matches('"'), "utf-8" | "utf8"));
    Ok(Some(match serde_json::from_str::<Value>(&without_lone_surrogates(&String::from_utf8_lossy(&body))) {
        Ok(message) if is_utf8 => classify(message),
        Ok(message) => malformed(message["id"].clone(), Code::InvalidRequest, "the only charset is utf-8"),
        Err(error) => malformed(Value::Null, Code::ParseError, &error.to_string()),
    }))
}

/// Its lines in lower case, up to an empty one.
fn read_header(input: &mut impl BufRead) -> io::Result<Option<Vec<String>>> {
    let mut lines = Vec::new();
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        match line.trim_ascii() {
            [] if lines.is_empty() => {}
            [] => return Ok(Some(lines)),
            line => lines.push(String::from_utf8_lossy(line).to_lowercase()),
        }
    }
}

/// An editor's text may hold half a pair. U+FFFD is one unit long too, so every position stays right.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\uD800".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(start) = rest.find('\\') {
        let (before, escape) = rest.split_at(start);
        let (replacement, length) = match (unit(escape), escape.get(ESCAPE..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (None, 2 * ESCAPE),
            (Some(0xD800..0xE000), _) => (Some(r"\uFFFD"), ESCAPE),
            _ if escape.starts_with(r"\\") => (None, 2),
            _ => (None, 1),
        };
        mended.extend([before, replacement.unwrap_or(&escape[..length])]);
        rest = &escape[length..];
    }
    mended + rest
}

fn classify(message: Value) -> Message {
    let Value::Object(mut fields) = message else {
        return malformed(Value::Null, Code::InvalidRequest, "a message must be one object");
    };
    let mut params = fields.remove("params").unwrap_or(Value::Null);
    uris::take_in(&mut params);
    match (fields.remove("id"), fields.remove("method")) {
        (_, None) if fields.contains_key("result") || fields.contains_key("error") => Message::Response,
        (Some(Value::Bool(_) | Value::Array(_) | Value::Object(_)), _) => {
            malformed(Value::Null, Code::InvalidRequest, "an id must be a number or a string")
        }
        (Some(id), Some(Value::String(method))) => Message::Request { id, method, params },
        (None, Some(Value::String(method))) => Message::Notification { method, params },
        (id, _) => malformed(id.unwrap_or(Value::Null), Code::InvalidRequest, "a request must name its method"),
    }
}

fn malformed(id: Value, code: Code, reason: &str) -> Message {
    Message::Malformed { id, failure: Failure(code, reason.to_owned()) }
}

pub(crate) fn respond(output: &mut impl Write, id: Value, outcome: Outcome<Value>) -> io::Result<()> {
    match outcome {
        Ok(result) => write(output, json!({ "id": id, "result": result })),
        Err(Failure(code, message)) => {
            write(output, json!({ "id": id, "error": { "code": code as i32, "message": message } }))
        }
    }
}

pub(crate) fn write(output: &mut impl Write, mut message: Value) -> io::Result<()> {
    message["jsonrpc"] = "2.0".into();
    uris::give_back(&mut message);
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
