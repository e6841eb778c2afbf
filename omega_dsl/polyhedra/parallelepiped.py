"""Integer points of the half-open cell of a simplicial cone."""

from __future__ import annotations

from itertools import product
from math import prod

from omega_dsl import limits
from omega_dsl.lattice import matrices
from omega_dsl.lattice.matrices import Rows, Vector, combine, dot, primitive


def cell_points(rows: Rows, generators: Rows) -> list[Vector]:
    """The points of {b + a.y >= 0} that are no other point plus a generator.

    Generator i lies along the ray on which every row but the i-th is constant.
    """
    diagonal = [row[i] for i, row in enumerate(matrices.hermite(generators))]
    limits.EXPANSION.check(prod(diagonal), "the fundamental cell of this cone")
    heights = [dot(row[1:], generator) for row, generator in zip(rows, generators)]
    return [
        combine(
            [-((row[0] + dot(row[1:], residue)) // height) for row, height in zip(rows, heights)], generators, residue
        )
        for residue in product(*map(range, diagonal))
    ]


def simplicial_rays(normals: Rows) -> list[Vector]:
    return [primitive(column) for column in zip(*matrices.scaled_inverse(normals)[0])]
