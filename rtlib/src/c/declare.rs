//! Ways to declare things of the C library, each with a check against the `libc` crate.
//!
//! The checks are constants, so type-checking the tests is enough to hold a target that cannot be run.

macro_rules! constants {
    ($($type:ty { $($name:ident = $value:expr),* })*) => {$($(
        pub(crate) const $name: $type = $value;

        #[cfg(test)]
        const _: () = assert!($name == libc::$name, concat!(stringify!($name), " differs from libc's"));
    )*)*};
}

/// Each structure has the fields that the host uses, and padding that makes it at least as large as the system's.
macro_rules! structures {
    ($($name:ident { $($(#[$padding:ident])? $field:ident: $type:ty),* })*) => {$(
        #[derive(Clone, Copy, Default)]
        #[repr(C)]
        pub(crate) struct $name { $(pub(crate) $field: $type),* }

        #[cfg(test)]
        const _: () = {
            assert!(size_of::<$name>() >= size_of::<libc::$name>());
            assert!(align_of::<$name>() == align_of::<libc::$name>());
            $(check_field!($name $field $type $(, $padding)?);)*
        };
    )*};
}

#[cfg(test)]
macro_rules! check_field {
    ($name:ident $field:ident $type:ty, padding) => {};
    ($name:ident $field:ident $type:ty) => {
        assert!(core::mem::offset_of!($name, $field) == core::mem::offset_of!(libc::$name, $field));
        {
            #[allow(unused_imports)]
            use libc::*;
            let _: fn($name) -> $type = |theirs| theirs.$field;
        }
    };
}

macro_rules! functions {
    ($($(#[$attribute:meta])* fn $name:ident $parameters:tt $(-> $result:ty)?;)*) => {
        unsafe extern "C" {
            $($(#[$attribute])* pub(crate) fn $name $parameters $(-> $result)?;)*
        }

        #[cfg(test)]
        const _: () = {
            // In this block, the names of structures mean those of `libc`.
            #[allow(unused_imports)]
            use libc::*;
            $(let _: unsafe extern "C" fn $parameters $(-> $result)? = libc::$name;)*
        };
    };
}
