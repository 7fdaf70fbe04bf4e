//! XBM and BMP, which early browsers showed and EPUB readers do not, as PNG.

use std::io::{self, Write};

use flate2::write::ZlibEncoder;
use flate2::{Compression, Crc};

/// Pixels as PNG has them: rows from the top, each starting on a whole byte.
pub(super) struct Bitmap {
    pub(super) width: u32,
    pub(super) height: u32,
    /// The bits of a sample, and PNG's number for the kind of colour.
    pub(super) depth: u8,
    pub(super) colour: u8,
    pub(super) pixels: Vec<u8>,
}

impl Bitmap {
    /// Reads a picture in either format, unless its pixels would take more than `limit` bytes.
    pub(super) fn read(bytes: &[u8], limit: usize) -> Option<Self> {
        let bitmap = if bytes.starts_with(b"BM") { super::bmp::read(bytes, limit) } else { Self::xbm(bytes) }?;
        (bitmap.width > 0 && bitmap.height > 0 && !bitmap.pixels.is_empty()).then_some(bitmap)
    }

    /// XBM is C: `#define a_width 8`, `#define a_height 1`, `static char a_bits[] = { 0x01 };`. A set bit is black, and
    /// the lowest bit is the leftmost pixel. X10's form has `short` for `char`.
    fn xbm(bytes: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(bytes);
        let (header, data) = text.split_once('{')?;
        let words: Vec<_> = header.split_ascii_whitespace().collect();
        let defined = |name: &str| -> Option<u32> {
            words.windows(3).find(|three| three[0] == "#define" && three[1].ends_with(name))?[2].parse().ok()
        };
        let (width, height) = (defined("width").filter(|&width| width > 0)?, defined("height")?);
        let unit = if words.contains(&"short") { 2 } else { 1 };
        let mut bits = Vec::new();
        for number in data.split('}').next()?.split(',').map(str::trim).filter(|number| !number.is_empty()) {
            let value = match number.strip_prefix("0x").or(number.strip_prefix("0X")) {
                Some(hex) => u16::from_str_radix(hex, 16),
                None => number.parse(),
            };
            bits.extend(&value.ok()?.to_le_bytes()[..unit]);
        }
        let row = width.div_ceil(8) as usize;
        let rows = bits.chunks_exact(row.next_multiple_of(unit)).take(height as usize);
        if rows.len() < height as usize {
            return None;
        }
        let pixels = rows.flat_map(|padded| &padded[..row]).map(|byte: &u8| !byte.reverse_bits()).collect();
        Some(Self { width, height, depth: 1, colour: 0, pixels })
    }

    pub(super) fn to_png(&self) -> io::Result<Vec<u8>> {
        let mut data = ZlibEncoder::new(Vec::new(), Compression::default());
        for row in self.pixels.chunks(self.pixels.len().div_ceil(self.height as usize)) {
            // Each row starts with the number of its filter, and 0 is none.
            data.write_all(&[0])?;
            data.write_all(row)?;
        }
        let header = [&self.width.to_be_bytes()[..], &self.height.to_be_bytes(), &[self.depth, self.colour, 0, 0, 0]];
        let mut png = b"\x89PNG\r\n\x1a\n".to_vec();
        for (name, content) in [(b"IHDR", header.concat()), (b"IDAT", data.finish()?), (b"IEND", Vec::new())] {
            let mut check = Crc::new();
            check.update(name);
            check.update(&content);
            png.extend(u32::try_from(content.len()).map_err(io::Error::other)?.to_be_bytes());
            png.extend(name.iter().chain(&content).chain(&check.sum().to_be_bytes()));
        }
        Ok(png)
    }
}
