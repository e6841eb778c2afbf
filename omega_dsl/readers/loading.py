"""Decides which program a file is from."""

from __future__ import annotations

import re
from pathlib import Path

from omega_dsl.errors import OmegaError, Span, did_you_mean
from omega_dsl.polyhedra.polyhedron import Polyhedron
from omega_dsl.readers import four_ti_two
from omega_dsl.readers.latte_cdd import read_cdd, read_latte
from omega_dsl.readers.normaliz import MATRICES, SYNONYMS, read_normaliz
from omega_dsl.syntax.files import read_source
from omega_dsl.workers import note_input

FORMATS = ("latte", "vrep", "cdd", "normaliz", "4ti2")


def _format_of(path: Path, text: str) -> str | None:
    if re.search(r"(?<!\S)amb_space\s", text):
        return "normaliz"
    if re.search(r"(?m)^\s{0,99}begin\b", text):
        return "cdd"
    if path.suffix.lower() in four_ti_two.SUFFIXES:
        return "4ti2"
    if re.match(r"[\s\ufeff]*[0-9]", text):
        # Nothing inside a LattE file tells vertices from inequalities.
        return "vrep" if re.search(r"vrep|\.ext$", path.name.lower()) else "latte"
    return None


def load(path: Path, kind: str | None = None) -> Polyhedron:
    if kind is not None and kind not in FORMATS:
        raise OmegaError(
            f"unknown format {kind}", did_you_mean(kind, FORMATS) or f"the formats are {', '.join(FORMATS)}"
        )
    if kind in (None, "4ti2") and not path.is_file() and four_ti_two.is_project(path):
        return four_ti_two.read_project(path)
    source = read_source(path)
    note_input(source.text)
    if not source.text.strip():
        raise OmegaError("this file is empty", span=Span(source, 0, 0))
    kind = kind or _format_of(path, source.text)
    if kind == "4ti2":
        if path.suffix.lower() not in four_ti_two.SUFFIXES:
            raise OmegaError("a 4ti2 project is named by its .mat or .lat file")
        return four_ti_two.read_project(path.with_suffix(""))
    if kind == "normaliz":
        return read_normaliz(source)
    if kind == "cdd":
        return read_cdd(source, path.suffix.lower() == ".ext")
    if old := re.search(rf"\b({'|'.join([*MATRICES, *SYNONYMS])})\b", source.text):
        raise OmegaError(
            "the syntax of Normaliz 2 is not supported", "start the file with amb_space", Span(source, *old.span())
        )
    if kind is None:
        hint = "it should start with its size (LattE), or have 'begin' (cdd) or 'amb_space' (Normaliz)"
        raise OmegaError("this is no file of LattE, cdd, Normaliz or 4ti2", hint, Span(source, 0, 1))
    return read_latte(source, kind == "vrep")
