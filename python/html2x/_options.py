"""The keyword options, for type checkers. They are those of the command, with `_` for `-`."""

from os import PathLike
from typing import Literal, TypedDict

TextFormat = Literal["text", "markdown", "xhtml", "icadd", "dtbook", "brf", "pef", "braille", "json"]


class CheckOptions(TypedDict, total=False):
    """What `check` takes."""

    encoding: str | None
    dtd: str | PathLike[str] | None
    max_size: int | None


class ReadOptions(CheckOptions, total=False):
    """What `parse` takes."""

    from_: Literal["html", "markdown", "json"] | None
    base: str | None
    syntax: Literal["auto", "sgml"] | None
    infer: bool
    verify: bool


class Options(ReadOptions, total=False):
    """What `convert` and `pages` take."""

    body_only: bool
    width: int | None
    links: Literal["footnote", "inline", "none"] | None
    table: str | None
    cells: int | None
    lines: int | None
    volume_pages: int | None
    duplex: bool
    title: str | None
    author: str | None
    language: str | None
