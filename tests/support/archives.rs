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
