"""Projection by isl's parametric integer programming.

isl cannot be interrupted. So it gets a short allowance in this process, and a longer job runs in a
child process, which Ctrl-C and --timeout can end. Run as a module, this file is that child.
"""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

from omega_dsl.errors import OmegaError

SHORT_ALLOWANCE = 40_000

# The floors that a piece uses, as (denominator, row), then its inequalities and its equations.
# A row has the constant, the kept coordinates and the floors.
Piece = tuple[list[tuple[int, list[int]]], list[list[int]], list[list[int]]]


def _rows(matrix: Any) -> list[list[int]]:
    return [[int(str(matrix.get_element_val(i, j))) for j in range(matrix.cols())] for i in range(matrix.rows())]


def _project(rows: Sequence[Sequence[int]], kept: int, allowance: int) -> list[Piece] | None:
    import islpy as isl

    context, kinds = isl.Context(), isl.dim_type
    names = [f"v{i}" for i in range(len(rows[0]) - 1)]
    forms = (" + ".join([str(row[0]), *(f"{a}*{name}" for a, name in zip(row[1:], names))]) for row in rows)
    text = f"{{ [{', '.join(names)}] : {' and '.join(f'{form} >= 0' for form in forms)} }}"
    whole = isl.Set.read_from_str(context, text.replace("+ -", "- "))
    context.set_max_operations(allowance)
    context.reset_operations()
    try:
        shadow = whole.project_out(kinds.set, kept, len(names) - kept).compute_divs()
    except isl.Error:
        if allowance:
            return None
        raise
    context.set_max_operations(0)
    pieces = []
    for piece in shadow.get_basic_sets():
        floors = []
        for i in range(piece.dim(kinds.div)):
            inner = piece.get_div(i)
            scale = inner.get_denominator_val()
            entries = [inner.get_constant_val(), *(inner.get_coefficient_val(kinds.in_, j) for j in range(kept))]
            entries += [inner.get_coefficient_val(kinds.div, j) for j in range(i)]
            floors.append((int(str(scale)), [int(str(entry.mul(scale))) for entry in entries]))
        layout = (kinds.cst, kinds.set, kinds.div, kinds.param)
        pieces.append((floors, _rows(piece.inequalities_matrix(*layout)), _rows(piece.equalities_matrix(*layout))))
    return pieces


def project_briefly(rows: Sequence[Sequence[int]], kept: int) -> list[Piece] | None:
    """The integer points of b + a.x >= 0, projected to the first coordinates; None if that takes long."""
    return _project(rows, kept, SHORT_ALLOWANCE)


def project(rows: Sequence[Sequence[int]], kept: int) -> list[Piece]:
    job = json.dumps([[list(map(hex, row)) for row in rows], kept])
    done = subprocess.run([sys.executable, "-P", "-m", __name__], input=job, capture_output=True, text=True)
    if done.returncode:
        raise OmegaError(
            "this projection is too large for isl", "eliminate fewer variables, or use smaller coefficients"
        )
    return list(json.loads(done.stdout))


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    hex_rows, width = json.load(sys.stdin)
    json.dump(_project([[int(x, 16) for x in row] for row in hex_rows], width, 0), sys.stdout)
