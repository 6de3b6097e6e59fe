//! Reading the public data sets. Tests that need them are ignored by default, and fail without them.

use std::path::PathBuf;

pub fn path(name: &str) -> PathBuf {
    let folder = std::env::var_os("HULLWRIGHT_DATA").expect("set HULLWRIGHT_DATA to the data folder");
    PathBuf::from(folder).join(name)
}

pub fn text(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Every number in the text, D at a time.
pub fn points_in<const D: usize>(text: &str) -> Vec<[f64; D]> {
    let words = text.split(|letter: char| letter.is_whitespace() || ",()[]".contains(letter));
    let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
    let (points, rest) = numbers.as_chunks();
    assert!(rest.is_empty());
    points.to_vec()
}

/// The frames of a little-endian float32 `.npy` file of `count` points a frame.
pub fn frames<const D: usize>(name: &str, count: usize) -> Vec<Vec<[f32; D]>> {
    let bytes = std::fs::read(path(name)).unwrap();
    let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    assert!(String::from_utf8_lossy(&bytes[..start]).contains(&format!("{count}, {D})")));
    let values: Vec<f32> = bytes[start..].as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect();
    values.as_chunks().0.chunks(count).map(<[_]>::to_vec).collect()
}
