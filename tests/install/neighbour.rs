//! Another static library with a Rust runtime of its own.

#[unsafe(no_mangle)]
pub extern "C" fn neighbour() -> bool {
    std::panic::catch_unwind(|| println!("{}", 2f64.cbrt())).is_ok()
}
