"""Counting, beside LattE, Normaliz and barvinok."""

import tempfile
from pathlib import Path
from random import Random

import omega_dsl
from benchmarks.families import MAGIC
from benchmarks.harness import TIMEOUT, Run, agree, measure, omega, peer, peer_program, row, system, table


def knapsack(size: int, digits: int, side_digits: int, seed: int = 1) -> str:
    random = Random(seed)
    weights = sorted(random.randrange(10 ** (digits - 1), 10**digits) for _ in range(size))
    return f"{{ x[1..{size}] in N : {weights}*x = {random.randrange(10 ** (side_digits - 1), 10**side_digits)} }}"


def contingency(rows: list[int], columns: list[int]) -> str:
    r, c = len(rows), len(columns)
    return (
        f"{{ x[1..{r}, 1..{c}] in N : sum(x[i,j] for j in 1..{c}) = {rows}[i] for i in 1..{r}, "
        f"sum(x[i,j] for i in 1..{r}) = {columns}[j] for j in 1..{c} }}"
    )


def thin_simplex(dimension: int) -> str:
    random = Random(dimension)
    return f"hull({[[random.randint(-4, 4) for _ in range(dimension)] for _ in range(dimension + 1)]})"


DENSE = "{ x[1..10] in N : [21377, 33791, 41263, 47659, 58309, 66173, 72467, 80231, 91583, 99817]*x = 48271133 }"
LONG = knapsack(12, 6, 9)
CASES = {
    "coins, 4 variables": "{ a, b, c, d in N : a + 5b + 10c + 25d = 10^14 }",
    "knapsack, 6 weights of 5 digits": knapsack(6, 5, 8),
    "knapsack, 7 weights of 5 digits": knapsack(7, 5, 8),
    "dense knapsack, 10 weights": DENSE,
    "4 x 4 tables": contingency([220, 215, 93, 64], [108, 286, 71, 127]),
    "4 x 5 tables": contingency([3381, 5742, 6788, 12139], [202, 1427, 4107, 10077, 12237]),
    "12 dice": "{ x[1..12] in 1..5 : sum(x) = 37 }",
    "thin simplex, dimension 12": thin_simplex(12),
}


def latte(rows: dict) -> Run:
    """The better of its default and its primal irrational method."""
    lines = [*rows["equations"], *rows["inequalities"]]
    text = "\n".join(" ".join(map(str, line)) for line in [(len(lines), len(lines[0])), *lines])
    if count := len(rows["equations"]):
        text += f"\nlinearity {count} {' '.join(map(str, range(1, count + 1)))}"
    runs: list[Run] = []
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "case").write_text(text + "\n")
        for flags in (["--irrational-primal", "--exponential", "--maxdet=500"], []):
            best = min((run.seconds for run in runs if run.output), default=TIMEOUT)
            run = measure([peer_program("count"), *flags, "case"], Path(name), best + 0.5 * (best < TIMEOUT))
            runs.append(run._replace(output=run.output.split()[-1] if run.output else None))
    return min(runs, key=lambda run: (run.output is None, not run.timed_out and run.output is None, run.seconds))


def main() -> None:
    table("Counts, in seconds", "case", "Omega", "MB", "LattE", "Normaliz", "barvinok")
    for case, region in CASES.items():
        ours, rows = omega(f"count({region})"), system(region)
        peers = [latte(rows), peer("normaliz", task="count", **rows), peer("barvinok", **rows)]
        agree(case, ours.output, *(run.output for run in peers))
        row(case, ours, f"{ours.megabytes:.0f}", *peers)

    table("The series of 5 x 5 magic squares, in seconds", "case", "Omega", "MB", "Normaliz")
    ours = omega(MAGIC + "coeffs(gf(magic(5), q^s), q, 60)")
    normaliz = peer("normaliz", 10 * TIMEOUT, task="series", grading=[0] * 25 + [1], **system(MAGIC + "magic(5)"))
    agree("magic", ours.output, normaliz.output and str(omega_dsl.evaluate(f"coeffs({normaliz.output}, q, 60)")))
    row("by magic sum", ours, f"{ours.megabytes:.0f}", normaliz)
    scaling()


def scaling() -> None:
    table("Cores, in seconds", "case", "1 job", "2 jobs", "ratio", "MB")
    for case, region in {"dense knapsack, 10 weights": DENSE, "knapsack, 12 weights of 6 digits": LONG}.items():
        one, two = (omega(f"count({region})", "--jobs", jobs, timeout=10 * TIMEOUT) for jobs in (1, 2))
        agree(case, one.output, two.output)
        row(case, one, two, f"{one.seconds / two.seconds:.2f}", f"{two.megabytes:.0f}")

    table("Time against digits, in seconds", "case", "1 x", "10 x", "100 x")
    row(
        "6 weights of 5 digits; right side of 8 digits x",
        *(omega(f"count({knapsack(6, 5, 8 * k)})") for k in (1, 10, 100)),
    )
    row(
        "3 weights of 5 digits x; right side of 12 digits x",
        *(omega(f"count({knapsack(3, 5 * k, 12 * k)})") for k in (1, 10, 100)),
    )
