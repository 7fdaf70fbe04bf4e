//! On Linux the command is linked at a fixed address.
//!
//! A position-independent executable has some 13,000 pointers in its tables to relocate before `main`, which is a fifth
//! of the time that one page takes. The library is not affected.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = |part: &str| env::var(format!("CARGO_CFG_TARGET_{part}")).unwrap_or_default();
    let is_static = target("FEATURE").contains("crt-static");
    if env::var_os("CARGO_FEATURE_CLI").is_some() && target("OS") == "linux" && target("ENV") == "gnu" && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
