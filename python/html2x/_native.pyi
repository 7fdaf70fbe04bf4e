from collections.abc import Callable, Iterator, Mapping
from typing import Any

__version__: str

def convert(page: bytes, to: str, options: Mapping[str, object]) -> tuple[str | bytes, list[str]]: ...
def check(page: bytes, access: bool, options: Mapping[str, object]) -> list[tuple[Any, ...]]: ...
def pages(
    name: str, read: Callable[[int], bytes] | None, to: str, jobs: int | None, options: Mapping[str, object]
) -> Iterator[tuple[Any, ...]]: ...
