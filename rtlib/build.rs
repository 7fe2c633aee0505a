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
    let target = env::var("TARGET")?;
    let property = |name| env::var(format!("CARGO_CFG_TARGET_{name}")).unwrap_or_default();
    let properties = ["OS", "ARCH", "POINTER_WIDTH", "ENDIAN"].map(property);
    match properties.each_ref().map(String::as_str) {
        ["linux", "x86_64" | "aarch64", "64", "little"] | ["macos", "aarch64", ..] => {}
        // In a browser, only the host's rules are of use.
        ["unknown", "wasm32", ..] => return Ok(()),
        _ => {
            println!(
                "cargo::error=Stopwatch does not support {target}: \
                 it needs Linux on x86-64 or AArch64, or macOS on Apple silicon"
            );
            return Ok(());
        }
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let status = Command::new(env::var("RUSTC")?)
        .args(["src/lib.rs", "--crate-name=runtime", "--edition=2024", "--cfg=embedded", "--cap-lints=allow"])
        .args(["--target", &target])
        // Only when it also makes the library does rustc merge `core` and `alloc` into the object.
        .args(["--crate-type=staticlib", "--emit=link,obj", "-Clto=fat", "-Ccodegen-units=1"])
        .args(["-Copt-level=2", "-Cpanic=abort", "-Crelocation-model=pic", "-Cforce-frame-pointers=yes"])
        // LLVM would turn the queue's conditional moves into branches, which no processor can predict.
        .args((property("ARCH") == "x86_64").then_some("-Cllvm-args=-x86-cmov-converter=false"))
        .arg("--out-dir")
        .arg(&out)
        .status()?;
    if status.success() { Ok(()) } else { Err("the runtime did not compile".into()) }
}
