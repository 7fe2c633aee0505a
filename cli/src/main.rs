//! The `stopwatch` command.

fn main() {}
