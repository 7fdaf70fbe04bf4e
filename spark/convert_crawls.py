"""Converts many WARC, WACZ or ARC files on a Spark cluster, one file a task, with the html2x binary that it ships.

It writes two tables: OUTPUT/pages and OUTPUT/failures. Whatever follows `--` is passed on to html2x.
"""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from pyspark import SparkFiles, StorageLevel
from pyspark.sql import SparkSession

PAGE_COLUMNS = ("source", "url", "date", "title", "content")
FAILURE_COLUMNS = ("source", "url", "date", "message")

# Pages and failures come from one pass over the input, so they travel as one table, told apart by `message`.
COLUMNS = (*PAGE_COLUMNS, "message")
Row = tuple[str | None, ...]


class UsageError(Exception):
    """html2x refused its options, as it would for every file."""


def row(**values: str | None) -> Row:
    return tuple(values.get(column) for column in COLUMNS)


@dataclass(frozen=True)
class Task:
    """What an executor needs to convert a file."""

    binary: str
    options: Sequence[str]
    fetch: Sequence[str]

    def __call__(self, source: str) -> Iterator[Row]:
        with tempfile.TemporaryDirectory() as folder:
            yield from self.convert(source, Path(folder))

    def convert(self, source: str, scratch: Path) -> Iterator[Row]:
        # A shipped file can lose its permission to run, and the tasks of an executor share it, so each has a copy.
        binary = Path(shutil.copy(SparkFiles.get(self.binary), scratch / "html2x"))
        binary.chmod(0o700)
        report, messages = scratch / "report", scratch / "messages"
        # Spark gives a task one core.
        command = [str(binary), "--jsonl", "--quiet", "--jobs", "1", "--report", str(report), *self.options]
        with ExitStack() as stack:
            # Messages go to a file, since a pipe that nobody reads would fill and stall the run.
            log = stack.enter_context(messages.open("ab"))
            fetcher = None
            if self.fetch:
                fetcher = stack.enter_context(
                    subprocess.Popen(
                        [*self.fetch, source], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log
                    )
                )
            converter = stack.enter_context(
                subprocess.Popen(
                    [*command, "--", "-" if fetcher else source],
                    stdin=fetcher.stdout if fetcher else subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=log,
                )
            )
            pages = 0
            for line in converter.stdout or ():
                page = json.loads(line)
                # A fetch that fails at once gives no bytes, which html2x takes for an empty page.
                if page["url"] is not None or page["content"]:
                    pages += 1
                    yield row(**{**page, "source": source})

        last_words = messages.read_text(errors="replace")[-1000:].strip()
        if converter.returncode == 2:
            raise UsageError(last_words)
        if not report.exists():
            # The fault is not the input's: memory ran out, or the disk is full. Spark will try the task again.
            raise RuntimeError(f"html2x ended with status {converter.returncode} on {source}: {last_words}")
        failed = list(failures(source, report))
        if fetcher and fetcher.returncode != 0:
            failed.append(row(source=source, message=f"fetching ended with status {fetcher.returncode}: {last_words}"))
        if not pages and not failed:
            failed.append(row(source=source, message="no page was found in the input"))
        yield from failed


def failures(source: str, report: Path) -> Iterator[Row]:
    with report.open("rb") as lines:
        for entry in map(json.loads, lines):
            if entry["status"] == "failed" or entry["verified"] is False:
                yield row(source=source, url=entry["url"], date=entry["date"], message=entry["message"])


def parse_arguments(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", help="a text file that names one crawl a line")
    parser.add_argument("output", help="the folder for the tables")
    parser.add_argument("--binary", default=shutil.which("html2x"), help="an html2x that runs on the executors")
    parser.add_argument("--format", choices=("parquet", "json"), default="parquet", help="json is JSON Lines")
    parser.add_argument("--fetch", default="", metavar="COMMAND", help="prints the file that is named after it")
    split = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_args(words[:split])
    arguments.options = words[split + 1 :]
    if not arguments.binary or not Path(arguments.binary).is_file():
        parser.error("html2x was not found: name it with --binary")
    return arguments


def run(spark: SparkSession, arguments: argparse.Namespace) -> None:
    context = spark.sparkContext
    sources = [line.strip() for line in context.textFile(arguments.list).collect() if line.strip()]
    binary = Path(arguments.binary).resolve()
    context.addFile(str(binary))
    task = Task(binary.name, arguments.options, shlex.split(arguments.fetch))
    rows = context.parallelize(sources, max(len(sources), 1)).flatMap(task)
    table = spark.createDataFrame(rows, ", ".join(f"{column} string" for column in COLUMNS))
    # Without this, writing the second table would convert everything again.
    table.persist(StorageLevel.DISK_ONLY)
    pages = table.where("message is null").select(*PAGE_COLUMNS)
    failed = table.where("message is not null").select(*FAILURE_COLUMNS)
    for name, part in (("pages", pages), ("failures", failed.repartition(1))):
        part.write.format(arguments.format).option("ignoreNullFields", False).save(f"{arguments.output}/{name}")
    print(f"html2x: {len(sources)} files, {pages.count()} pages, {failed.count()} failures", file=sys.stderr)


def main() -> None:
    arguments = parse_arguments(sys.argv[1:])
    # Cached rows are held a batch at a time, and the default of 10,000 is too many for whole pages.
    builder = SparkSession.builder.appName("html2x").config("spark.sql.inMemoryColumnarStorage.batchSize", 200)
    with builder.getOrCreate() as spark:
        run(spark, arguments)


if __name__ == "__main__":
    main()
