//! What the fuzz targets share.

#[path = "../../support/mod.rs"]
pub mod support;

/// One byte a coordinate: mostly small integers, so that ties abound, and now and then an extreme.
pub fn rows<const N: usize>(bytes: &[u8]) -> Vec<[f64; N]> {
    let odd = [0.1, 1.0 + f64::EPSILON, 1e15 + 1.0, 5e-324, 1e-170, 1e160, f64::MAX, 1.0 / 3.0];
    let value = |byte: u8| match byte {
        0..240 => f64::from(byte % 15) - 7.0,
        _ => odd[usize::from(byte % 8)] * if byte & 8 == 0 { 1.0 } else { -1.0 },
    };
    bytes.as_chunks().0.iter().map(|point| point.map(value)).collect()
}

pub fn points(bytes: &[u8]) -> Vec<[f64; 3]> {
    rows(bytes)
}

/// The same bytes with the size and checksum of a saved file, so that loading goes on to their content.
pub fn sealed(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut sealed = (bytes.len() >= 64).then(|| bytes.to_vec())?;
    sealed[12..20].copy_from_slice(&(bytes.len() as u64).to_le_bytes());
    support::forgery::reseal(&mut sealed);
    Some(sealed)
}
