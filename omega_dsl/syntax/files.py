"""The one place that turns a file's bytes into text."""

from __future__ import annotations

import codecs
import re
from pathlib import Path
from typing import BinaryIO

from omega_dsl import limits
from omega_dsl.errors import OmegaError, Source, Span, did_you_mean


def decode(name: str, data: bytes) -> Source:
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        prefix = data[: error.start].removeprefix(codecs.BOM_UTF8).decode("utf-8", "replace")
        span = Span(Source(name, prefix + " "), len(prefix), len(prefix) + 1)
        raise OmegaError("this file is not UTF-8 text", "save it as UTF-8", span) from None
    return Source(name, re.sub(r"\r\n?", "\n", text))


def read_stream(name: str, stream: BinaryIO) -> Source:
    data = stream.read(limits.FILE_SIZE.value + 1)
    limits.FILE_SIZE.check(len(data), name)
    return decode(name, data)


def read_source(path: Path) -> Source:
    try:
        with path.open("rb") as stream:
            return read_stream(str(path), stream)
    except FileNotFoundError:
        neighbours = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
        raise OmegaError(f"cannot read {path}: no such file", did_you_mean(path.name, neighbours)) from None
    except (OSError, ValueError) as error:
        raise OmegaError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
