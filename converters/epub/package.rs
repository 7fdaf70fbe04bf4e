//! The package document: what the book is, how accessible it is, its files and their order.

use super::super::publication::{Metadata, Tag};
use super::chapters::file_name;
use super::navigation::Entry;
use super::pictures::Pictures;

/// EPUB requires a time of last change. The clock would make every run differ, so this is the time of zip's epoch.
const MODIFIED: &str = "1980-01-01T00:00:00Z";
const XHTML: &str = "application/xhtml+xml";

pub(super) struct Package<'a> {
    pub(super) metadata: &'a Metadata,
    pub(super) chapters: &'a [String],
    pub(super) pictures: &'a Pictures<'a>,
    pub(super) contents: &'a [Entry],
    /// Whether the table of contents is also the first page of the text.
    pub(super) shows_contents: bool,
}

impl Package<'_> {
    pub(super) fn document(&self) -> String {
        let mut out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned();
        Tag::new("package")
            .with("xmlns", "http://www.idpf.org/2007/opf")
            .with("version", "3.0")
            .with("unique-identifier", "identifier")
            .with("xml:lang", &self.metadata.language)
            .push_start(&mut out);
        out.push_str("\n<metadata xmlns:dc=\"http://purl.org/dc/elements/1.1/\">\n");
        self.push_description(&mut out);
        self.push_accessibility(&mut out);
        out.push_str("</metadata>\n<manifest>\n");
        self.push_manifest(&mut out);
        out.push_str("</manifest>\n");
        Tag::new("spine").maybe("page-progression-direction", self.metadata.direction.as_ref()).push_start(&mut out);
        out.push_str(if self.shows_contents { "\n<itemref idref=\"contents\"/>\n" } else { "\n" });
        out.extend((1..=self.chapters.len()).map(|number| format!("<itemref idref=\"chapter-{number}\"/>\n")));
        out + "</spine>\n</package>\n"
    }

    fn push_description(&self, out: &mut String) {
        let metadata = self.metadata;
        let identifier = metadata.identifier(self.chapters.iter().map(String::as_str));
        Tag::new("dc:identifier").with("id", "identifier").push_line(out, &identifier);
        Tag::new("dc:title").push_line(out, &metadata.title);
        Tag::new("dc:language").push_line(out, &metadata.language);
        for (name, value) in [("dc:creator", &metadata.author), ("dc:source", &metadata.source)] {
            if let Some(value) = value {
                Tag::new(name).push_line(out, value);
            }
        }
        Tag::new("meta").with("property", "dcterms:modified").push_line(out, MODIFIED);
    }

    /// Only what we know to be so. Conformance to WCAG takes a person's judgement, and is not claimed.
    fn push_accessibility(&self, out: &mut String) {
        let pictures = self.pictures;
        let has_pictures = !pictures.files().is_empty();
        let is_described = pictures.undescribed == 0;
        let may_move = pictures.files().iter().any(|picture| picture.may_move);
        let claims = [
            ("accessMode", "textual", true),
            ("accessMode", "visual", has_pictures),
            ("accessModeSufficient", "textual", is_described || !has_pictures),
            ("accessModeSufficient", "textual,visual", has_pictures),
            ("accessibilityFeature", "tableOfContents", true),
            ("accessibilityFeature", "readingOrder", true),
            ("accessibilityFeature", "displayTransformability", true),
            ("accessibilityFeature", "structuralNavigation", !self.contents.is_empty()),
            ("accessibilityFeature", "alternativeText", has_pictures && is_described && pictures.described > 0),
            ("accessibilityHazard", "none", !may_move),
            ("accessibilityHazard", "unknown", may_move),
        ];
        for (property, value, _) in claims.into_iter().filter(|&(.., holds)| holds) {
            Tag::new("meta").with("property", &format!("schema:{property}")).push_line(out, value);
        }
        let summary = Tag::new("meta").with("property", "schema:accessibilitySummary").with("xml:lang", "en");
        summary.push_line(out, &self.summary());
    }

    fn summary(&self) -> String {
        let Pictures { described, undescribed, left_out, .. } = self.pictures;
        let mut summary =
            "Converted from web pages by a program, and not checked by a person. The text reflows".to_owned();
        summary += if self.contents.is_empty() { "." } else { ", and its headings make the table of contents." };
        if *undescribed > 0 {
            summary += &format!(" Pictures with no text alternative: {undescribed}.");
        } else if *described > 0 {
            summary += " Every picture has the text alternative that its author gave it.";
        }
        if *left_out > 0 {
            summary += &format!(" Pictures that could not be included: {left_out}.");
        }
        summary
    }

    fn push_manifest(&self, out: &mut String) {
        let item =
            |id: &str, file: &str, kind| Tag::new("item").with("id", id).with("href", file).with("media-type", kind);
        let fixed = [
            item("contents", "contents.xhtml", XHTML).with("properties", "nav"),
            item("style", "style.css", "text/css"),
        ];
        let chapters =
            (0..self.chapters.len()).map(|index| item(&format!("chapter-{}", index + 1), &file_name(index), XHTML));
        let pictures = self.pictures.files().iter().zip(1..);
        let pictures =
            pictures.map(|(picture, number)| item(&format!("picture-{number}"), &picture.name, picture.media_type));
        for tag in fixed.into_iter().chain(chapters).chain(pictures) {
            tag.push_empty(out);
            out.push('\n');
        }
    }
}
