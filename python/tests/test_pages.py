"""The iterator over folders, archives and crawls."""

import gzip
import io
import json
import os
import pickle
import re
import subprocess
import sys
import zipfile
from dataclasses import asdict
from pathlib import Path

import pytest

import html2x

ROOT = Path(__file__).parents[2]


def record(number, body=None):
    body = body or f"<title>Day {number}</title><p>High water on day {number}".encode()
    response = b"HTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n" + body
    head = (
        f"WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: http://example.org/{number}\r\n"
        f"WARC-Date: 1997-01-02T03:04:05Z\r\nContent-Length: {len(response)}\r\n\r\n"
    )
    return head.encode() + response + b"\r\n\r\n"


@pytest.fixture
def crawl(tmp_path):
    path = tmp_path / "crawl.warc.gz"
    path.write_bytes(b"".join(gzip.compress(record(number)) for number in range(1000)))
    return path


@pytest.mark.parametrize("jobs", [None, 1, 3])
def test_pages_come_in_the_order_of_the_input(crawl, jobs):
    pages = list(html2x.pages(crawl, jobs=jobs, body_only=True, verify=True))
    assert [page.title for page in pages] == [f"Day {number}" for number in range(1000)]
    expected = (str(crawl), "http://example.org/7", "1997-01-02T03:04:05Z", "Day 7", "High water on day 7\n", [], None)
    assert pickle.loads(pickle.dumps(pages[7])) == html2x.Page(*expected)


@pytest.mark.parametrize("name", ["crawl", "samples/site", "samples/1997.html"])
def test_they_are_the_rows_of_the_command(crawl, name):
    path, base = crawl if name == "crawl" else ROOT / name, "http://example.org/docs"
    command = [os.environ["HTML2X"], "--jsonl", "-t", "markdown", "--infer", "--base", base, path]
    rows = [json.loads(line) for line in subprocess.run(command, capture_output=True, check=True).stdout.splitlines()]
    pages = html2x.pages(path, "markdown", infer=True, base=base)
    assert rows and [{key: asdict(page)[key] for key in rows[0]} for page in pages] == rows


def test_a_file_is_read_as_its_path_is(crawl):
    with crawl.open("rb") as file:
        assert list(html2x.pages(file)) == list(html2x.pages(crawl))
        assert not file.closed


def test_a_zip_in_memory():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as site:
        site.writestr("index.html", "<p>Ebb")
        site.writestr("notes.txt", "No page")
    packed.seek(0)
    assert [(page.source, page.content) for page in html2x.pages(packed)] == [("-/index.html", "Ebb\n")]


def test_damage_is_an_item_and_the_loop_goes_on():
    members = [gzip.compress(record(number)) for number in range(3)]
    members[1] = members[1][:30] + bytes(40) + members[1][70:]
    first, damaged, last = html2x.pages(io.BytesIO(b"".join(members)))
    assert (first.title, damaged.content, last.title) == ("Day 0", None, "Day 2")
    assert damaged.error and not first.error and not last.error


def test_a_file_that_fails_gives_what_came_before_and_then_its_error():
    class Failing(io.BytesIO):
        def read(self, size):
            if size and self.tell():
                raise OSError("the line is down")
            return super().read(size)

    pages = list(html2x.pages(Failing(b"".join(record(number) for number in range(2000)))))
    assert pages[1500].title == "Day 1500" and "the line is down" in pages[-1].error


class Endless:
    def __init__(self):
        self.records = 0

    def read(self, size):
        self.records += bool(size)
        return record(self.records, b"<p>" + b"Ebb and flow. " * 5000) if size else b""


def test_only_a_few_pages_are_made_ahead():
    endless = Endless()
    pages = html2x.pages(endless, jobs=2)
    assert endless.records == 0
    for number, page in zip(range(1, 300), pages, strict=False):
        assert page.url == f"http://example.org/{number}"
        assert endless.records < number + 200


def test_the_loop_can_go_on_after_ctrl_c(crawl):
    class Interrupted(io.BytesIO):
        has_been = False

        def read(self, size):
            if size and not self.has_been:
                self.has_been = True
                raise KeyboardInterrupt
            return super().read(size)

    pages = html2x.pages(Interrupted(crawl.read_bytes()))
    with pytest.raises(KeyboardInterrupt):
        next(pages)
    assert len(list(pages)) == 1000


def test_ctrl_c_ends_the_wait_for_a_pipe_and_the_interpreter_exits(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    script = "import html2x, signal; signal.signal(2, signal.default_int_handler); list(html2x.pages('pipe'))"
    with (
        subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stderr=subprocess.PIPE) as child,
        open(tmp_path / "pipe", "wb"),
    ):
        child.send_signal(2)
        assert child.stderr.read().endswith(b"KeyboardInterrupt\n")


def test_mistakes_are_raised_by_the_call(crawl):
    with pytest.raises(FileNotFoundError, match="absent.warc"):
        html2x.pages("absent.warc")
    with pytest.raises(TypeError, match="binary mode"):
        html2x.pages(io.StringIO("<p>Ebb"))
    with pytest.raises(html2x.OptionError, match="not text"):
        html2x.pages(crawl, "epub")
    with pytest.raises(html2x.OptionError, match="jobs"):
        html2x.pages(crawl, jobs=0)


def test_the_examples_of_the_manual_run(crawl, monkeypatch):
    monkeypatch.chdir(crawl.parent)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL):
        exec(example, names)  # noqa: S102 - the examples are our own
    assert len(names["frame"]) == 1000 and names["frame"].title[7] == "Day 7"
