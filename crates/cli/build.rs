//! Builds the files of scenarios/ into the binary, for `wattq example`.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let package = env::current_dir()?;
    // In a package the link has become a folder. A checkout on Windows may have no links at all.
    let linked = package.join("scenarios");
    let folder = if linked.is_dir() { linked } else { package.join("../../scenarios") };
    println!("cargo::rerun-if-changed={}", folder.display());

    let mut paths: Vec<_> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "toml"));
    paths.sort();
    let mut entries = String::new();
    for path in paths {
        entries +=
            &format!("({:?}, {:?}),", path.file_stem().unwrap_or_default(), fs::read_to_string(&path)?);
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(out.join("examples.rs"), format!("&[{entries}]"))
}
