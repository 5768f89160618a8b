//! All that `l3` asks of the system beyond Rust's standard library, with a file for each system.
//!
//! | name | is |
//! |---|---|
//! | `memory` | zeroed mappings for the heap, and how much memory there is |
//! | `Stream`, `exit` | the standard streams, unbuffered, and an end without destructors |
//! | `arguments`, `open`, `Instant` | the command line, a file to read, and the clock |
//! | `signals`, `permissions` | what ends `l3` from outside, and who may use what it writes |
//!
//! Built programs are for Linux alone, and share its `memory` and streams: see `runtime/system/`.

#![allow(unsafe_code)]

cfg_select! {
    target_os = "linux" => {
        mod linux;
        mod unix;
        pub use linux::*;
    }
    target_os = "macos" => {
        mod allocated;
        mod macos;
        mod standard;
        mod unix;
        pub use macos::*;
    }
    windows => {
        mod allocated;
        mod plain;
        mod standard;
        mod windows;
        pub use windows::*;
    }
    all(target_family = "wasm", target_os = "unknown") => {
        mod allocated;
        mod browser;
        mod plain;
        pub use browser::*;
    }
    _ => {
        compile_error!("l3 knows Linux, macOS, Windows and wasm32-unknown-unknown: add this system to src/system/");
    }
}

#[cfg(all(feature = "native", not(target_os = "linux")))]
compile_error!("native code needs Linux: build with `--no-default-features`, and `l3 run` will use the VM");

#[derive(Clone, Copy)]
pub enum Stream {
    Input = 0,
    Output = 1,
    Errors = 2,
}
