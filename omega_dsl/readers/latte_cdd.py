"""The files of LattE and cdd, which both have rows (b, a...) for b + a.x >= 0."""

from __future__ import annotations

import re
from collections.abc import Sequence

from omega_dsl.algebra.numbers import Number, divide
from omega_dsl.errors import Source, shorten
from omega_dsl.lattice.matrices import integral, unit
from omega_dsl.polyhedra.generators import generated
from omega_dsl.polyhedra.polyhedron import Polyhedron
from omega_dsl.readers.tokens import Words, number_in

Matrix = list[list[Number]]

# Options of cdd and lrs that ask for an output or tune a run.
OUTPUT_OPTIONS = """
adjacency allbases cache debug digits dynout_off estimates facet_listing find_interior geometric hull incidence
input_adjacency input_incidence lexmax lexmin lineshelling logfile_on maxcutoff maxdepth maximize maxindex
maxoutput mincutoff mindepth minimize minindex mixcutoff postanalysis preprojection_off printcobasis printslack random
stdout_off tope_listing triangulation verbose verify_input vertex_listing volume zero_tolerance lponly
"""


def _from_inequalities(rows: Matrix, dimension: int, linear: Sequence[int], nonnegative: Sequence[int]) -> Polyhedron:
    whole, equations = [integral(row) for row in rows], set(linear)
    inequalities = [row for i, row in enumerate(whole) if i not in equations]
    inequalities += [(0, *unit(dimension, i)) for i in nonnegative]
    return Polyhedron(dimension, inequalities, [whole[i] for i in sorted(equations)])


def _from_generators(words: Words, rows: Matrix, dimension: int, linear: Sequence[int]) -> Polyhedron:
    if any(row[0] < 0 for row in rows):
        raise words.error(
            "a row of a vertex file starts with a negative number", "a vertex starts with 1, and a ray with 0"
        )
    vertices = [[divide(x, row[0]) for x in row[1:]] for row in rows if row[0]]
    rays = [row[1:] for row in rows if not row[0]] + [[-x for x in rows[i][1:]] for i in linear if not rows[i][0]]
    if any(rows[i][0] for i in linear):
        raise words.error("'linearity' on a vertex is not supported", "give the line as a ray")
    return generated(dimension, vertices or [[0] * dimension] * bool(rows), rays)


def read_latte(source: Source, has_vertices: bool) -> Polyhedron:
    words = Words(source)
    count, columns = words.row_count(), words.dimension("the number of columns", 2)
    rows = words.matrix(count, columns)
    linear: list[int] = []
    nonnegative: list[int] = []
    while words.peek() and number_in(words.peek()) is None:
        keyword = words.take("a keyword")
        if keyword == "linearity":
            linear += words.indices("a row", count)
        elif keyword == "nonnegative" and not has_vertices:
            nonnegative += words.indices("a variable", columns - 1)
        else:
            raise words.error(
                f"'{shorten(keyword, 40)}' is not supported in a LattE file",
                "the keywords are linearity and nonnegative",
            )
    words.finish()
    if has_vertices:
        return _from_generators(words, rows, columns - 1, linear)
    return _from_inequalities(rows, columns - 1, linear, nonnegative)


def read_cdd(source: Source, has_vertices: bool) -> Polyhedron:
    words = Words(source, comment=r"(?m)^[^\S\n]*(\*(?!\*{2,} +\d+ +(integer|rational))|#).*")
    linear: list[int] = []
    is_nonnegative = False

    def option(word: str) -> bool:
        nonlocal has_vertices, is_nonnegative
        if word in ("linearity", "equality", "partial_enum"):
            linear.extend(words.indices("a row", len(source.text)))
        elif re.fullmatch("[HV]-representation", word):
            has_vertices = word[0] == "V"
        elif word == "nonnegative":
            is_nonnegative = True
        elif word in ("strict_inequality", "project", "eliminate", "preprojection", "truncate", "bound"):
            raise words.error(f"the option '{word}' is not supported", "remove it, and say the same in a script")
        else:
            return False
        return True

    # Any other line before `begin` is a name or a comment.
    while (word := words.take("'begin'")) != "begin":
        if not option(word):
            words.until("\n")
    is_unsized = words.peek().strip("*") == "" and bool(words.take("the number of rows"))
    count, columns = 0 if is_unsized else words.row_count(), words.dimension("the number of columns", 2)
    if (kind := words.take("the number type")) not in ("integer", "rational", "real"):
        raise words.error(f"expected integer, rational or real, not '{shorten(kind, 40)}'")
    rows = words.matrix(count, columns)
    while is_unsized and words.peek() not in ("end", ""):
        rows += words.matrix(1, columns)
    words.expect("end")
    while words.peek():
        if not option(word := words.take("an option")):
            if word not in OUTPUT_OPTIONS.split():
                raise words.error(f"the option '{shorten(word, 40)}' is not supported")
            while number_in(words.peek()) is not None:
                words.take("a number")
    if any(i >= len(rows) for i in linear):
        raise words.error(f"'linearity' names row {max(linear) + 1}, and there are {len(rows)} rows")
    if has_vertices:
        return _from_generators(words, rows, columns - 1, linear)
    return _from_inequalities(rows, columns - 1, linear, range(columns - 1) if is_nonnegative else ())
