"""4ti2 projects: a matrix or a lattice, with relations, right-hand sides, signs and bounds beside it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import attrs

from omega_dsl.errors import OmegaError, shorten
from omega_dsl.lattice.matrices import negated, unit
from omega_dsl.polyhedra.generators import lattice_constraints
from omega_dsl.polyhedra.polyhedron import Polyhedron
from omega_dsl.readers.tokens import Words
from omega_dsl.syntax.files import read_source
from omega_dsl.workers import note_input

T = TypeVar("T")
SUFFIXES = (".mat", ".lat", ".rel", ".rhs", ".sign", ".lb", ".ub")
RELATIONS = {"<": -1, "<=": -1, "≤": -1, "=": 0, ">": 1, ">=": 1, "≥": 1}


def _words(path: Path) -> Words:
    source = read_source(path)
    note_input(source.text)
    return Words(source)


def _beside(project: Path, suffix: str) -> Path:
    """Windows may have put the ending in capitals."""
    spellings = [project.with_name(project.name + each) for each in (suffix, suffix.upper(), suffix.title())]
    return next(filter(Path.is_file, spellings), spellings[0])


def is_project(project: Path) -> bool:
    return bool(project.name) and any(_beside(project, suffix).is_file() for suffix in (".mat", ".lat"))


def _matrix(path: Path) -> tuple[list[list[int]], int]:
    words = _words(path)
    count, columns = words.row_count(), words.dimension("the number of columns")
    rows = [[words.integer() for _ in range(columns)] for _ in range(count)]
    words.finish()
    return rows, columns


def _vector(path: Path, length: int, entry: Callable[[Words], T], default: T) -> list[T]:
    if not path.is_file():
        return [default] * length
    words = _words(path)
    if (size := (words.row_count(), words.integer("the number of columns", 0))) not in ((1, length), (length, 1)):
        raise words.error(f"this file is {size[0]} by {size[1]}, and the matrix needs 1 by {length}")
    values = [entry(words) for _ in range(length)]
    words.finish()
    return values


def _relation(words: Words) -> int:
    if (word := words.take("a relation")) not in RELATIONS:
        raise words.error(f"the relation '{shorten(word, 40)}' is not supported", "the relations are <, = and >")
    return RELATIONS[word]


def _bound(words: Words) -> int | None:
    return None if words.accept("*") else words.integer()


def read_project(project: Path) -> Polyhedron:
    if _beside(project, ".mat").is_file() or not _beside(project, ".lat").is_file():
        rows, dimension = _matrix(_beside(project, ".mat"))
        relations = _vector(_beside(project, ".rel"), len(rows), _relation, 0)
        sides = _vector(_beside(project, ".rhs"), len(rows), Words.integer, 0)
        forms = [(relation, (-side, *row)) for row, relation, side in zip(rows, relations, sides)]
        inequalities = [form if relation > 0 else negated(form) for relation, form in forms if relation]
        polyhedron = Polyhedron(dimension, inequalities, [form for relation, form in forms if not relation])
    else:
        for suffix in (".rel", ".rhs"):
            if _beside(project, suffix).is_file():
                raise OmegaError(f"{_beside(project, suffix)} is not supported beside a lattice", "give a .mat file")
        rows, dimension = _matrix(_beside(project, ".lat"))
        polyhedron = lattice_constraints((0,) * dimension, rows)
    # Sign 2 unites both cases, so as a set it is free.
    signs = _vector(_beside(project, ".sign"), dimension, lambda words: words.integer("a sign", -1, 2), 1)
    bounds = [(0, *(sign * x for x in unit(dimension, i))) for i, sign in enumerate(signs) if abs(sign) == 1]
    for suffix, sign in ((".lb", 1), (".ub", -1)):
        values = enumerate(_vector(_beside(project, suffix), dimension, _bound, None))
        bounds += [(-sign * value, *(sign * x for x in unit(dimension, i))) for i, value in values if value is not None]
    return attrs.evolve(polyhedron, inequalities=[*bounds, *polyhedron.inequalities])
