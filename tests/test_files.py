"""Other programs' files. Each is written here, after its format's manual."""

import pytest
from support import error, omega, text

TRIANGLE = "[[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [2, 0]]"
FILES = {
    "latte": ({"a": "3 3\n2 -1 -1\n0 1 0\n0 0 1"}, TRIANGLE),
    "latte keywords": ({"a": "1 3\n2 -1 -1\nlinearity 1 1\nnonnegative 2 1 2\n"}, "[[0, 2], [1, 1], [2, 0]]"),
    "latte vertices": ({"a.vrep.latte": "3 3\n1 0 0\n2 5 0\n1 0 2\n"}, TRIANGLE),
    "cdd": ({"a": "a name\n* note\nH-representation\nlinearity 1 1\nbegin\n3 3 rational\n1 -1/2 -1/2\n0 1 0\n0 0 1\nend\nincidence\nmaximize 0 1 1\n"}, "[[0, 2], [1, 1], [2, 0]]"),
    "cdd reals": ({"a.ine": "begin\n2 2 real\n2.5E+00 -1\n-0.5 1\nend\n"}, "[[1], [2]]"),
    "cdd vertices": ({"a.ext": "V-representation\nbegin\n***** 3 integer\n1 0 0\n1 2 0\n1 0 2\nend\nhull\n"}, TRIANGLE),
    "normaliz, orthant by default": ({"a.in": "amb_space 2\ninhom_equations 1\n1 1 -1\nHilbertBasis"}, "[[0, 1], [1, 0]]"),
    "normaliz, no orthant with inequalities": ({"a": "/* x */ amb_space 1\nconstraints 2\n1 > -2\n2 <= 1"}, "[[-1], [0]]"),
    "normaliz symbolic": ({"a.in": "amb_space 2\nconstraints 3 symbolic\n1/2x[1]+ 0.5 x[2]<=1;\nx[1] ~ x[2]+1 (2);\n-x[1] <= 0;\nsigns\nunit_vector 2"}, "[[0, 1], [1, 0]]"),
    "normaliz sparse": ({"a.in": "amb_space 2\ninhom_inequalities 1 sparse\n1..2:-1 3:2;\nnonnegative\ngrading sparse 1:1 2:1;"}, TRIANGLE),
    "normaliz brackets": ({"a.in": "amb_space auto\npolytope [[0,0],[2,0];[0 2]]"}, TRIANGLE),
    "normaliz transposed": ({"a.in": "amb_space 2\nvertices transpose 3\n0 4 0\n0 0 2\n1 2 1"}, TRIANGLE),
    "normaliz lattice": ({"a.in": "amb_space 2\nvertices 3\n0 0 1\n4 0 1\n0 4 1\nlattice 2\n2 1\n0 3\noffset 1 0"}, "[[1, 0], [1, 3], [3, 1]]"),
    "normaliz congruences": ({"a.in": "amb_space 1\ninhom_congruences 1\n1 -2 3\nstrict_signs 1\ninhom_inequalities 1\n-1 9"}, "[[2], [5], [8]]"),
    "normaliz dehomogenized": ({"a.in": "amb_space 2\ncone 2\n0 1\n2 1\ndehomogenization\nunit_vector 2"}, "[[0, 1], [1, 1], [2, 1]]"),
    "4ti2": ({"a.mat": "1 2\n1 1", "a.rel": "1 1\n<", "a.rhs": "1 1\n2"}, TRIANGLE),
    "4ti2 signs and bounds": ({"a.mat": "1 2\n1 1", "a.sign": "1 2\n0 -1", "a.ub": "1 2\n1 *"}, "[[0, 0], [1, -1]]"),
    "4ti2 lattice": ({"a.lat": "1 2\n2 3", "a.ub": "1 2\n4 *"}, "[[0, 0], [2, 3], [4, 6]]"),
}  # fmt: skip


def written(folder, files):
    for name, content in files.items():
        (folder / name).write_text(content)
    return folder / next(iter(files))


@pytest.mark.parametrize("case", FILES)
def test_reads_and_converts(case, tmp_path):
    files, points = FILES[case]
    path = written(tmp_path, files)
    assert text(f'solutions(load("{path}"))') == points
    assert text(omega("convert", path).stdout + "solutions(S)") == points


FAULTS = {
    "2 3\n1 2 3\n4 5": ":3:3: error: the file ends where a number should come",
    "1 2\n1 -1\n0 1": ":3:1: error: unexpected '0' after the last row",
    "1 2\n1,5 -1": ":2:1: error: expected a number, not '1,5'",
    "1 2\n1 -1\nlinearity 1 2": "expected a row from 1 to 1",
    "1 2\n1 -1\nmaximize": "'maximize' is not supported",
    "begin\n1 2 integer\n1 -1\nend\nproject 1 1": "'project' is not supported",
    "amb_space 2\npolynomial_equations 1\nx[1]^2;": ":2:1: error: 'polynomial_equations' is not supported",
    "amb_space 2\nconstraints 1 symbolic\nx[1]*x[2] <= 3;": ":3:1: error: cannot read",
    "amb_space 2\nconstraints 1 symbolic\nx[3] <= 3;": "there is no variable x[3]",
    "2\n2\n1 3\n2 1\nintegral_closure": "Normaliz 2",
    "hello": "no file of LattE",
}


@pytest.mark.parametrize("content", FAULTS)
def test_faults_are_named_at_their_place(content, tmp_path):
    done = omega("count", written(tmp_path, {"a": content}))
    assert done.returncode == 1 and FAULTS[content] in done.stderr


def test_count_is_the_short_way_and_paths_start_at_the_script(tmp_path):
    path = written(tmp_path, {"a.mat": "1 2\n1 1", "a.rhs": "1 1\n5", "s.omega": 'count(load("a"))'})
    assert omega("count", path).stdout == omega(tmp_path / "s.omega").stdout == "6\n"
    assert "no such file" in error('load("nowhere.ine")')
