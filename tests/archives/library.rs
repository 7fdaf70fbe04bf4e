//! The entries and pages of `html2x::archive`, as a program gets them.

use std::io::{self, Cursor, Read};
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use html2x::archive::{Entries, Input, Page, PageReader, PageWriter, Pages};
use html2x::{Converter, Document, Error, Output, Reader, Text};

use crate::support::Sandbox;
use crate::support::archives::{gzip, noise, page, tar_member};

fn crawl(count: usize) -> Vec<u8> {
    let record =
        |number| page(&format!("http://a.org/{number}"), &format!("<title>{number}</title>{}", "Ebb ".repeat(50)));
    (0..count).map(record).flat_map(gzip).collect()
}

fn pages(entries: Entries, converter: impl Converter + 'static, jobs: usize) -> Pages {
    entries.pages(PageReader::new(Reader::new()), PageWriter::new(Box::new(converter)), NonZeroUsize::new(jobs))
}

#[test]
fn the_pages_are_those_of_the_command() {
    let (sandbox, crawl) = (Sandbox::new(), crawl(700));
    sandbox.write("crawl", &crawl[20..]);
    let rows = sandbox.run("--jsonl crawl").ends(1, "at its start");
    let mut pages = pages(Entries::open(sandbox.path("crawl")), Text::default(), 3);
    assert!(pages.next().is_some_and(|damage| damage.content.is_none() && damage.member.error.is_some()));
    let describe = |page: Page| (page.member.url().unwrap().to_owned(), page.content.unwrap().trim().to_owned());
    let (urls, contents): (Vec<_>, Vec<_>) = pages.map(describe).unzip();
    assert_eq!((urls.len(), urls, contents), (699, rows.column("url"), rows.column("content")));
}

#[test]
fn pages_are_made_only_a_little_ahead_of_the_caller() {
    let endless = (0..).flat_map(|_| page("http://a.org/", &"Ebb ".repeat(500)));
    let entries = Entries::from_reader("endless", FromBytes(endless));
    let position = entries.position();
    assert_eq!(pages(entries, Text::default(), 2).take(300).count(), 300);
    // Once the threads have ended, nothing else holds the position.
    while Arc::strong_count(&position) > 1 {
        std::thread::yield_now();
    }
    assert!(position.load(Ordering::Relaxed) < 8 << 20);
}

struct FromBytes<I>(I);

impl<I: Iterator<Item = u8>> Read for FromBytes<I> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        Ok(out.iter_mut().zip(&mut self.0).map(|(place, byte)| *place = byte).count())
    }
}

#[test]
fn entries_can_be_kept_and_read_in_any_order() {
    let files = [noise(5 << 20), noise(9), noise(6 << 20)];
    let archive: Vec<_> = files.iter().flat_map(|bytes| tar_member(b'0', "a.dat", bytes)).chain([0; 1024]).collect();
    let entries: Vec<_> = Entries::from_reader("a.tar", Cursor::new(archive)).collect();
    assert_eq!(entries.len(), 3);
    for (mut entry, wanted) in entries.into_iter().zip(files).rev() {
        let mut bytes = Vec::new();
        entry.read_to_end(&mut bytes).unwrap();
        assert!(bytes == wanted && entry.member.is_complete);
    }
}

#[test]
fn a_panic_fails_one_page_and_not_the_run() {
    struct Unlucky;

    impl Converter for Unlucky {
        fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
            assert_ne!(page.title(), Some("13"));
            Text::default().render(page, out)
        }
    }

    let unreadable = FromBytes(b"<p>Ebb".iter().copied().chain(std::iter::from_fn(|| panic!("a bug in a decoder"))));
    let inputs = [Input::reader("a.html", unreadable), Input::reader("crawl", Cursor::new(crawl(400)))];
    let (failed, converted): (Vec<_>, Vec<_>) =
        pages(Entries::new(inputs), Unlucky, 2).partition(|page| page.content.is_none());
    let labels: Vec<_> = failed.iter().map(|page| page.member.label()).collect();
    assert_eq!((labels, converted.len()), (vec!["a.html".to_owned(), "crawl: http://a.org/13".to_owned()], 399));
    assert!(
        failed.iter().all(|page| page.member.error.as_ref().is_some_and(|error| error.contains("report it as a bug")))
    );
}
