"""Extreme rays of a pointed cone, by the double description method."""

from __future__ import annotations

from collections.abc import Iterator

from omega_dsl import limits
from omega_dsl.lattice import matrices
from omega_dsl.lattice.matrices import Rows, Vector, dot, primitive
from omega_dsl.polyhedra.race import Work


def members(mask: int) -> Iterator[int]:
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


def extreme_rays(normals: Rows, dimension: int) -> Work[list[tuple[Vector, int]]]:
    """The primitive rays of {y : a.y >= 0}, each with the bit set of the normals that vanish on it."""
    basis = matrices.independent(normals)
    inverse, _ = matrices.scaled_inverse([normals[i] for i in basis])
    everything = sum(1 << i for i in basis)
    rays = [(primitive(column), everything ^ 1 << i) for i, column in zip(basis, zip(*inverse))]
    for index in sorted(set(range(len(normals))) - set(basis)):
        yield len(rays) * dimension
        values = [dot(normals[index], ray) for ray, _ in rays]
        holders = [0] * len(normals)
        for number, (_, zeros) in enumerate(rays):
            for i in members(zeros):
                holders[i] |= 1 << number
        below = [(n, rays[n][1]) for n, value in enumerate(values) if value < 0]
        result = [
            (ray, zeros if value else zeros | 1 << index) for (ray, zeros), value in zip(rays, values) if value >= 0
        ]
        for p in [n for n, value in enumerate(values) if value > 0 and below]:
            ray, zeros = rays[p]
            close = [(n, zeros & other) for n, other in below if (zeros & other).bit_count() >= dimension - 2]
            yield len(below) // 8 + len(close) * dimension // 2
            for n, shared in close:
                # Two rays are adjacent if no third lies on every facet that they share.
                others = (1 << len(rays)) - 1
                for i in members(shared):
                    others &= holders[i]
                if others.bit_count() == 2:
                    between = primitive([values[p] * y - values[n] * x for x, y in zip(ray, rays[n][0])])
                    result.append((between, shared | 1 << index))
            limits.LIVE_TERMS.check(len(result), "the number of rays")
        rays = result
    return rays
