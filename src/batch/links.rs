//! Finds the file that a link meant.

use encoding_rs::{Encoding, UTF_8};
use html2x::Document;
use html2x::archive::Member;
use percent_encoding::percent_encode;
use url::{Position, Url};

use super::addresses::{Addresses, time_of};
use super::catalog::Listed;
use super::names::ESCAPED;
use super::spelling::{self, is_same_host};

/// Where a link leads.
pub(crate) enum Link {
    /// To a file of the input, by its place in the list.
    Here {
        file: usize,
        fragment: Option<String>,
    },
    /// To the same site, but to nothing in the input. This and the next may have an absolute address to use instead.
    Missing(Option<Url>),
    Elsewhere(Option<Url>),
}

pub(crate) struct Links {
    addresses: Addresses,
    places: Vec<Place>,
    /// The address of the top of the site, if the user gave one.
    top: Option<Url>,
}

/// Where a file was found.
struct Place {
    path: Vec<u8>,
    url: Option<Url>,
    time: Option<i64>,
}

/// What a page itself says about its links.
pub(super) struct Context {
    base: Option<Url>,
    encoding: &'static Encoding,
}

impl Context {
    pub(super) fn of(page: &Document) -> Self {
        let base = page.head().find(|node| node.element() == Some("base")).and_then(|node| node.attribute("href"));
        let encoding = Encoding::for_label(page.encoding().as_bytes()).unwrap_or(UTF_8);
        Self { base: base.and_then(|base| Url::parse(base).ok()), encoding }
    }
}

impl Links {
    pub(super) fn new(files: &[Listed], others: &[Member], top: Option<Url>) -> Self {
        let place = |file: &Listed| Place {
            path: file.path.clone(),
            url: file.member.url().and_then(|url| Url::parse(url).ok()),
            time: time_of(&file.member),
        };
        Self { addresses: Addresses::new(files, others), places: files.iter().map(place).collect(), top }
    }

    /// Where an address in `page`, which is the file `from`, leads.
    pub(crate) fn resolve(&self, from: usize, page: &Document, address: &str) -> Link {
        self.resolve_in(from, &Context::of(page), address)
    }

    /// The file and the fragment that a redirect leads to.
    pub(super) fn capture(&self, to: &str, redirect: &Member) -> Option<(usize, String)> {
        let url = Url::parse(to).ok()?;
        let (file, later) = self.addresses.capture(&url, time_of(redirect), UTF_8)?;
        Some((file, later.or(url.fragment())?.to_owned()))
    }

    pub(super) fn resolve_in(&self, from: usize, context: &Context, address: &str) -> Link {
        let (path, fragment) = address.split_once('#').map_or((address, None), |(path, rest)| (path, Some(rest)));
        if path.is_empty() {
            return Link::Here { file: from, fragment: fragment.map(str::to_owned) };
        }
        let linker = Linker { links: self, place: &self.places[from], context, fragment };
        match linker.resolve(path, address) {
            here @ Link::Here { .. } => here,
            other => spelling::replayed(path).and_then(|own| linker.absolute(&own)).unwrap_or(other),
        }
    }
}

/// Resolves one link.
struct Linker<'a> {
    links: &'a Links,
    place: &'a Place,
    context: &'a Context,
    fragment: Option<&'a str>,
}

