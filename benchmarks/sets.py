"""Frobenius numbers, and counts of projected and Boolean sets beside barvinok."""

from itertools import combinations
from math import gcd
from random import Random

from benchmarks.harness import agree, omega, peer, row, table


def generators(count: int, digits: int) -> list[int]:
    random = Random(count)
    while gcd(*(drawn := [random.randrange(10 ** (digits - 1), 10**digits) for _ in range(count)])) > 1:
        pass
    return drawn


def plain(names: str, constraints: str) -> tuple[str, str]:
    """One set of natural numbers, in Omega's notation and in isl's."""
    signs = " and ".join(f"{name} >= 0" for name in names)
    return f"{{ {', '.join(names)} in N : {constraints} }}", f"{{ [{', '.join(names)}] : {signs} and ({constraints}) }}"


def projected(names: str, outer: str, bound: str, inner: str, sign: str = "") -> tuple[str, str]:
    signs = " and ".join(f"{name} >= 0" for name in bound)
    return (
        plain(names, f"{outer} and {sign} exists({', '.join(bound)} in N : {inner})")[0],
        plain(names, f"{outer} and {sign} (exists {', '.join(bound)} : {signs} and {inner})")[1],
    )


def distinct(names: str) -> str:
    return " and ".join([*(f"{name} <= 1000" for name in names), *(f"{a} != {b}" for a, b in combinations(names, 2))])


BIG = 10**12
CASES = {
    "union of three triangles": plain("xy", f"3x + 7y <= {BIG} or 8x + 2y <= {BIG} or 5x + 4y <= {BIG}"),
    "6 distinct numbers": plain("abcdef", distinct("abcdef")),
    "7 distinct numbers": plain("abcdefg", distinct("abcdefg")),
    "profitable loads": projected("y", f"y <= {BIG}", "ab", "y >= 4a + 5b + 3 and y + 1 <= 3a + 6b"),
    "shadow of a cube": projected(
        "uv", "u >= 0", "abc", "u = 2a + 3b and v = b + 5c and a <= 1000 and b <= 1000 and c <= 1000"
    ),
    "sums of 3 coins, at most 10^6 of them": projected(
        "n", "n >= 0", "abc", "n = 31a + 47b + 83c and a + b + c <= 1000000"
    ),
    "the same, 3-digit coins": projected("n", "n >= 0", "abc", "n = 317a + 541b + 778c and a + b + c <= 1000000"),
    "gaps of 4 generators": projected("n", f"n <= {BIG}", "abcd", "n = 31a + 47b + 83c + 101d", "not"),
    "plane shadow of a 4-simplex": projected(
        "xy", "x >= 0", "abcd", "x = 3a + 5b + 7c + d and y = a + 2b + c + 9d and a + b + c + d <= 1000000000"
    ),
}


def main() -> None:
    table("Frobenius numbers, in seconds", "generators", "digits", "Omega", "MB")
    for count, digits in [(3, 100), (4, 100), (6, 10)]:
        ours = omega(f"frobenius({generators(count, digits)})")
        row(count, digits, ours, f"{ours.megabytes:.0f}")

    table("Counts of Boolean and projected sets, in seconds", "case", "Omega", "MB", "barvinok")
    for case, (script, notation) in CASES.items():
        ours, theirs = omega(f"count({script})"), peer("barvinok", set=notation)
        agree(case, ours.output, theirs.output)
        row(case, ours, f"{ours.megabytes:.0f}", theirs)
