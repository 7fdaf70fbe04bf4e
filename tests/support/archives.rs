//! Builds archives and crawls for the tests to read.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

pub const HTML: &str = "Content-Type: text/html\r\n";
pub const DATE: &str = "1996-03-01T12:00:00Z";

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// Members are stored as they are, so that a test can find and damage them.
pub fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, text) in files {
        archive.start_file(*name, options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn tar(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, text) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        archive.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    archive.into_inner().unwrap()
}

/// `fields` are further lines of the header, and replace those before them.
pub fn record(kind: &str, url: &str, fields: &str, block: impl AsRef<[u8]>) -> Vec<u8> {
    let block = block.as_ref();
    let start = format!("WARC/1.1\r\nWARC-Type: {kind}\r\nWARC-Target-URI: {url}\r\nWARC-Date: {DATE}\r\n");
    [format!("{start}{fields}Content-Length: {}\r\n\r\n", block.len()).as_bytes(), block, b"\r\n\r\n"].concat()
}

pub fn http(status: u16, fields: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("HTTP/1.1 {status} Words\r\n{fields}\r\n").as_bytes(), body.as_ref()].concat()
}

pub fn response(url: &str, fields: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    record("response", url, "", http(200, fields, body))
}

pub fn page(url: &str, body: &str) -> Vec<u8> {
    response(url, HTML, body)
}

pub fn chunked(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let chunk = |part: &[u8]| [format!("{:x};note\r\n", part.len()).as_bytes(), part, b"\r\n"].concat();
    bytes.as_ref().chunks(11).flat_map(chunk).chain(*b"0\r\nTrailer: x\r\n\r\n").collect()
}

/// Changes the first occurrence of `old`.
pub fn replaced(mut bytes: Vec<u8>, old: &str, new: &str) -> Vec<u8> {
    let at = memchr::memmem::find(&bytes, old.as_bytes()).unwrap();
    bytes.splice(at..at + old.len(), new.bytes());
    bytes
}

/// A name, a method, the packed bytes and the plain bytes.
pub type RawMember<'a> = (&'a [u8], u16, &'a [u8], &'a [u8]);

/// A zip of these very members.
pub fn raw_zip(members: &[RawMember<'_>]) -> Vec<u8> {
    let (mut body, mut list) = (Vec::new(), Vec::new());
    for &(name, method, packed, plain) in members {
        let mut crc = flate2::Crc::new();
        crc.update(plain);
        let sizes = [crc.sum(), packed.len() as u32, plain.len() as u32].map(u32::to_le_bytes).concat();
        let start = [10, 0, method, 0, 33].map(u16::to_le_bytes).concat();
        let fields = [start, sizes, [name.len() as u16, 0].map(u16::to_le_bytes).concat()].concat();
        list.extend([b"PK\x01\x02\x14\0", &fields[..], &[0; 10], &(body.len() as u32).to_le_bytes(), name].concat());
        body.extend([b"PK\x03\x04", &fields[..], name, packed].concat());
    }
    let counts = [0, 0, members.len() as u16, members.len() as u16].map(u16::to_le_bytes).concat();
    let places = [list.len() as u32, body.len() as u32].map(u32::to_le_bytes).concat();
    [body, list, b"PK\x05\x06".to_vec(), counts, places, vec![0; 2]].concat()
}

pub fn stored_zip(members: &[(&[u8], &[u8])]) -> Vec<u8> {
    raw_zip(&members.iter().map(|&(name, bytes)| (name, 0, bytes, bytes)).collect::<Vec<_>>())
}

/// One member of a tar, of any kind. For a link, `data` is its target.
pub fn tar_member(kind: u8, name: &str, data: impl AsRef<[u8]>) -> Vec<u8> {
    let (mut header, mut data) = (tar::Header::new_gnu(), data.as_ref());
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.as_old_mut().linkflag = [kind];
    if matches!(kind, b'1' | b'2') {
        header.set_link_name_literal(std::mem::take(&mut data)).unwrap();
    }
    header.set_size(data.len() as u64);
    header.set_cksum();
    [header.as_bytes(), data, &vec![0; data.len().wrapping_neg() % 512]].concat()
}

/// A response that was captured at the start of a year.
pub fn capture_of(year: u32, url: &str, fields: &str, block: impl AsRef<[u8]>) -> Vec<u8> {
    record("response", url, &format!("WARC-Date: {year}-01-01T00:00:00Z\r\n{fields}"), block)
}

/// Bytes that do not compress.
pub fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(length as u64).fill(&mut bytes);
    bytes
}
