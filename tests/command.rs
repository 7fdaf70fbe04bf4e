//! The command on single pages: options, messages, exit statuses and subcommands.

#![cfg(feature = "cli")]

mod support;

use support::archives::gzip;
use support::{Sandbox, assert_has, rows};

const VALID: &str = "<title>Tides</title><p>High at <em>six</em>";
const FORMS: &str = "<base href='http://example.org/'><isindex><a href=map><img src=m.gif ismap></a>
    <form action=find><input name=q value=ebb><input type=image name=go src=go.gif></form>
    <form action=post method=post><input name=who></form>";

#[test]
fn standard_input_becomes_text_on_standard_output() {
    let outcome = Sandbox::new().pipe("", "High at <em>six</em>").ok();
    assert_eq!((outcome.out.as_str(), outcome.messages.as_str()), ("High at _six_\n", ""));
}

#[test]
fn the_extension_of_the_output_chooses_the_format_unless_one_is_named() {
    let sandbox = Sandbox::with(&[("a.html", "<b>Gale</b>")]);
    for (arguments, file, wanted) in
        [("", "a.MD", "**Gale**\n"), ("", "a.unknown", "*Gale*\n"), ("-t text", "b.md", "*Gale*\n")]
    {
        assert_eq!(sandbox.run(&format!("a.html {arguments} -o {file}")).ok().out, "");
        assert_eq!(sandbox.read(file), wanted);
    }
}

#[test]
fn the_extension_of_the_input_chooses_the_language_unless_one_is_named() {
    let sandbox = Sandbox::with(&[("a.md", "**Gale**")]);
    assert_eq!(sandbox.run("a.md").ok().out, "*Gale*\n");
    assert_eq!(sandbox.run("-f html a.md").ok().out, "**Gale**\n");
}

#[test]
fn the_tree_survives_a_pipe_as_json() {
    let sandbox = Sandbox::new();
    let tree = sandbox.pipe("-t json", VALID).ok().out;
    assert_eq!(sandbox.pipe("-f json -t markdown", tree).ok().out, sandbox.pipe("-t markdown", VALID).out);
}

#[test]
fn options_reach_the_reader_and_the_converter() {
    let out = |arguments, page: &[u8]| Sandbox::new().pipe(arguments, page).ok().out;
    assert_eq!(out("--width 10", b"spring tide neap tide"), "spring\ntide neap\ntide\n");
    assert_eq!(out("--links none", b"<a href=x.html>Ebb</a>"), "Ebb\n");
    assert_eq!(out("--body-only", VALID.as_bytes()), "High at _six_\n");
    assert_eq!(out("--encoding koi8-r", b"\xcd\xc9\xd2"), "мир\n");
    assert_eq!(out("-t markdown --base http://example.org/d/", b"<a href=x>X</a>"), "[X](http://example.org/d/x)\n");
    assert_eq!(out("--syntax sgml", b"<p><em/six/"), "_six_\n");
}

#[test]
fn a_gzipped_page_is_known_by_its_content() {
    assert_eq!(Sandbox::new().pipe("", gzip("Ebb")).ok().out, "Ebb\n");
}

#[test]
fn every_main_format_verifies() {
    for format in ["text", "markdown", "xhtml", "icadd"] {
        let sandbox = Sandbox::new();
        assert_has(&sandbox.pipe(&format!("-t {format} --verify --report r"), VALID).ok().out, &["six"]);
        assert_eq!(rows(&sandbox.read("r"))[0]["verified"], true);
    }
}

#[test]
fn repairs_are_listed_only_when_asked_for() {
    let sandbox = Sandbox::with(&[("a.html", "<p>One\n  <blurb x=1>two")]);
    assert_eq!(sandbox.run("a.html").ok().messages, "");
    sandbox.run("-v a.html").ends(0, "a.html:2:3: unknown-tag: ");
}

#[test]
fn an_input_that_fails_is_named_and_leaves_no_output() {
    let sandbox = Sandbox::with(&[("big.html", &"word ".repeat(5000)), ("logo.html", "GIF89a\0\0\x01\x02")]);
    sandbox.run("missing.html -o out.txt").ends(1, "html2x: missing.html: ");
    sandbox.run("logo.html -o out.txt").ends(1, "logo.html: this is a GIF picture");
    sandbox
        .run("big.html --max-size 16K -o out.txt")
        .ends(1, "html2x: big.html: 25 KiB is over the limit of 16 KiB (raise it with --max-size)\n");
    assert_eq!(sandbox.names(""), ["big.html", "logo.html"]);
}

