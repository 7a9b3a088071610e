import math
import operator

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plumbago as pb
from plumbago.texture.cascade.formula import MAX_LENGTH, evaluated
from support.auditing import audited
from support.capped import refused_cheaply

R = np.linspace(0, 0.5, 6)
SIGNS = {"+": operator.add, "-": operator.sub, "*": operator.mul, ".*": operator.mul}
CALLS = {"sin": math.sin, "cos": math.cos, "tanh": math.tanh, "abs": abs}


def joined(left, sign, right):
    return f"({left[0]} {sign} {right[0]})", [*map(SIGNS[sign], left[1], right[1])]


def grown(parts):
    return (
        st.builds(joined, parts, st.sampled_from(list(SIGNS)), parts)
        | st.builds(lambda name, x: (f"{name}({x[0]})", [*map(CALLS[name], x[1])]), st.sampled_from(list(CALLS)), parts)
        | st.builds(lambda x, y: (f"max({x[0]}, {y[0]})", [*map(max, x[1], y[1])]), parts, parts)
    )


LEAVES = st.sampled_from([("r", [*R]), ("r^2", [*R**2]), ("r.^2", [*R**2]), ("pi", [math.pi] * len(R))])
FORMULAS = st.recursive(
    LEAVES | st.integers(0, 30).map(lambda n: (f"{n / 10}", [n / 10] * len(R))), grown, max_leaves=8
)
PIECES = st.sampled_from([*"r()+-*/%^<>=,.;:[]{}'\"_ 09e\0\n", "1e999", "1j", "sin", "max", "lambda", "if", "for"])


@given(FORMULAS, st.sampled_from(["{}", "y = {};", " f(r)={} "]))
def test_a_formula_gives_its_arithmetic(formula, spelling):
    np.testing.assert_allclose(evaluated(spelling.format(formula[0]), R), formula[1], rtol=1e-6, atol=1e-6)


@given(st.lists(PIECES, max_size=12).map("".join) | st.text())
def test_any_text_gives_finite_values_or_a_refusal(text):
    try:
        values = evaluated(text, R)
    except pb.PlumbagoError as error:
        assert str(error)
    else:
        assert values.shape == R.shape and np.isfinite(values).all()


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("9**9**9", "no finite value"),
        ("9" * MAX_LENGTH, "no finite value"),
        ("1<<9**9", "not arithmetic"),
        ("'r'*9**9", "not arithmetic"),
        ("(" * MAX_LENGTH, "not arithmetic"),
        ("r+" * MAX_LENGTH, "may have 400 characters"),
    ],
)
def test_a_costly_formula_is_refused_cheaply(formula, message):
    refused_cheaply(message, evaluated, formula, R, memory_mib=32, cpu_s=1)


@pytest.mark.parametrize("formula", ["__import__('os').getpid()", "r.dump('planted')", "eval('r')", "(lambda: r)()"])
def test_a_formula_is_never_run(here, formula):
    audit = audited(lambda: evaluated(formula, R))
    assert audit.refusal and not audit.forbidden and not audit.changed