impl Linker<'_> {
    fn resolve(&self, path: &str, address: &str) -> Link {
        match (&self.place.url, &self.links.top) {
            (Some(page), _) => self.in_crawl(page, address),
            (None, Some(top)) => self.below_top(top, address),
            (None, None) => self.in_site(path),
        }
    }

    fn in_crawl(&self, page: &Url, address: &str) -> Link {
        let Ok(url) = page.join(address) else { return Link::Elsewhere(None) };
        match self.capture(&url) {
            Some(here) => here,
            None if is_same_host(&url, page) => Link::Missing(if_relative(address, url)),
            None => Link::Elsewhere(if_relative(address, url)),
        }
    }

    fn in_site(&self, path: &str) -> Link {
        // RFC 1630 allowed `http:page.html` for a relative address.
        let path = path.strip_prefix("http:").unwrap_or(path);
        let absolute = if path.starts_with("//") { Url::parse(&format!("http:{path}")) } else { Url::parse(path) };
        let own_folder = &self.place.path[..memchr::memrchr(b'/', &self.place.path).map_or(0, |slash| slash + 1)];
        let found = match absolute {
            Ok(url) => return self.absolute(&url).unwrap_or(Link::Elsewhere(None)),
            // The server's root may be any of the folders around the page.
            Err(_) if path.starts_with(['/', '\\']) => self.folders().find_map(|top| self.file(top, path)),
            Err(_) if path.starts_with('?') => {
                let name = self.place.path[own_folder.len()..].split(|byte| b"?@".contains(byte)).next();
                let whole = format!("{}{path}", percent_encode(name.unwrap_or_default(), ESCAPED));
                return self.file(own_folder, &whole).unwrap_or(Link::Elsewhere(None));
            }
            Err(_) => self.file(own_folder, path),
        };
        found.unwrap_or(Link::Missing(None))
    }

    fn below_top(&self, top: &Url, address: &str) -> Link {
        let page = top.join(&percent_encode(&self.place.path, ESCAPED).to_string());
        let Ok(url) = page.and_then(|page| page.join(address)) else { return Link::Elsewhere(None) };
        let inside = url[Position::BeforePath..Position::AfterQuery].strip_prefix(top.path());
        match inside.filter(|_| url.port() == top.port() && (is_same_host(&url, top) || url.host() == top.host())) {
            Some(path) => self.file(b"", path).unwrap_or_else(|| Link::Missing(if_relative(address, url.clone()))),
            None => self.in_old_home(&url).unwrap_or_else(|| Link::Elsewhere(if_relative(address, url))),
        }
    }

    /// Mirroring tools make a folder for each host.
    fn absolute(&self, url: &Url) -> Option<Link> {
        let in_host = |host: &str| {
            let with_port = |mark| url.port().map(|port| format!("{host}{mark}{port}"));
            let names = [':', '+', '_'].into_iter().filter_map(with_port).chain([host.to_owned()]);
            let mut paths = names.map(|name| name + &url[Position::BeforePath..Position::AfterQuery]);
            paths.find_map(|path| self.folders().find_map(|top| self.file(top, &path)))
        };
        let mirrored = url.host_str().and_then(|host| in_host(host).or_else(|| in_host(&spelling::other_host(host))));
        mirrored.or_else(|| self.capture(url)).or_else(|| self.in_old_home(url))
    }

    /// `<BASE HREF="http://old.example/~kim/">` says where the site was, so its files are looked for here. That folder
    /// is the one around the page that has its name, or else the outermost that has the file.
    fn in_old_home(&self, url: &Url) -> Option<Link> {
        let base = self.context.base.as_ref().filter(|base| is_same_host(base, url))?;
        let (home, base_page) = base.path().rsplit_once('/')?;
        let path = &url[Position::BeforePath..Position::AfterQuery];
        let is_inside = |folder: &&str| path.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'));
        let shared = [home].into_iter().chain(home.rmatch_indices('/').map(|(at, _)| &home[..at])).find(is_inside)?;
        let relative = "../".repeat(home[shared.len()..].matches('/').count()) + &path[shared.len() + 1..];
        let home_name = format!("/{}/", home.rsplit('/').next()?);
        let is_named_so = |folder: &&[u8]| [b"/", *folder].concat().ends_with(home_name.as_bytes());
        let named = self.folders().filter(is_named_so).last();
        let mut candidates = self.folders().filter(|folder| named.is_none_or(|named| named == *folder));
        // A BASE that names a page which is not here is that of another site.
        let is_home =
            |folder| base_page.is_empty() || base_page.starts_with("index.") || self.file(folder, base_page).is_some();
        candidates.find_map(|folder| self.file(folder, &relative).filter(|_| is_home(folder)))
    }

    /// The outer folders around the page, the outermost first. Each is empty or ends with `/`.
    fn folders(&self) -> impl Iterator<Item = &[u8]> {
        let path = &self.place.path;
        [0].into_iter().chain(memchr::memchr_iter(b'/', path).map(|slash| slash + 1)).take(64).map(|end| &path[..end])
    }

    fn file(&self, folder: &[u8], path: &str) -> Option<Link> {
        let file = self.links.addresses.file(folder, path, self.context.encoding)?;
        Some(Link::Here { file, fragment: self.fragment.map(str::to_owned) })
    }

    /// A redirect's own fragment replaces the link's, as it does in a browser.
    fn capture(&self, url: &Url) -> Option<Link> {
        let (file, redirected) = self.links.addresses.capture(url, self.place.time, self.context.encoding)?;
        Some(Link::Here { file, fragment: redirected.or(self.fragment).map(str::to_owned) })
    }
}

/// An address that was absolute already stays as its author wrote it.
fn if_relative(address: &str, resolved: Url) -> Option<Url> {
    let is_absolute = address.split_once(':').is_some_and(|(scheme, rest)| {
        scheme.eq_ignore_ascii_case(resolved.scheme()) && (rest.starts_with("//") || !resolved.has_host())
    });
    (!is_absolute).then_some(resolved)
}
