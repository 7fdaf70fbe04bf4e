"""convert, parse and check."""

import doctest
import io
import os
import pickle
import signal
import threading
import zipfile
from pathlib import Path

import pytest

import html2x

PAGE = '<title>Tides</title><h1>Tides</h1><p>High at <em>six</em>, says the <a href="table.html">table</a>.'


def test_the_examples_in_the_docstrings_hold():
    results = doctest.testmod(html2x)
    assert results.attempted >= 3 and results.failed == 0


@pytest.mark.parametrize("page", [PAGE, PAGE.encode(), bytearray(PAGE.encode()), memoryview(PAGE.encode())])
def test_text_is_the_default(page):
    assert html2x.convert(page, links="none", width=15) == "     Tides\n     =====\n\nHigh at _six_,\nsays the table.\n"


@pytest.mark.parametrize("to", ["text", "markdown", "xhtml", "icadd", "dtbook", "json"])
def test_a_format_that_is_text_gives_a_str_that_verifies(to):
    assert "High at " in html2x.convert("<html lang=en>High at <em>six</em>", to, verify=True)


def test_braille():
    assert html2x.convert("<p>the tide", "braille", cells=20, verify=True).strip("⠀\n") == "⠮⠀⠞⠊⠙⠑"


def test_epub_gives_bytes():
    book = zipfile.ZipFile(io.BytesIO(html2x.convert("<h1>Tides</h1>Ebb", "epub", language="en", verify=True)))
    assert book.read("mimetype") == b"application/epub+zip"


def test_bytes_are_read_as_their_label_says_and_a_str_is_not_decoded_again():
    page = '<meta charset="koi8-r"><p>мир'
    assert html2x.convert(page.encode("koi8-r")) == html2x.convert(page) == "мир\n"
    assert html2x.convert("мир".encode("cp866"), encoding="cp866") == "мир\n"


def test_a_doubt_is_a_warning_at_the_callers_line():
    with pytest.warns(html2x.PageWarning, match="klingon") as caught:
        html2x.convert(b'<meta charset="klingon"><p>caf\xe9')
    assert caught[0].filename == __file__


def test_a_lone_surrogate_is_replaced_and_warned_of():
    with pytest.warns(html2x.PageWarning):
        assert html2x.convert("a\udc80b") == "a\ufffdb\n"


def test_options_reach_the_reader():
    assert "(http://example.org/table.html)" in html2x.convert(PAGE, "markdown", base="http://example.org/")
    assert html2x.convert("*Ebb*", "xhtml", from_="markdown", body_only=True) == "<p><em>Ebb</em></p>\n"
    assert html2x.convert("* Oats<br>* Rye<br>* Spelt", "markdown", infer=True) == "- Oats\n- Rye\n- Spelt\n"


def test_none_and_false_leave_an_option_out():
    assert html2x.convert(PAGE, "markdown", width=None, duplex=False) == html2x.convert(PAGE, "markdown")


def test_a_tree_can_be_changed_and_converted():
    tree = html2x.parse(PAGE)
    assert html2x.convert(tree, "markdown") == html2x.convert(PAGE, "markdown")
    del tree["blocks"][1]
    assert html2x.convert(tree, "markdown", body_only=True) == "# Tides\n"


def test_check_finds_faults_and_hindrances():
    assert html2x.check("<title>Tides</title><p>Ebb") == []
    (fault,) = html2x.check(b"<title>Tides</title>\n<img alt=Buoy>")
    assert (fault.severity, fault.line, fault.column) == ("error", 2, 1)
    assert any("ALT" in found.message for found in html2x.check("<img src=buoy.gif>", access=True))


@pytest.mark.parametrize(
    ("page", "options", "error", "words"),
    [
        (b"GIF89a\x01\x00\x01\x00\x00\x00", {}, html2x.PageError, "a GIF picture"),
        ({"version": 1, "blocks": [{"type": "wave"}]}, {}, html2x.PageError, "^at "),
        (PAGE, {"max_size": 10}, html2x.LimitError, "limit of 10 bytes"),
        (PAGE, {"to": "pdf"}, html2x.OptionError, "none of text, markdown"),
        (PAGE, {"links": "margin"}, html2x.OptionError, "none of footnote"),
        (PAGE, {"width": -1}, html2x.OptionError, "width: -1 is out of range"),
        (PAGE, {"to": "markdown", "width": 0}, html2x.OptionError, "no effect on markdown"),
        (PAGE, {"base": "docs/"}, html2x.OptionError, "not an absolute address"),
        (PAGE, {"encoding": "latin1"}, html2x.OptionError, "decoded already"),
        (b"", {"encoding": "klingon"}, html2x.OptionError, "known encoding"),
        (PAGE, {"dtd": "absent.dtd"}, html2x.OptionError, "absent.dtd"),
        (PAGE, {"to": "brf", "table": "absent.ctb"}, html2x.BrailleError, "absent.ctb"),
        (PAGE, {"width": "wide"}, TypeError, "^width: "),
        (PAGE, {"colour": True}, TypeError, "'colour'"),
        (Path("page.html"), {}, TypeError, "the page itself"),
    ],
)
def test_errors_are_typed_and_name_the_cause(page, options, error, words):
    with pytest.raises(error, match=words) as caught:
        html2x.convert(page, **options)
    assert type(pickle.loads(pickle.dumps(caught.value))) is error


def test_ctrl_c_ends_the_wait_for_a_large_page():
    """The handler runs again and again only if `convert` looks for signals, and they are sent only if it unlocks."""
    page, heard, done = (PAGE * 50_000).encode(), [], threading.Event()

    def handler(_, frame):
        heard.append(frame.f_code.co_name)
        if heard[-1] == "_convert" and heard.count("_convert") == 5:
            raise KeyboardInterrupt

    def press():
        while not done.wait(0.001):
            os.kill(os.getpid(), signal.SIGUSR1)

    signal.signal(signal.SIGUSR1, handler)
    presser = threading.Thread(target=press)
    presser.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            html2x.convert(page, "brf")
    finally:
        done.set()
        presser.join()
        signal.signal(signal.SIGUSR1, signal.SIG_IGN)
