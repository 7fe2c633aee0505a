//! The runtime of compiled programs, and the host layer that the interpreter shares.
