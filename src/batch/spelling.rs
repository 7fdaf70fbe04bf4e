//! The many ways in which a link and a file spell one name.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};
use icu_normalizer::ComposingNormalizerBorrowed;
use percent_encoding::percent_decode;
use url::{Position, Url};

/// In a query, each of these means something else when it is escaped: `q=c%2B%2B` is not `q=c++`.
const RESERVED: &[u8] = b"+&=;%";

/// An address without what makes no difference: the scheme, the fragment, and which characters are escaped.
pub(super) fn key(url: &Url) -> Vec<u8> {
    let mut key: Vec<u8> = percent_decode(url[Position::BeforeHost..Position::AfterPath].as_bytes()).collect();
    let Some(query) = url.query() else { return key };
    key.push(b'?');
    let mut rest = query.as_bytes();
    while let Some(&first) = rest.first() {
        let escape = rest.get(..3).filter(|_| first == b'%');
        match escape.map(|escape| (escape, Cow::from(percent_decode(escape)))) {
            Some((escape, byte)) if byte.len() == 1 => {
                key.extend(if RESERVED.contains(&byte[0]) { escape.to_ascii_uppercase() } else { byte.into_owned() });
                rest = &rest[3..];
            }
            _ => {
                key.push(first);
                rest = &rest[1..];
            }
        }
    }
    key
}

/// The bytes as they are, and then as they would be in or from the page's own encoding. Browsers of the time sent an
/// address as the page had it, and later ones send UTF-8.
pub(super) fn in_encodings(bytes: Vec<u8>, encoding: &'static Encoding) -> Vec<Vec<u8>> {
    let mut spellings = Vec::new();
    for encoding in [encoding, WINDOWS_1252].into_iter().filter(|_| !bytes.is_ascii()) {
        let other = match str::from_utf8(&bytes) {
            Ok(text) => {
                Some(encoding.encode(text)).filter(|(.., is_lossy)| !is_lossy).map(|(own, ..)| own.into_owned())
            }
            Err(_) => {
                encoding.decode_without_bom_handling_and_without_replacement(&bytes).map(|text| text.as_bytes().into())
            }
        };
        spellings.extend(other.filter(|other| *other != bytes && !spellings.contains(other)));
    }
    spellings.insert(0, bytes);
    spellings
}

/// A path without what file systems and mirroring tools change: letter case, a Macintosh's decomposed accents, a
/// CD-ROM's `;1`, and how a query is written.
pub(super) fn folded(path: &[u8]) -> Vec<u8> {
    let path = path.strip_suffix(b";1").unwrap_or(path);
    let has_query =
        path.iter().any(|byte| b"?@".contains(byte)) || path.windows(3).any(|three| three.eq_ignore_ascii_case(b"%3f"));
    let path = if has_query { percent_decode(path).into() } else { Cow::Borrowed(path) };
    let mut folded = match str::from_utf8(&path) {
        Ok(text) if !text.is_ascii() => {
            ComposingNormalizerBorrowed::new_nfc().normalize(text).to_lowercase().into_bytes()
        }
        _ => path.to_ascii_lowercase(),
    };
    for byte in &mut folded {
        match byte {
            b'@' => *byte = b'?',
            b'\\' => *byte = b'/',
            _ => {}
        }
    }
    folded
}

/// `example.org` for `www.example.org`, and the other way round.
pub(super) fn other_host(host: &str) -> String {
    host.strip_prefix("www.").map_or_else(|| format!("www.{host}"), str::to_owned)
}

pub(super) fn is_same_host(one: &Url, other: &Url) -> bool {
    let bare = |url: &'_ Url| url.host_str().map(|host| host.trim_start_matches("www.").to_owned());
    one.has_host() && bare(one) == bare(other)
}

/// The address inside one of the Wayback Machine, such as `/web/1997/http://example.org/`, or inside the path that a
/// mirror of that has.
pub(super) fn replayed(address: &str) -> Option<Url> {
    let (_, after) = address.split_once("web/")?;
    let (time, own) = after.split_once('/')?;
    let own = own.replacen("%3A/", ":/", 1);
    (time.starts_with(['1', '2']) && own.starts_with("http")).then(|| Url::parse(&own).ok())?
}

/// The seconds of an ISO 8601 date, from no particular start.
pub(super) fn seconds(date: &str) -> Option<i64> {
    let mut numbers = date.split(|c: char| !c.is_ascii_digit()).map(|digits| digits.parse::<u16>().ok().map(i64::from));
    let year = numbers.next()??;
    let [month, day, hour, minute, second] = [1, 1, 0, 0, 0].map(|missing| numbers.next().flatten().unwrap_or(missing));
    // A year that starts in March has its leap day last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    Some(((days * 24 + hour) * 60 + minute) * 60 + second)
}