#[test]
fn the_size_limit_is_exact() {
    for limit in [10, 1024, 3000] {
        let run = |size| Sandbox::new().pipe(&format!("--max-size {limit}"), "x".repeat(size));
        run(limit).ok();
        run(limit + 1).ends(1, "over the limit");
    }
}

#[test]
fn wrong_usage_says_what_to_do() {
    let sandbox = Sandbox::with(&[("a.html", VALID), ("site/b.html", VALID), ("file", "")]);
    for (arguments, advice) in [
        ("--to pdf", "markdown"),
        ("--widht 3", "--width"),
        ("-t markdown --width 40", "use -t text"),
        ("-t xhtml --links none", "use -t text"),
        ("--cells 30", "use -t brf"),
        ("-t json --body-only", "leave it out"),
        ("-f markdown --syntax sgml", "for HTML input"),
        ("--update a.html", "-o PATH"),
        ("--update a.html -o -", "-o PATH"),
        ("--max-size lots", "100M"),
        ("-j 0", "from 1"),
        ("--encoding klingon", "utf-8"),
        ("--base docs/", "absolute address"),
        ("site", "-o FOLDER"),
        ("a.html a.html", "--jsonl"),
        ("site -o file", "need a folder"),
        ("a.html --jsonl -o site", "name a file"),
        ("a.html -o x --report x", "the same file"),
        ("request site", "one page"),
        ("request --point 4", "X,Y"),
        ("request --field q", "NAME=VALUE"),
    ] {
        assert_eq!(sandbox.run(arguments).ends(2, advice).out, "");
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::with(&[("a.html", VALID), ("site/b.html", VALID)]);
    let before = sandbox.files("");
    for arguments in [
        "a.html -o a.html",
        "a.html -o site/../a.html",
        "a.html --report a.html",
        "site -o site/",
        "site --jsonl -o site/b.html",
        "site -o out --report site/b.html",
    ] {
        sandbox.run(arguments).ends(2, "is an input");
    }
    assert_eq!(sandbox.files(""), before);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::with(&[("a.html", &"<p>word".repeat(100_000))]);
    let mut child = sandbox.command("a.html").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_stops_the_run() {
    let sandbox = Sandbox::with(&[("site/a.html", VALID)]);
    sandbox.run("site/a.html -o /dev/full").ends(1, "cannot write /dev/full: No space left");
    sandbox.run("site --jsonl -o /dev/full").ends(1, "cannot write /dev/full: No space left");
}

#[test]
fn check_shows_the_place_the_line_and_the_remedy() {
    let outcome = Sandbox::with(&[("a.html", "<title>T</title>\n<p>See <img alt=Buoy>")]).run("check a.html");
    let wanted = "\
error[missing-attribute]: IMG needs the attribute SRC
 --> a.html:2:8
  |
2 | <p>See <img alt=Buoy>
  |        ^^^^^^^^^^^^^^
";
    assert_eq!(outcome.ends(1, wanted).ends(1, "= help: ").out, "");
}

#[test]
fn check_shows_part_of_a_long_line_and_no_control_character() {
    let page = format!("<title>T</title><p>{}\x1b[2J<img alt=x>{}", "é".repeat(5000), "z".repeat(5000));
    let messages = Sandbox::new().pipe("check", page).ends(1, "<stdin>:1:5024\n").messages;
    assert!(!messages.contains('\x1b') && messages.lines().all(|line| line.chars().count() < 200), "{messages}");
}

#[test]
fn check_takes_files_and_folders_and_ends_with_a_count() {
    let sandbox =
        Sandbox::with(&[("a.html", VALID), ("site/b.htm", "<li>"), ("site/c.html", VALID), ("site/d.txt", "")]);
    sandbox.run("check a.html").ends(0, "1 page checked: 1 valid, 0 invalid\n");
    sandbox.run("check a.html site gone").ends(1, "3 pages checked: 2 valid, 1 invalid, 1 could not be read\n");
    let outcome = sandbox.run("check --json site").ends(1, "");
    assert_eq!(outcome.column("source"), ["site/b.htm", "site/c.html"]);
    assert_eq!(outcome.column("valid"), ["false", "true"]);
    assert_eq!(rows(&outcome.out)[0]["diagnostics"][0]["line"], 1);
}

#[test]
fn check_prints_the_parse() {
    assert_has(&Sandbox::new().pipe("check --esis", VALID).ok().out, &["(EM\n-six\n)EM\n", "\nC\n"]);
}

#[test]
fn check_access_warns_and_does_not_validate() {
    Sandbox::new().pipe("check --access", "<title>T</title><li><img src=a.gif>").ends(0, "1 page checked: 1 warning\n");
}

#[test]
fn request_computes_each_kind_of_request() {
    for (arguments, wanted) in [
        ("", "GET http://example.org/find?q=ebb\n"),
        ("--field 'q=a=b c'", "GET http://example.org/find?q=a%3Db+c\n"),
        ("--form 2 --field who=Jo", "POST http://example.org/post\nwho=Jo\n"),
        ("--keyword neap --keyword tide", "GET http://example.org/?neap+tide\n"),
        ("--point 4,17", "GET http://example.org/map?4,17\n"),
        ("--form 1 --point 4,17", "GET http://example.org/find?q=ebb&go.x=4&go.y=17\n"),
    ] {
        assert_eq!(Sandbox::new().pipe(&format!("request {arguments}"), FORMS).ok().out, wanted);
    }
    Sandbox::new().pipe("request --field x=1", FORMS).ends(1, "its fields are q");
}

#[test]
fn a_bare_point_presses_an_image_button_where_there_is_no_map() {
    let page = "<form action=go><input type=image name=at src=a.gif></form>";
    let outcome = Sandbox::new().pipe("request --point 1,2 --base http://example.org/", page).ok();
    assert_eq!(outcome.out, "GET http://example.org/go?at.x=1&at.y=2\n");
}

#[test]
fn the_printed_dtd_can_be_used_again() {
    let sandbox = Sandbox::new();
    sandbox.write("own.dtd", sandbox.run("dtd html").ok().out);
    sandbox.pipe("check --dtd own.dtd", VALID).ok();
    sandbox.pipe("--dtd gone.dtd", VALID).ends(1, "gone.dtd");
    assert_has(&sandbox.run("dtd icadd").ok().out, &["<!ELEMENT", "LITEM"]);
}

#[test]
fn help_man_page_and_completions_know_the_options() {
    let sandbox = Sandbox::new();
    assert_has(&sandbox.run("-h").ok().out, &["--jsonl", "Examples:"]);
    assert_has(&sandbox.run("man").ok().out, &[".TH html2x", "\\-\\-jsonl", "\\-\\-esis", "Exit status"]);
    assert_has(&sandbox.run("completions bash").ok().out, &["--jsonl", "--esis"]);
}

#[test]
fn the_manual_names_every_option() {
    let manual = include_str!("../docs/command.md");
    for command in ["", "check", "request"] {
        let help = Sandbox::new().run(&format!("{command} --help")).ok().out;
        assert_has(manual, &help.split([' ', ',', '\n']).filter(|word| word.starts_with("--")).collect::<Vec<_>>());
    }
}

#[test]
fn the_man_page_describes_the_options_that_short_help_hides() {
    let sandbox = Sandbox::new();
    assert!(!sandbox.run("-h").ok().out.contains("both sides of the paper"));
    assert_has(&sandbox.run("man").ok().out, &["both sides of the paper", "The author of the book"]);
}

#[test]
fn likely_slips_are_told_of() {
    let sandbox = Sandbox::with(&[("site/a.html", VALID), ("notes/a.txt", "Ebb")]);
    sandbox.run("site -o book.epub").ends(0, "book.epub: warning: this is a folder");
    assert!(!sandbox.run("site -o example.org").ends(0, "1 page converted").messages.contains("warning"));
    sandbox.run("site").ends(2, "--book for one document");
    sandbox.run("site/a.html -o gone/a.md").ends(1, "cannot write gone/a.md: there is no folder gone");
    sandbox.run("check notes").ends(0, "warning: no page was found");
}
