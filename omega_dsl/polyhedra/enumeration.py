"""Lists the integer points of a polytope, thin directions first."""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, floor

from flint import fmpz_mat

from omega_dsl.lattice.matrices import AffineLattice, Rows, Vector, dot, negated, rows_of, unit
from omega_dsl.lattice.simplex import Dictionary
from omega_dsl.polyhedra.polyhedron import Reduced


def rounded(region: Reduced) -> Reduced:
    """The same polytope in a basis that is reduced for its shape, the thinnest coordinate first."""
    if region.dimension < 2:
        return region
    program = region.program()
    heights = [ceil(program.maximum(row) or 1) for row in region.rows]
    scales = [(max(heights) << 8) // height for height in heights]
    stretched = fmpz_mat([[a * scale for a, scale in zip(column, scales)] for column in zip(*region.normals)])
    basis = rows_of(stretched.lll(transform=True)[1])[::-1]
    centre = tuple(floor(x) for x in program.point())
    inner = AffineLattice(centre, basis)
    return Reduced(region.lattice.then(inner), inner.pull_back(region.rows), [])


def last_interval(rows: Rows, prefix: Vector) -> tuple[int, int]:
    """The bounds on the last coordinate when the others are given; low > high if there is no point."""
    lows, highs = [], []
    for row in rows:
        value = row[0] + dot(row[1:], prefix)
        if row[-1] > 0:
            lows.append(-(value // row[-1]))
        elif row[-1] < 0:
            highs.append(value // -row[-1])
        elif value < 0:
            return 1, 0
    return max(lows), min(highs)


def _outwards(low: int, high: int) -> Iterator[int]:
    middle = (low + high) // 2
    for step in range(high - low + 1):
        yield middle + (step + 1) // 2 if step % 2 else middle - step // 2


def segments(region: Reduced) -> Iterator[tuple[Vector, int, int]]:
    """(first coordinates, low, high) for each line along the last axis that the search meets, empty ones too."""

    def below(program: Dictionary, prefix: Vector) -> Iterator[tuple[Vector, int, int]]:
        axis = unit(region.dimension, len(prefix))
        low, high = program.minimum((0, *axis)), program.maximum((0, *axis))
        assert low is not None and high is not None
        if ceil(low) > floor(high):
            yield prefix, 1, 0
        # The middle of a polytope is where points are likeliest.
        for value in _outwards(ceil(low), floor(high)):
            if len(prefix) == region.dimension - 2:
                yield (*prefix, value), *last_interval(region.rows, (*prefix, value))
                continue
            section = program.copy()
            section.add((-value, *axis))
            section.add((value, *negated(axis)))
            section.make_feasible()
            yield from below(section, (*prefix, value))

    if region.dimension == 1:
        yield (), *last_interval(region.rows, ())
    else:
        yield from below(region.program(), ())


def points(region: Reduced) -> Iterator[Vector]:
    """Each point of a bounded set once, in no particular order."""
    if not region.dimension:
        yield region.lattice.origin
        return
    region = rounded(region)
    for prefix, low, high in segments(region):
        for value in range(low, high + 1):
            yield region.lattice.point((*prefix, value))
