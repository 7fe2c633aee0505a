//! The two functions of `instant.sw` whose text only stands for what they do.

use stopwatch_frontend::ir::{Op, Site};

use super::body::Body;
use crate::Error;

pub(super) fn acquire(body: &mut Body<'_>) -> Result<(), Error> {
    on_permits(body, Op::Acquire(Site::Caller))
}

pub(super) fn release(body: &mut Body<'_>) -> Result<(), Error> {
    on_permits(body, Op::Release)
}

fn on_permits(body: &mut Body<'_>, op: Op) -> Result<(), Error> {
    let [permits] = body.params()?;
    body.code.effect(op, &[permits]);
    let nothing = body.seconds(0);
    body.give(nothing)
}
