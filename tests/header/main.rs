//! The committed C header is what cbindgen makes of the source, the Fortran module's constants and raw
//! interfaces are what that header says, and its procedures for each rank are what their templates say.
//! `make header` rewrites them.

mod fortran;
mod ranks;

use std::path::Path;

const VERSION_MACROS: &str = concat!(
    "\n/**\n * The version of this header. remap_version() gives that of the library.\n */",
    concat!("\n#define REMAP_VERSION_MAJOR ", env!("CARGO_PKG_VERSION_MAJOR")),
    concat!("\n#define REMAP_VERSION_MINOR ", env!("CARGO_PKG_VERSION_MINOR")),
    concat!("\n#define REMAP_VERSION_PATCH ", env!("CARGO_PKG_VERSION_PATCH")),
);

#[test]
fn generated_files_match_the_source() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    config.after_includes = Some(VERSION_MACROS.into());
    let builder = cbindgen::Builder::new().with_config(config).with_src(root.join("src/ffi/mod.rs"));
    let mut header = Vec::new();
    builder.generate().unwrap().write(&mut header);
    let header = String::from_utf8(header).unwrap();

    let raw = fortran::translate(&header);
    let mut files = ranks::generate(root);
    files.insert("include/remap.h".into(), header);
    files.insert("fortran/parts/raw.inc".into(), raw.declarations);
    files.insert("fortran/parts/raw_twins.inc".into(), raw.twins);

    for (name, generated) in &files {
        let path = root.join(name);
        if std::env::var_os("REMAP_REGENERATE").is_some() {
            std::fs::write(&path, generated).unwrap();
        }
        assert!(
            std::fs::read_to_string(&path).unwrap() == *generated,
            "{name} is out of date: run `make header`"
        );
    }
}
