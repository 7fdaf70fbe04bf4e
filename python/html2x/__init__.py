"""Converts HTML, and whole archives and crawls of it, to text, Markdown, XHTML, EPUB, DTBook, ICADD and braille.

>>> convert("<h1>Tides</h1>High at <em>six</em>", to="markdown")
'# Tides\\n\\nHigh at *six*\\n'

The keyword options are those of the command, with `_` for `-`:

    reading   from_, encoding, base, syntax, dtd, max_size, infer, verify
    writing   body_only, width, links, title, author, language
    braille   table, cells, lines, volume_pages, duplex
"""

from __future__ import annotations

import itertools
import json
import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._errors import BrailleError, Error, LimitError, OptionError, PageError, PageWarning, VerifyError
from ._native import __version__
from ._options import CheckOptions, Options, ReadOptions, TextFormat

if TYPE_CHECKING:
    from _typeshed import StrOrBytesPath, SupportsRead
    from typing_extensions import Unpack

__all__ = [
    "BrailleError",
    "Diagnostic",
    "Error",
    "LimitError",
    "OptionError",
    "Page",
    "PageError",
    "PageWarning",
    "VerifyError",
    "__version__",
    "check",
    "convert",
    "pages",
    "parse",
]

Source = bytes | bytearray | memoryview | str
Tree = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Page:
    """A converted page, or a file or record that failed."""

    source: str
    """The input's path, with the name of a member after it."""
    url: str | None
    """The address of a capture in a crawl."""
    date: str | None
    """The time of the capture, in ISO 8601."""
    title: str | None
    """The text of TITLE."""
    content: str | None
    """The result, or None if nothing could be converted."""
    warnings: list[str]
    """Doubts about the page, such as that its download broke off."""
    error: str | None
    """What went wrong. A page that is damaged in part, or did not verify, has its content too."""


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One thing that is wrong with a page."""

    severity: Literal["error", "warning"]
    """An error makes the page invalid."""
    code: str
    """A stable name for its kind, such as `missing-end-tag`."""
    line: int
    """Counted from 1."""
    column: int
    """In characters, counted from 1."""
    message: str
    """What is wrong."""
    help: str
    """How to mend it."""


@overload
def convert(page: Source | Tree, to: TextFormat = "text", **options: Unpack[Options]) -> str: ...
@overload
def convert(page: Source | Tree, to: Literal["epub"], **options: Unpack[Options]) -> bytes: ...
@overload
def convert(page: Source | Tree, to: str, **options: Unpack[Options]) -> str | bytes: ...
def convert(page: Source | Tree, to: str = "text", **options: Unpack[Options]) -> str | bytes:
    """Converts one page: its bytes, its text, or a tree such as `parse` gives.

    `to` is text, markdown, xhtml, icadd, dtbook, brf, pef, braille or json, which give a str, or epub, which gives
    bytes. Each doubt about the page is a PageWarning. With `verify=True`, a result that differs from the page raises
    VerifyError.
    """
    return _convert(page, to, options)


def parse(page: Source, **options: Unpack[ReadOptions]) -> Tree:
    """Gives the JSON tree of a page as plain dicts and lists, which `convert` takes back.

    >>> parse("<title>Tides</title>")["title"]
    'Tides'
    """
    tree: Tree = json.loads(_convert(page, "json", options))
    return tree


def check(page: Source, *, access: bool = False, **options: Unpack[CheckOptions]) -> list[Diagnostic]:
    """Validates a page against HTML 2.0, or with `access=True` warns of what hinders a blind reader.

    The page is valid if no diagnostic has the severity "error".

    >>> [(found.line, found.message) for found in check("<title>Tides</title><img alt=Buoy>")]
    [(1, 'IMG needs the attribute SRC')]
    """
    source, options_for_source = _as_bytes(page, options)
    return [Diagnostic(*fields) for fields in _native.check(source, access, options_for_source)]


def pages(
    path_or_file: StrOrBytesPath | SupportsRead[bytes],
    to: TextFormat = "text",
    jobs: int | None = None,
    **options: Unpack[Options],
) -> Iterator[Page]:
    """Converts the pages of a folder, or of a zip, tar, WARC, WACZ, ARC or MHTML file, however it is packed.

    They come in the order of the input, made by `jobs` threads or else one for each core. Only a few are made ahead of
    the loop, so memory does not grow with the input. Damage is a Page with an `error`, and the loop goes on.

    A file must be open in binary mode. It is read by the thread that runs the loop, and is not closed.
    """
    if isinstance(path_or_file, str | bytes | os.PathLike):
        name, read = os.fsdecode(path_or_file), None
        os.stat(name)
    elif hasattr(path_or_file, "read") and not isinstance(path_or_file.read(0), str):
        own_name = getattr(path_or_file, "name", None)
        name, read = own_name if own_name and isinstance(own_name, str) else "-", path_or_file.read
    else:
        raise TypeError(f"give a path or a file that is open in binary mode, not {type(path_or_file).__name__}")
    # Unlike a generator, this can go on after KeyboardInterrupt.
    return itertools.starmap(Page, _native.pages(name, read, to, jobs, options))


def _convert(page: Source | Tree, to: str, options: Mapping[str, object]) -> str | bytes:
    if isinstance(page, dict):
        page, options = json.dumps(page, ensure_ascii=False), {"from_": "json", **options}
    source, options = _as_bytes(page, options)
    result, doubts = _native.convert(source, to, options)
    for doubt in doubts:
        warnings.warn(doubt, PageWarning, stacklevel=3)
    return result


def _as_bytes(page: Source, options: Mapping[str, object]) -> tuple[bytes, Mapping[str, object]]:
    if isinstance(page, bytes | bytearray | memoryview):
        return bytes(page), options
    if not isinstance(page, str):
        raise TypeError(f"give the page itself, as bytes or str, not {type(page).__name__}")
    if options.get("encoding") is not None:
        raise OptionError("encoding has no effect on a page that is decoded already: leave it out, or give bytes")
    try:
        source = page.encode()
    except UnicodeEncodeError:
        warnings.warn("lone surrogates are no characters, and become U+FFFD", PageWarning, stacklevel=4)
        source = page.encode("utf-16", "surrogatepass").decode("utf-16", "replace").encode()
    # Whatever its META says, a str is decoded.
    return source, {**options, "encoding": "utf-8"}
