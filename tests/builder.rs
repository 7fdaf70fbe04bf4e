//! The builder and the budget, as a caller meets them.

use html2x::{BlockKind, Builder, Converter, Document, Error, ListKind, Options, Output, Part, PhraseKind, Tag, Xhtml};

fn xhtml(page: &Document) -> String {
    let mut options = Options::default();
    options.body_only = true;
    let mut out = Output::default();
    Xhtml::new(&options).render(page, &mut out).unwrap();
    out.text.replace('\n', "")
}

fn built(fill: impl FnOnce(&mut Builder)) -> Result<String, String> {
    let mut out = Builder::new();
    fill(&mut out);
    out.finish().map(|page| xhtml(&page)).map_err(|error| error.to_string())
}

#[test]
fn blocks_of_several_pages_are_joined_moved_and_wrapped() {
    let first = html2x::parse(b"<h1>Ebb</h1><p>Low <cite>water</cite>").unwrap();
    let second = html2x::parse(b"<ol start=3><li><a href=f.html>Flood</a></ol>").unwrap();
    let joined = built(|out| {
        second.blocks().for_each(|block| out.copy(block));
        out.add(BlockKind::Quote, |out| out.copy(first.blocks().nth(1).unwrap()));
        let heading = first.blocks().next().unwrap();
        out.add(Tag::from(heading).renamed(BlockKind::Heading(9)), |out| out.copy_children(heading));
    });
    let expected = "<ol start=\"3\"><li><a href=\"f.html\">Flood</a></li></ol>\
                    <blockquote><p>Low <cite>water</cite></p></blockquote><h6>Ebb</h6>";
    assert_eq!(joined.unwrap(), expected);
}

#[test]
fn what_has_one_right_form_is_mended() {
    let mended = built(|out| {
        out.text("  loose \x1b\n text ");
        out.add(PhraseKind::Strong, |out| out.text(" "));
        out.add(BlockKind::Quote, |_| {});
        out.add(BlockKind::Table, |out| out.add(BlockKind::Caption, |out| out.text("no cells")));
    });
    assert_eq!(mended.unwrap(), "<p>loose text</p><p>no cells</p>");
}

#[test]
fn what_has_none_is_refused_by_name() {
    let list = BlockKind::List(ListKind::Bullets);
    let refusal = |fill: &dyn Fn(&mut Builder)| built(fill).unwrap_err();
    assert_eq!(
        refusal(&|out| out.add(list, |out| out.text("a"))),
        "text is not allowed in bullet-list, which holds only item"
    );
    assert!(refusal(&|out| out.add(PhraseKind::Strong, |out| out.add(list, |_| {}))).contains("not allowed in strong"));
    assert!(refusal(&|out| out.add(PhraseKind::Link("\u{a0}javascript:go()"), |_| {})).contains("script"));
    assert!(refusal(&|out| out.head("meta", [("content", "0; url=javascript:go()")])).contains("script"));
    let nested = |out: &mut Builder| out.add(PhraseKind::Link("a"), |out| out.add(PhraseKind::Anchor("b"), |_| {}));
    assert!(refusal(&nested).contains("may not hold another"));
    assert!(refusal(&|out| out.add(Tag::from(BlockKind::Rule).with("a b", ""), |_| {})).contains("name"));
}

#[test]
fn nesting_past_the_limit_keeps_its_words() {
    fn nest(levels: usize, out: &mut Builder) {
        out.add(BlockKind::List(ListKind::Bullets), |out| {
            out.add(BlockKind::Item, |out| {
                out.text("w");
                if levels > 1 {
                    nest(levels - 1, out);
                }
            });
        });
    }
    let deep = built(|out| nest(80, out)).unwrap();
    assert_eq!((deep.matches('w').count(), deep.matches("<ul>").count()), (80, 49));
}

#[test]
fn a_filter_that_drops_words_does_not_verify() {
    let page = html2x::parse(b"<title>T</title><p>Ebb<p>Flood").unwrap();
    let keeping = |count| {
        let mut out = Builder::like(&page);
        page.blocks().take(count).for_each(|block| out.copy(block));
        out.finish().unwrap()
    };
    assert!(keeping(2).verify().is_ok() && keeping(2).title() == Some("T"));
    assert!(keeping(1).verify().unwrap_err().to_string().contains("[-Flood-]"));
}

#[test]
fn descendants_come_in_the_order_of_the_page() {
    let page = html2x::parse(b"<table><tr><td><ul><li>a<b>b</b></ul></table>c").unwrap();
    let name = |part: Part<'_>| part.element().map_or_else(|| part.text(), str::to_owned);
    let all: Vec<_> = page.descendants().map(name).collect();
    assert_eq!(all, ["ul", "li", "ab", "a", "b", "b", "c", "c"]);
    assert_eq!(page.blocks().next().unwrap().descendants().count(), 5);
}

#[test]
fn a_page_that_would_grow_past_its_budget_is_refused() {
    let long = "a".repeat(20_000);
    let pages = [
        format!("<code class={long}>{}", "<p>x".repeat(5000)),
        format!("<a href={long}>{}</a>", "<p>x".repeat(5000)),
        format!("<pre class={long}>{}", "<hr>x".repeat(5000)),
        format!("<base href=http://example.org/{long}/>{}", "<img src=x>".repeat(5000)),
    ];
    for page in pages {
        let error = html2x::parse(page.as_bytes()).unwrap_err();
        assert!(matches!(error, Error::Growth { .. }) && error.to_string().contains("past its limit of 3"), "{error}");
    }
    // Below the budget every copy is made.
    let page = html2x::parse(format!("<a href={long}>{}</a>", "<p>x".repeat(50)).as_bytes()).unwrap();
    assert_eq!(xhtml(&page).matches("<a href").count(), 50);
}
