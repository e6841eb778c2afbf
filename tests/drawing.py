"""Hypothesis strategies for constraints."""

from hypothesis import strategies as st
from support import Row


@st.composite
def row(draw, dimension, size=3, bound=6, relations=(">=", ">=", "<=", ">", "<", "=", "mod")):
    coefficients = draw(st.lists(st.integers(-size, size), min_size=dimension, max_size=dimension))
    relation = draw(st.sampled_from(relations))
    if relation == "mod":
        return Row(coefficients, "=", draw(st.integers(0, 3)), draw(st.integers(2, 4)))
    return Row(coefficients, relation, draw(st.integers(-bound, bound)))


@st.composite
def system(draw, dimensions=(1, 3), rows=(1, 3), **options):
    dimension = draw(st.integers(*dimensions))
    return "abcdefgh"[:dimension], draw(st.lists(row(dimension, **options), min_size=rows[0], max_size=rows[1]))
