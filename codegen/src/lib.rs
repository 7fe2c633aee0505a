//! Turns typed IR into an object file.
