//! Compiles `runtime/` to the object file that `l3` embeds and links into every program.

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=runtime");
    if env::var_os("CARGO_FEATURE_NATIVE").is_none() {
        return;
    }
    let variable = |name| env::var_os(name).unwrap_or_else(|| panic!("cargo sets {name}"));
    // Programs must be as fast from a debug build of `l3` as from a release, so the profile is ignored.
    // Level 3 would only make them larger.
    // Asking for the library too is what folds `core` and `alloc` into the one small object.
    let status = Command::new(variable("RUSTC"))
        .args(["runtime/lib.rs", "--edition=2024", "--crate-name=runtime", "--crate-type=staticlib"])
        .args(["--emit=obj,link", "-Copt-level=2", "-Cpanic=abort", "-Clto", "-Ccodegen-units=1"])
        .args(["-Cstrip=debuginfo", "--target"])
        .arg(variable("TARGET"))
        .arg("--out-dir")
        .arg(variable("OUT_DIR"))
        .status()
        .expect("cargo's own rustc can be run");
    assert!(status.success(), "runtime/ does not compile");
}
