//! Reads BMP pictures, of Windows and of OS/2: with a palette, with runs, or with masks for the colours.

use super::bitmap::Bitmap;

struct Header<'a> {
    width: usize,
    height: usize,
    /// Rows are stored from the bottom, unless the height is negative.
    is_top_down: bool,
    bits: usize,
    has_runs: bool,
    /// Blue, green and red, in entries of `entry` bytes.
    palette: &'a [u8],
    entry: usize,
    /// The bits of red, green and blue in a pixel that has no palette.
    masks: [u32; 3],
    data: &'a [u8],
}

/// A number of up to four bytes, with the lowest first.
fn number(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte))
}

/// The picture in eight bits of red, green and blue, unless that would take more than `limit` bytes.
pub(super) fn read(bytes: &[u8], limit: usize) -> Option<Bitmap> {
    let header = Header::read(bytes)?;
    let Header { width, height, bits, .. } = header;
    let size = width.checked_mul(height)?.checked_mul(3).filter(|size| (1..=limit).contains(size))?;
    let unpacked = if header.has_runs { header.unpack()? } else { Vec::new() };
    let (data, bits) = if header.has_runs { (unpacked.as_slice(), 8) } else { (header.data, bits) };
    let length = (width * bits).div_ceil(8);
    let stride = if header.has_runs { length } else { length.next_multiple_of(4) };
    data.get(..(height - 1) * stride + length)?;
    let mut pixels = Vec::with_capacity(size);
    for y in 0..height {
        let row = &data[stride * if header.is_top_down { y } else { height - 1 - y }..];
        for bit in (0..width).map(|x| x * bits) {
            let whole = number(&row[bit / 8..][..bits.div_ceil(8)]);
            let value = if bits < 8 { whole >> (8 - bits - bit % 8) & ((1 << bits) - 1) } else { whole };
            pixels.extend(header.colour(value));
        }
    }
    Some(Bitmap { width: width.try_into().ok()?, height: height.try_into().ok()?, depth: 8, colour: 2, pixels })
}

impl<'a> Header<'a> {
    fn read(bytes: &'a [u8]) -> Option<Self> {
        let field = |at: usize, length: usize| bytes.get(at..at + length).map(number);
        let (start, length) = (field(10, 4)? as usize, field(14, 4)? as usize);
        let is_os2 = length == 12;
        let (width, height, bits) = if is_os2 {
            (field(18, 2)?, field(20, 2)?, field(24, 2)?)
        } else {
            (field(18, 4)?, field(22, 4)?, field(28, 2)?)
        };
        let compression = if length >= 20 { field(30, 4)? } else { 0 };
        let masks = match (compression, bits) {
            (0, 16) => [0x7c00, 0x03e0, 0x001f],
            (0, 1 | 2 | 4 | 8 | 24 | 32) | (1, 8) | (2, 4) => [0xff_0000, 0xff00, 0xff],
            (3, 16 | 32) => [field(54, 4)?, field(58, 4)?, field(62, 4)?],
            _ => return None,
        };
        Some(Self {
            width: width as usize,
            height: height.cast_signed().unsigned_abs() as usize,
            is_top_down: height.cast_signed() < 0,
            bits: bits as usize,
            has_runs: matches!(compression, 1 | 2),
            palette: bytes.get(length.checked_add(14)?..start)?,
            entry: if is_os2 { 3 } else { 4 },
            masks,
            data: bytes.get(start..)?,
        })
    }

    fn colour(&self, value: u32) -> [u8; 3] {
        let in_palette = || self.palette.get(value as usize * self.entry..)?.get(..3).map(number);
        let value = if self.bits <= 8 { in_palette().unwrap_or(0) } else { value };
        self.masks.map(|mask| (u64::from(value & mask) * 255).checked_div(u64::from(mask)).unwrap_or(0) as u8)
    }

    /// Undoes the runs, and gives a byte for each pixel.
    fn unpack(&self) -> Option<Vec<u8>> {
        let mut out = vec![0; self.width * self.height];
        let (mut rest, mut x, mut y) = (self.data, 0, 0);
        // A byte holds one pixel, or two in turn.
        let pixel = |byte: u8, place: usize| if self.bits == 8 { byte } else { [byte >> 4, byte & 15][place % 2] };
        while y < self.height
            && let [count, value, after @ ..] = rest
        {
            let row = out[y * self.width..][..self.width].iter_mut().skip(x);
            rest = after;
            match (usize::from(*count), usize::from(*value)) {
                (0, 0) => (x, y) = (0, y + 1),
                (0, 1) => break,
                (0, 2) => {
                    let ([right, up], after) = rest.split_first_chunk()?;
                    (x, y, rest) = (x + usize::from(*right), y + usize::from(*up), after);
                }
                (0, count) => {
                    let (plain, after) = rest.split_at_checked((count * self.bits).div_ceil(16) * 2)?;
                    row.zip(0..count).for_each(|(slot, place)| *slot = pixel(plain[place * self.bits / 8], place));
                    (x, rest) = (x + count, after);
                }
                (count, _) => {
                    row.zip(0..count).for_each(|(slot, place)| *slot = pixel(*value, place));
                    x += count;
                }
            }
        }
        Some(out)
    }
}
