//! The committed header is the generated one.

#[test]
fn the_committed_header_is_current() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/hullwright.h"));
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/include/hullwright.h");
    if std::env::var_os("HULLWRIGHT_WRITE_HEADER").is_some() {
        std::fs::write(path, generated).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == generated, "run `make header`");
}
