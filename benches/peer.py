"""Writes the text of each page in a WARC file as a line of JSON, with FastWARC and Resiliparse."""

import json
import sys
from pathlib import Path

from fastwarc import warc
from resiliparse.extract import html2text
from resiliparse.parse import encoding


def decoded(page: bytes) -> str:
    """Detection is slow, so the peer is spared it where the page is UTF-8."""
    try:
        return str(page, "utf-8")
    except UnicodeDecodeError:
        return str(encoding.bytes_to_str(page, encoding.detect_encoding(page)))


def main(path: Path) -> None:
    with path.open("rb") as file:
        for response in warc.ArchiveIterator(file, record_types=warc.WarcRecordType.response):
            text = html2text.extract_plain_text(decoded(response.reader.read()))
            row = {"url": response.headers.get("WARC-Target-URI"), "content": text}
            sys.stdout.write(json.dumps(row) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
