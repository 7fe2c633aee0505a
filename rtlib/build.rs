//! Compiles this crate a second time, as the one object file that is linked into every executable.
//!
//! Running the compiler directly works wherever Cargo does: in a checkout, from git and from a package.

use std::env;
use std::error::Error;
use std::path::PathBuf;
use std::process::Command;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-check-cfg=cfg(embedded)");
    // Elsewhere, as in a browser, only the host's rules are of use.
    if env::var_os("CARGO_CFG_UNIX").is_none() {
        return Ok(());
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let status = Command::new(env::var("RUSTC")?)
        .args(["src/lib.rs", "--crate-name=runtime", "--edition=2024", "--cfg=embedded", "--cap-lints=allow"])
        .args(["--target", &env::var("TARGET")?])
        // Only when it also makes the library does rustc merge `core` and `alloc` into the object.
        .args(["--crate-type=staticlib", "--emit=link,obj", "-Clto=fat", "-Ccodegen-units=1"])
        .args(["-Copt-level=2", "-Cpanic=abort", "-Crelocation-model=pic", "-Cforce-frame-pointers=yes"])
        // LLVM would turn the queue's conditional moves into branches, which no processor can predict.
        .args((env::var("CARGO_CFG_TARGET_ARCH")? == "x86_64").then_some("-Cllvm-args=-x86-cmov-converter=false"))
        .arg("--out-dir")
        .arg(&out)
        .status()?;
    if status.success() { Ok(()) } else { Err("the runtime did not compile".into()) }
}
