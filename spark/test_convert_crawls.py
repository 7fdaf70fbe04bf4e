"""Runs the job with spark-submit on two executor processes, and compares its tables with a local run.

The environment variable HTML2X names the binary.
"""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

import pyspark
from pyspark.sql import SparkSession

JOB = Path(__file__).with_name("convert_crawls.py")
SUBMIT = Path(pyspark.__file__).parent / "bin" / "spark-submit"
BINARY = str(Path(os.environ["HTML2X"]).resolve())
OPTIONS = ["-t", "markdown", "--max-size", "16K"]
SETTINGS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.log.level": "WARN",
    # No task starts before both executors are there.
    "spark.cores.max": "2",
    "spark.scheduler.minRegisteredResourcesRatio": "1",
    "spark.scheduler.maxRegisteredResourcesWaitingTime": "180s",
}
os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="localhost", PYSPARK_PYTHON=sys.executable)

Rows = list[dict[str, Any]]


def record(url: str, page: str) -> bytes:
    block = f"HTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n{page}".encode()
    header = f"WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: {url}\r\nWARC-Date: 1996-03-01T12:00:00Z\r\n"
    return f"{header}Content-Length: {len(block)}\r\n\r\n".encode() + block + b"\r\n\r\n"


def parse(lines: bytes) -> Rows:
    return [json.loads(line) for line in lines.splitlines()]


def read_lines(folder: Path) -> Rows:
    return parse(b"".join(part.read_bytes() for part in folder.glob("*.json")))


class ConvertCrawls(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        crawls = {
            f"{site}.warc.gz": b"".join(
                gzip.compress(record(f"http://{site}.example/{n}", f"<title>Tide {n}</title><b>Café</b> {site}"))
                for n in range(50)
            )
            for site in "abcd"
        }
        crawls["large.warc"] = record("http://e.example/large", "x" * 20_000) + record("http://e.example/", "small")
        crawls["cut short.warc"] = record("http://f.example/", "the last words are missing")[:-12]
        crawls["no page.warc"] = record("http://g.example/", "GIF89a").replace(b"text/html", b"image/gif")
        for name, crawl in crawls.items():
            (self.folder / name).write_bytes(crawl)
        self.sources = [str(self.folder / name) for name in (*crawls, "missing.warc")]
        (self.folder / "list").write_text("\n".join(self.sources))

    def submit(self, *arguments: str) -> None:
        events = self.folder / "events"
        events.mkdir()
        logging = {"enabled": "true", "dir": str(events), "compress": "false", "rolling.enabled": "false"}
        settings = SETTINGS | {f"spark.eventLog.{key}": value for key, value in logging.items()}
        command = [str(SUBMIT), "--master", "local-cluster[2,1,1024]"]
        command += [word for key, value in settings.items() for word in ("--conf", f"{key}={value}")]
        command += [str(JOB), "list", "out", "--binary", BINARY, *arguments, "--", *OPTIONS]
        result = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        ended = [
            event for log in events.glob("app-*") for event in parse(log.read_bytes()) if "Task End Reason" in event
        ]
        self.assertEqual({event["Task Info"]["Executor ID"] for event in ended}, {"0", "1"})

    def compare(self, pages: Rows, failures: Rows) -> None:
        local = subprocess.run([BINARY, "--jsonl", *OPTIONS, *self.sources], capture_output=True, check=False)
        self.assertEqual(len(pages), 202)
        self.assertCountEqual(pages, parse(local.stdout))
        found = {(Path(failure["source"]).name, failure["url"]): failure["message"] for failure in failures}
        self.assertEqual(len(failures), 4, failures)
        self.assertIn("over the limit", found["large.warc", "http://e.example/large"])
        self.assertIn("cut short", found["cut short.warc", "http://f.example/"])
        self.assertIn("no page", found["no page.warc", None])
        self.assertIn("No such file", found["missing.warc", None])

    def test_parquet_has_the_rows_of_a_local_run(self) -> None:
        self.submit()
        with SparkSession.builder.master("local[1]").config(map=dict(SETTINGS)).getOrCreate() as spark:
            tables = (spark.read.parquet(str(self.folder / "out" / name)) for name in ("pages", "failures"))
            self.compare(*([row.asDict() for row in table.collect()] for table in tables))

    def test_fetched_files_give_the_same_rows_as_json_lines(self) -> None:
        self.submit("--format", "json", "--fetch", "cat")
        self.compare(read_lines(self.folder / "out" / "pages"), read_lines(self.folder / "out" / "failures"))


if __name__ == "__main__":
    unittest.main()
