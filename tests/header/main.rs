//! The committed C header is what cbindgen makes of the source, and the Fortran module's constants and
//! raw interfaces are what that header says. `make header` rewrites them.

mod fortran;

use std::path::Path;

#[test]
fn generated_files_match_the_source() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(root.join("src/ffi/mod.rs"));
    let mut header = Vec::new();
    builder.generate().unwrap().write(&mut header);
    let header = String::from_utf8(header).unwrap();

    for (name, generated) in
        [("include/remap.h", &header), ("fortran/parts/raw.inc", &fortran::translate(&header))]
    {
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
