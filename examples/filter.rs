//! Makes a page fit to be a section of another: headings go down a level, pictures give way to their ALT text,
//! and forms are left out.

use html2x::{BlockKind, Builder, Converter, Error, Markdown, Part, PhraseKind, Tag};

fn filter(part: Part<'_>, out: &mut Builder) {
    let content = |out: &mut Builder| part.children().for_each(|child| filter(child, out));
    match (part.block().map(|block| block.kind()), part.phrase().map(|phrase| phrase.kind())) {
        (Some(BlockKind::Form), _) => {}
        (Some(BlockKind::Heading(level)), _) => {
            out.add(Tag::from(part).renamed(BlockKind::Heading(level + 1)), content)
        }
        (_, Some(PhraseKind::Image)) => {
            out.add(PhraseKind::Emphasis, |out| out.text(part.attribute("alt").unwrap_or_default()));
        }
        _ => out.add(part, content),
    }
}

fn main() -> Result<(), Error> {
    let page = html2x::parse(b"<h1>Tides</h1><p>Mind the <img src=b.gif alt=buoy>.<form><input name=q></form>")?;

    let mut out = Builder::like(&page);
    page.blocks().for_each(|block| filter(block.into(), &mut out));
    let section = out.finish()?;

    let mut markdown = Vec::new();
    Markdown::default().convert(&section, &mut markdown)?;
    assert_eq!(markdown, b"## Tides\n\nMind the *buoy*.\n");
    print!("{}", String::from_utf8_lossy(&markdown));
    Ok(())
}
