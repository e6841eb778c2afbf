"""Generating functions, beside Sage and Normaliz."""

import omega_dsl
from benchmarks.families import CUBE, GON, HALL, PLANE
from benchmarks.harness import Run, agree, omega, peer, row, system, table

TERMS = 30


def _coefficients(run: Run, degrees: list[int] | None = None) -> str | None:
    """The start of a peer's series; Sage's comes in the variables y0, y1, ..."""
    if run.output is None:
        return None
    values = ", ".join(f"y{i} = q^{degree}" for i, degree in enumerate(degrees or [1]))
    return str(omega_dsl.evaluate(f"coeffs(subs({run.output}, {values}), q, {TERMS})"))


def _compare(case: str, script: str, sage: Run, rows: dict, degrees: list[int]) -> None:
    ours, normaliz = omega(script), peer("normaliz", task="series", grading=degrees, **rows)
    agree(case, ours.output, _coefficients(sage, degrees), _coefficients(normaliz))
    row(case, ours, f"{ours.megabytes:.0f}", sage, normaliz)


def _operator(case: str, powers: list[int], degrees: list[int]) -> None:
    factors = "*".join(f"(1 - y{i}*l^({power}))" for i, power in enumerate(powers))
    values = ", ".join(f"y{i} = q^{degree}" for i, degree in enumerate(degrees))
    rows = system(f"{{ n[1..{len(powers)}] in N : {powers}*n >= 0 }}")
    script = f"f = Omega>=[l](1/({factors}))\ncoeffs(subs(f, {values}), q, {TERMS})"
    _compare(case, script, peer("sage", powers=powers), rows, degrees)


def main() -> None:
    table("Start-up, in seconds", "case", "Omega", "importing Sage")
    row("one line", omega("Omega>=[l](1/((1 - x*l)*(1 - y/l^2)))"), peer("sage"))

    table("Generating functions, in seconds", "case", "Omega", "MB", "Sage", "Normaliz")
    _operator("four factors against four", [1] * 4 + [-1] * 4, [1, 1, 2, 3, 1, 2, 2, 1])
    _operator("powers 3, 5, -2, -7", [3, 5, -2, -7], [1, 2, 1, 1])
    _operator("powers 11, 13, -17, -19", [11, 13, -17, -19], [1, 2, 1, 1])
    degrees, rows = [1, 2, 1, 1, 3, 1, 2, 1], system(CUBE + "cube")
    script = f"{CUBE}f = gf(cube)\ncoeffs(subs(f, p[0..1, 0..1, 0..1] = [q^k for k in {degrees}]), q, {TERMS})"
    _compare("solid partitions on a cube, 8 variables", script, peer("sage", **rows), rows, degrees)
    for case, script, name in [
        ("20-gons", GON, "gon(20)"),
        ("lecture hall, 12 rows", HALL, "hall(12)"),
        ("plane partitions, 4 x 4", PLANE, "plane(4, 4)"),
    ]:
        rows = system(script + name)
        degrees = [1] * (len(rows["inequalities"][0]) - 1)
        _compare(case, f"{script}coeffs(gf({name}, q), q, {TERMS})", peer("sage", **rows), rows, degrees)
