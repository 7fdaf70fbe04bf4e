//! `--index`: a way into the output folder. It is made as HTML, and converted like any page.

use std::fmt::Write;

use anyhow::{Result, anyhow};
use html2x::archive::Member;
use html2x::{Converter, Output};
use quick_xml::escape::escape;

use super::convert::Job;
use super::names::relative_address;
use super::plan::Plan;
use super::report::Row;
use super::results::{label, printable};

/// An index with more lines than this is split.
const MOST_LINES: usize = 1000;
const LONGEST_TEXT: usize = 300;
const FAILURES: &str = "What failed";

#[derive(Default)]
pub(crate) struct Contents {
    pages: Vec<Line>,
    failures: Vec<Line>,
}

struct Line {
    /// The heading that it stands under: a folder, or else [`FAILURES`].
    section: String,
    /// The output that it leads to.
    name: Option<String>,
    text: String,
    remark: String,
}

fn shortened(text: &str) -> String {
    let end = text.floor_char_boundary(LONGEST_TEXT);
    printable(&text[..end]) + if end < text.len() { "…" } else { "" }
}

impl Contents {
    pub(super) fn add_page(&mut self, name: &str, title: Option<&str>, member: &Member) {
        let (folder, file) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
        // To the minute, and without the `T`.
        let date = member.date().map(|date| date.get(..16).unwrap_or(date).replace('T', " "));
        let remarks = [title.map(|_| file), date.as_deref(), (!member.is_complete).then_some("incomplete")];
        let remarks: Vec<_> = remarks.into_iter().flatten().collect();
        let remark = if remarks.is_empty() { String::new() } else { format!(" ({})", shortened(&remarks.join(", "))) };
        let text = shortened(title.unwrap_or(file));
        self.pages.push(Line { section: folder.to_owned(), name: Some(name.to_owned()), text, remark });
    }

    pub(super) fn add_any_failure(&mut self, member: &Member, row: &Row) {
        let cause = member.error.as_deref().or((row.verified == Some(false)).then_some("did not verify"));
        let Some(cause) = cause else { return };
        let remark = format!(": {}", shortened(cause.lines().next().unwrap_or_default()));
        self.failures.push(Line {
            section: FAILURES.to_owned(),
            name: row.output.clone(),
            text: shortened(&label(member)),
            remark,
        });
    }

    pub(crate) fn append(&mut self, mut more: Self) {
        self.pages.append(&mut more.pages);
        self.failures.append(&mut more.failures);
    }

    /// Writes the index, and gives the name of its top page.
    pub(crate) fn write(mut self, job: &Job, plan: &Plan, converter: &dyn Converter) -> Result<String> {
        self.pages.sort_by_cached_key(|line| {
            let name = line.name.clone().unwrap_or_default();
            let is_index = name[line.section.len()..].to_lowercase().starts_with("index.");
            (line.section.split('/').map(str::to_owned).collect::<Vec<_>>(), !is_index, name.to_lowercase(), name)
        });
        let top = plan.spare_name(&["index", "contents"]);
        let put = |name: &str, title: &str, body: &str| -> Result<()> {
            let html = format!("\u{feff}<title>{0}</title><h1>{0}</h1>{body}", escape(title));
            let mut output = Output::default();
            converter.render(&html2x::parse(html.as_bytes())?, &mut output)?;
            job.put(plan, name, output.as_bytes())?.map(|_| ()).map_err(|error| anyhow!(error))
        };
        let mut body = format!("<p>{}", count(self.pages.len(), "page"));
        body += &if self.failures.is_empty() {
            ".".to_owned()
        } else {
            format!(" and {}.", count(self.failures.len(), "failure"))
        };
        if self.pages.len() + self.failures.len() <= MOST_LINES {
            body += &(list(&self.pages, &top) + &list(&self.failures, &top));
            return put(&top, "Index", &body).map(|()| top);
        }
        let parts: Vec<_> = parts(&self.pages).into_iter().chain(self.failures.chunks(MOST_LINES)).collect();
        let is_same_top = |one: &Line, other: &Line| one.section.split('/').next() == other.section.split('/').next();
        let lists_each_top = parts.iter().flat_map(|part| part.chunk_by(is_same_top)).count() <= MOST_LINES;
        let stem = top.rsplit_once('.').map_or(top.as_str(), |(stem, _)| stem);
        body += "<ul>";
        for (number, part) in (1..).zip(&parts) {
            let name = plan.spare_name(&[&format!("{stem}-{number}")]);
            let back = format!("<p><a href=\"{}\">Top of the index</a>", relative_address(&name, &top));
            put(&name, &format!("Index, part {number} of {}", parts.len()), &(back + &list(part, &name)))?;
            for run in part.chunk_by(|one, other| !lists_each_top || is_same_top(one, other)) {
                let (first, last) = (heading(&run[0]), heading(&run[run.len() - 1]));
                let span = if first == last { first.to_owned() } else { format!("{first} to {last}") };
                let noun = if run[0].section == FAILURES { "failure" } else { "page" };
                let address = relative_address(&top, &name);
                _ = write!(
                    body,
                    "<li><a href=\"{address}\">{}</a> ({}, in part {number})",
                    escape(span),
                    count(run.len(), noun)
                );
            }
        }
        put(&top, "Index", &(body + "</ul>")).map(|()| top)
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn heading(line: &Line) -> &str {
    if line.section.is_empty() { "Top folder" } else { &line.section }
}

/// Cuts between folders, unless one is too long by itself.
fn parts(lines: &[Line]) -> Vec<&[Line]> {
    let (mut parts, mut start, mut end) = (Vec::new(), 0, 0);
    for piece in lines.chunk_by(|one, other| one.section == other.section).flat_map(|folder| folder.chunks(MOST_LINES))
    {
        if end - start + piece.len() > MOST_LINES {
            parts.push(&lines[start..end]);
            start = end;
        }
        end += piece.len();
    }
    parts.extend(Some(&lines[start..]).filter(|rest| !rest.is_empty()));
    parts
}

/// The lines as they stand in the index page `from`. A host or outermost folder has a heading above those inside it.
fn list(lines: &[Line], from: &str) -> String {
    let (mut html, mut last_top) = (String::new(), None);
    for section in lines.chunk_by(|one, other| one.section == other.section) {
        let name = heading(&section[0]);
        let top = name.split('/').next().unwrap_or_default();
        if last_top.replace(top) != Some(top) {
            _ = write!(html, "<h2>{}</h2>", escape(top));
        }
        if name.len() > top.len() + 1 {
            _ = write!(html, "<h3>{}</h3>", escape(name));
        }
        html += "<ul>";
        for Line { name, text, remark, .. } in section {
            let (text, remark) = (escape(text), escape(remark));
            _ = match name {
                Some(name) => write!(html, "<li><a href=\"{}\">{text}</a>{remark}", relative_address(from, name)),
                None => write!(html, "<li>{text}{remark}"),
            };
        }
        html += "</ul>";
    }
    html
}
