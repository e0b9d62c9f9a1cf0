//! Lets a plain `cargo build` link the library on macOS, where only maturin would pass the right flags.

fn main() {
    pyo3_build_config::add_extension_module_link_args();
}
