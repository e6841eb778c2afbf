"""Normaliz input files: the lattice points of the cone or polyhedron that one describes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from omega_dsl import limits
from omega_dsl.algebra.numbers import Number, divide
from omega_dsl.errors import OmegaError, Source, Span, shorten
from omega_dsl.lattice import matrices
from omega_dsl.lattice.matrices import Vector, identity, integral, unit
from omega_dsl.polyhedra.generators import generated, lattice_constraints
from omega_dsl.polyhedra.polyhedron import Polyhedron
from omega_dsl.readers.tokens import Words, number_in

Matrix = list[list[Number]]

# Each type's number of columns, less the dimension.
MATRICES = {
    "cone": 0, "subspace": 0, "polytope": -1, "rees_algebra": -1, "cone_and_lattice": 0, "vertices": 1,
    "lattice": 0, "saturation": 0, "inequalities": 0, "equations": 0, "congruences": 1, "strict_inequalities": 0,
    "excluded_faces": 0, "inhom_inequalities": 1, "inhom_equations": 1, "inhom_congruences": 2,
    "inhom_excluded_faces": 1,
}  # fmt: skip
VECTORS = ("signs", "strict_signs", "offset", "dehomogenization", "grading")
INTEGER_TYPES = ("lattice", "cone_and_lattice", "congruences", "inhom_congruences", "rees_algebra", *VECTORS)
SYNONYMS = {"integral_closure": "cone", "normalization": "cone_and_lattice", "hyperplanes": "inequalities"}
GENERATORS = {"cone", "subspace", "polytope", "rees_algebra", "cone_and_lattice", "vertices"}
# Without one of these or a generator, the variables are nonnegative.
INEQUALITIES = {
    "inequalities",
    "strict_inequalities",
    "inhom_inequalities",
    "signs",
    "strict_signs",
    "excluded_faces",
    "inhom_excluded_faces",
}
OUTPUT_PARAMETERS = (
    "expansion_degree", "nr_coeff_quasipol", "face_codim_bound", "autom_codim_bound_vectors", "decimal_digits",
    "block_size_hollow_tri", "gb_degree_bound", "gb_min_degree",
)  # fmt: skip
WORD = r"[\[\],;:()]|[<>]=?|[=~≤≥]|\.\.|(?:(?!\.\.)[^\s\[\],;:()<>=~≤≥])+"
TERM = re.compile(
    r"\s*([-+]?)\s*([0-9][0-9./]*(?:[eE][-+]?[0-9]+)?|\.[0-9]+)?\s*\*?\s*(?:x\s*\[\s*([0-9]{1,9})\s*\])?\s*"
)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.words = Words(source, WORD, comment=r"(?s)/\*.*?(?:\*/|\Z)")
        self.items: dict[str, Matrix] = defaultdict(list)
        self.words.expect("amb_space")
        self._dimension = None if self.words.accept("auto") else self.words.dimension("the dimension")
        self.entries = 0

    @property
    def dimension(self) -> int:
        if self._dimension is None:
            raise self.words.error("with amb_space auto, a matrix or vector in brackets must come first")
        return self._dimension

    def read(self) -> None:
        words = self.words
        while words.peek():
            word = words.take("a keyword")
            kind, place = SYNONYMS.get(word, word), words.last
            if kind in MATRICES or kind in VECTORS:
                rows = self._matrix(MATRICES[kind]) if kind in MATRICES else [self._vector()]
                if kind in INTEGER_TYPES and any(x.denominator != 1 for row in rows for x in row):
                    raise OmegaError(f"{kind} takes only integers", span=place)
                if (kind.endswith("congruences") or kind == "vertices") and not all(row[-1] for row in rows):
                    raise OmegaError(f"a row of {kind} cannot end in 0", span=place)
                self.items[kind] += rows
            elif kind in ("constraints", "hom_constraints"):
                self._constraints(kind == "hom_constraints")
            elif kind == "nonnegative":
                self.items["signs"].append([1] * self.dimension)
            elif kind in OUTPUT_PARAMETERS:
                words.integer()
            elif kind == "polynomial":
                words.until(";")
            elif kind not in ("total_degree", "convert_equations") and not re.fullmatch(r"[A-Z][A-Za-z0-9]*", kind):
                what = "a keyword" if number_in(kind) is not None else None
                hint = "compare the number of rows with the rows" if what else None
                raise words.error(
                    f"expected a keyword, not {shorten(kind, 40)}"
                    if what
                    else f"'{shorten(kind, 40)}' is not supported",
                    hint,
                )

    def _bracketed(self) -> list[Number]:
        row = []
        while not self.words.accept("]"):
            if not (self.words.accept(",") or self.words.accept(";")):
                row.append(self.words.number())
        return row

    def _sparse(self, length: int) -> list[Number]:
        self.entries += length
        limits.LIST_LENGTH.check(self.entries // 10, "this sparse matrix")
        words, row = self.words, list[Number]([0] * length)
        while not words.accept(";"):
            first = words.integer("a column", 1, length)
            last = words.integer("a column", first, length) if words.accept("..") else first
            words.expect(":")
            row[first - 1 : last] = [words.number()] * (last - first + 1)
        return row

    def _checked(self, rows: Matrix, extra: int) -> Matrix:
        if self._dimension is None and rows and len(rows[0]) > extra:
            self._dimension = len(rows[0]) - extra
            limits.DIMENSION.check(self._dimension, "this file")
        if any(len(row) != self.dimension + extra for row in rows):
            raise self.words.error(f"each row here needs {self.dimension + extra} entries")
        return rows

    def _vector(self) -> list[Number]:
        words = self.words
        if words.accept("["):
            return self._checked([self._bracketed()], 0)[0]
        if words.accept("unit_vector"):
            return list(unit(self.dimension, words.integer("a coordinate", 1, self.dimension) - 1))
        return self._sparse(self.dimension) if words.accept("sparse") else words.matrix(1, self.dimension)[0]

    def _matrix(self, extra: int) -> Matrix:
        words = self.words
        is_transposed = words.accept("transpose")
        if words.accept("unit_matrix"):
            return [list(row) for row in identity(self.dimension + extra)]
        if words.accept("["):
            rows = []
            while not words.accept("]"):
                if not (words.accept(",") or words.accept(";")):
                    words.expect("[")
                    rows.append(self._bracketed())
            if len(set(map(len, rows))) > 1:
                raise words.error("the rows of this matrix differ in length")
        else:
            count, length = words.row_count(), self.dimension + extra
            count, length = (length, count) if is_transposed else (count, length)
            rows = (
                [self._sparse(length) for _ in range(count)] if words.accept("sparse") else words.matrix(count, length)
            )
        return self._checked([list(column) for column in zip(*rows)] if is_transposed else rows, extra)

    def _constraints(self, homogeneous: bool) -> None:
        words, length = self.words, self.dimension - homogeneous
        count = words.row_count()
        is_symbolic = words.accept("symbolic")
        for _ in range(count):
            row, relation, modulus = self._symbolic(length) if is_symbolic else self._tabular(length)
            if relation in ("<", "<=", "≤"):
                row = [-x for x in row]
            if relation in ("<", ">"):
                # Normaliz reads a strict inequality as a difference of at least 1, before it clears denominators.
                row[-1] -= 1
            if relation == "~" and (not modulus or any(x.denominator != 1 for x in row)):
                raise words.error("a congruence needs integers and a nonzero modulus")
            kind = {"=": "equations", "~": "congruences"}.get(relation, "inequalities")
            self.items[kind if homogeneous else f"inhom_{kind}"].append(row + [modulus] * (relation == "~"))

    def _tabular(self, length: int) -> tuple[list[Number], str, int]:
        words = self.words
        (row,), relation = words.matrix(1, length), words.take("a relation")
        if relation not in ("<", "<=", "≤", "=", "≥", ">=", ">", "~"):
            raise words.error(f"expected a relation, not '{shorten(relation, 40)}'")
        row.append(-words.number())
        modulus = 0
        if relation == "~":
            words.expect("(")
            modulus = words.integer("a modulus")
            words.expect(")")
        words.accept(";")
        return row, relation, modulus

    def _symbolic(self, length: int) -> tuple[list[Number], str, int]:
        span = self.words.until(";")
        text = self.words.text[span.start : span.end]
        self.words.last = Span(span.source, span.end - len(text.lstrip()), span.end)
        found = re.fullmatch(r"([^<>=~≤≥]*)([<>]=?|[=~≤≥])([^<>=~≤≥(]*)(?:\(\s*([-+]?[0-9]+)\s*\)\s*)?", text)
        if not found or bool(found[4]) != (found[2] == "~") or not (found[1].strip() and found[3].strip()):
            raise self.words.error("expected a constraint such as 2x[1] + x[2] <= 5; or x[1] ~ 1 (3);")
        row = list[Number]([0] * (length + 1))
        for side, sign in ((found[1], 1), (found[3], -1)):
            position = 0
            while position < len(side):
                term = TERM.match(side, position)
                coefficient = number_in(term[2] or "1") if term else None
                if not term or coefficient is None or not (term[2] or term[3]) or (position and not term[1]):
                    raise self.words.error(f"cannot read '{shorten(side[position:].strip(), 40)}' as a linear form")
                if term[3] and not 1 <= int(term[3]) <= length:
                    raise self.words.error(f"there is no variable x[{term[3]}]")
                row[int(term[3] or 0) - 1] += coefficient * sign * (-1 if term[1] == "-" else 1)
                position = term.end()
        return row, found[2], int(number_in(found[4] or "0") or 0)


def _constraints(items: dict[str, Matrix], dimension: int) -> Polyhedron:
    def rows(kind: str, constant: int = 0) -> list[Vector]:
        homogeneous = [(constant, *integral(row)) for row in items.get(kind, [])]
        whole = map(integral, items.get(f"inhom_{kind}", []))
        return homogeneous + [(row[-1] + constant, *row[:-1]) for row in whole]

    inequalities = rows("inequalities") + rows("strict_inequalities", -1) + rows("excluded_faces", -1)
    has_signs = not (GENERATORS | INEQUALITIES).isdisjoint(items)
    for kind, constant in (("signs", 0), ("strict_signs", -1)):
        for signs in items.get(kind, [] if has_signs or constant else [[1] * dimension]):
            if any(sign not in (-1, 0, 1) for sign in signs):
                raise OmegaError(f"{kind} takes only -1, 0 and 1")
            inequalities += [(constant, *(int(s) * x for x in unit(dimension, i))) for i, s in enumerate(signs) if s]
    equations = rows("equations") + [(-1, *integral(row)) for row in items.get("dehomogenization", [])]
    congruences = [((0, *row[:-1]), abs(row[-1])) for row in map(integral, items.get("congruences", []))]
    congruences += [((row[-2], *row[:-2]), abs(row[-1])) for row in map(integral, items.get("inhom_congruences", []))]
    return Polyhedron(dimension, inequalities, equations, congruences)


def _generators(items: dict[str, Matrix], dimension: int) -> list[Polyhedron]:
    def rows(*kinds: str) -> Matrix:
        return [row for kind in kinds for row in items.get(kind, [])]

    found, origin = [], (0,) * dimension
    if not GENERATORS.isdisjoint(items):
        rays: list[Sequence[Number]] = [*rows("cone", "cone_and_lattice", "subspace")]
        rays += [[-x for x in row] for row in rows("subspace")] + [
            [*row, 1] for row in rows("polytope", "rees_algebra")
        ]
        rays += identity(dimension)[:-1] if "rees_algebra" in items else []
        vertices = [[divide(x, row[-1]) for x in row[:-1]] for row in rows("vertices")]
        found.append(generated(dimension, vertices or [origin], rays))
    if not {"lattice", "cone_and_lattice", "saturation", "offset"}.isdisjoint(items):
        basis = list(map(integral, rows("lattice", "cone_and_lattice", *["subspace"] * ("cone_and_lattice" in items))))
        if "saturation" in items:
            basis += matrices.kernel(matrices.kernel(list(map(integral, rows("saturation"))), dimension), dimension)
        found.append(lattice_constraints(integral(rows("offset")[0]) if "offset" in items else origin, basis))
    return found


def read_normaliz(source: Source) -> Polyhedron:
    reader = _Reader(source)
    try:
        reader.read()
        items, dimension = dict(reader.items), reader.dimension
        parts = [_constraints(items, dimension), *_generators(items, dimension)]
    except OmegaError as error:
        raise error.at(reader.words.last) from None
    # A polytope is the slice of its cone on which the last coordinate is 1.
    is_slice = "polytope" in items

    def placed(row: Vector) -> Vector:
        return (row[0] + row[-1], *row[1:-1]) if is_slice else row

    return Polyhedron(
        dimension - is_slice,
        [placed(row) for part in parts for row in part.inequalities],
        [placed(row) for part in parts for row in part.equations],
        [(placed(row), modulus) for part in parts for row, modulus in part.congruences],
    )
