//! Saved files with false content and a valid checksum.

use super::inputs::Source;

pub fn reseal(bytes: &mut [u8]) {
    let (content, checksum) = bytes.split_last_chunk_mut::<4>().unwrap();
    let shift = |crc: u32| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    *checksum =
        (!content.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), |crc, _| shift(crc)))).to_le_bytes();
}

/// Overwrites a few places after the header with values that tend to break things.
pub fn forge(bytes: &mut [u8], source: &mut Source) {
    for _ in 0..=source.below(3) {
        let reach = if source.below(2) == 0 { bytes.len().min(300) } else { bytes.len() };
        let at = 20 + source.below(reach - 32);
        let odd = [f64::NAN, f64::INFINITY, f64::MAX, -1.0, 0.0, 5e-324, 1e9][source.below(7)];
        match source.below(4) {
            0 => bytes[at..at + 8].copy_from_slice(&odd.to_le_bytes()),
            1 => bytes[at..at + 4].copy_from_slice(&[0, 1, 40, i32::MAX, -1][source.below(5)].to_le_bytes()),
            2 => bytes.copy_within(at..at + 4, at + 4),
            _ => bytes[at] ^= 1 << source.below(8),
        }
    }
    reseal(bytes);
}
