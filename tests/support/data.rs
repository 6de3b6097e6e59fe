//! Reading the public data sets. Tests that need them are ignored by default, and fail without them.

use std::path::PathBuf;

pub fn path(name: &str) -> PathBuf {
    let folder = std::env::var_os("HULLWRIGHT_DATA").expect("set HULLWRIGHT_DATA to the data folder");
    PathBuf::from(folder).join(name)
}

pub fn text(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Every number in the text.
pub fn values_in(text: &str) -> Vec<f64> {
    let words = text.split(|letter: char| letter.is_whitespace() || ",()[]".contains(letter));
    words.filter_map(|word| word.parse().ok()).collect()
}

/// Every number in the text, D at a time.
pub fn points_in<const D: usize>(text: &str) -> Vec<[f64; D]> {
    let numbers = values_in(text);
    let (points, rest) = numbers.as_chunks();
    assert!(rest.is_empty());
    points.to_vec()
}

/// The numbers of a little-endian `.npy` file.
pub fn numbers<T, const N: usize>(name: &str, decode: fn([u8; N]) -> T) -> Vec<T> {
    let bytes = std::fs::read(path(name)).unwrap();
    let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    assert!(String::from_utf8_lossy(&bytes[..start]).contains(&format!("{N}', 'fortran_order': False")));
    bytes[start..].as_chunks().0.iter().map(|bytes| decode(*bytes)).collect()
}

/// The frames of a float32 file of `count` points a frame.
pub fn frames<const D: usize>(name: &str, count: usize) -> Vec<Vec<[f32; D]>> {
    let values = numbers(name, f32::from_le_bytes);
    assert!(values.len().is_multiple_of(count * D));
    values.as_chunks().0.chunks(count).map(<[_]>::to_vec).collect()
}

pub fn groups<const D: usize, const N: usize>(name: &str, decode: fn([u8; N]) -> f64) -> Vec<Vec<[f64; D]>> {
    let values = numbers(&format!("groups/{name}.points.npy"), decode);
    let offsets = numbers(&format!("groups/{name}.offsets.npy"), |bytes| u64::from_le_bytes(bytes) as usize);
    offsets.windows(2).map(|ends| values.as_chunks().0[ends[0]..ends[1]].to_vec()).collect()
}
