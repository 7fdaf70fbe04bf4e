//! Compression round a stream, known by its first bytes.

mod ahead;
mod gzip;
mod zstd;

use std::io::{self, ErrorKind, Read};
use std::sync::Arc;

pub(super) use ahead::Ahead;

use super::stream::Stream;

/// The kind of error for a member or frame that gave no bytes, and so casts no doubt on what was read before it.
pub(super) const LOST_MEMBER: ErrorKind = ErrorKind::InvalidInput;
/// Downloads get packed twice by accident, but a file that unpacks to itself must not be followed for ever.
const MOST_LAYERS: usize = 3;
/// The largest preset of xz needs 65 MiB.
const XZ_MEMORY_KIB: u32 = 300 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Packing {
    Gzip,
    Zstd,
    Compress,
    Bzip2,
    Xz,
}

impl Packing {
    pub(super) fn of(stream: &mut Stream) -> Option<Self> {
        match stream.peek(10) {
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0x1f, 0x9d, ..] => Some(Self::Compress),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => {
                Some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            _ => None,
        }
    }

    /// With `ahead`, other threads can help.
    pub(super) fn undo(self, stream: Stream, ahead: Option<&Arc<Ahead>>) -> Stream {
        match self {
            Self::Gzip => Stream::resuming(gzip::Gunzip::new(stream, ahead.cloned())),
            Self::Zstd => Stream::later(|| zstd::Unzstd::new(stream).map(Stream::resuming)),
            Self::Compress => {
                Stream::new(Named(compcol::io::DecoderReader::new(stream, compcol::lzw::Decoder::new()), "compress"))
            }
            Self::Bzip2 => Stream::new(Named(bzip2::bufread::MultiBzDecoder::new(stream), "bzip2")),
            Self::Xz => Stream::new(Named(lzma_rust2::XzReader::new_mem_limit(stream, true, XZ_MEMORY_KIB), "xz")),
        }
    }

    /// The packing whose members start somewhere in these bytes, and where the first does. This finds the rest of a
    /// crawl whose start is lost.
    pub(super) fn find(bytes: &[u8]) -> Option<(Self, usize)> {
        let gzip = ahead::member_starts(bytes).next().map(|at| (Self::Gzip, at));
        let zstd = memchr::memmem::find(bytes, zstd::MAGIC).map(|at| (Self::Zstd, at));
        gzip.into_iter().chain(zstd).min_by_key(|&(_, at)| at)
    }
}

/// Names the packing in a decoder's errors, which by themselves say such things as "failed to fill whole buffer".
struct Named<R>(R, &'static str);

impl<R: Read> Read for Named<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(|error| {
            if error.raw_os_error().is_some() {
                error
            } else if error.kind() == ErrorKind::UnexpectedEof {
                io::Error::new(error.kind(), format!("the {} data is cut short", self.1))
            } else {
                io::Error::new(error.kind(), format!("the {} data is damaged: {error}", self.1))
            }
        })
    }
}

/// The stream without its packing, and whether it had any.
pub(super) fn unpacked(mut stream: Stream, ahead: Option<&Arc<Ahead>>) -> (Stream, bool) {
    for layer in 0..MOST_LAYERS {
        let Some(packing) = Packing::of(&mut stream) else { return (stream, layer > 0) };
        stream = packing.undo(stream, ahead);
    }
    (stream, true)
}
