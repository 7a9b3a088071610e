"""A cascade's laws, patterns, statistics and refusals."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import ndimage

import plumbago as pb
from plumbago.bench.listed import listed_cascade
from plumbago.texture.cascade.formula import evaluated
from plumbago.texture.cascade.laws import LAWS
from plumbago.texture.cascade.patterns import PATTERNS
from support.cascades import averaged, cascade, settings_for

MOMENTS = {
    "log-normal": lambda q: np.exp(0.04 * q * (q - 1)),
    "exponential": lambda q: 1.35**q / (1 + 0.35 * q),
    "log-poisson": lambda q: 0.75**q,
}


def measured_tau(fields, q):
    sides = [4, 8, 16, 32]
    moments = [np.mean([(averaged(field, side) / field.mean()) ** q for field in fields]) for side in sides]
    return np.polyfit(np.log(sides), np.log(moments), 1)[0]


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("pattern", PATTERNS)
def test_the_mean_is_one(law, pattern):
    field = cascade((768, 768), law=law, pattern=pattern, scale_px=12, octaves=3, density=3)
    assert field.dtype == np.float32 and field.min() > 0 and field.std() > 0.15
    assert field.mean(dtype=float) == pytest.approx(1, abs=0.012)


def test_the_mean_is_one_with_any_mean_of_the_law_and_between_octaves():
    assert cascade((1024, 1024), mean_log=0.2, scale_px=5, zoom=1.3).mean() == pytest.approx(1, abs=0.006)


def test_there_are_eight_octaves_by_default():
    assert np.array_equal(pb.synthesize("cascade", size=(64, 48)), cascade((64, 48), octaves=8, scale_px=256))
    assert not np.array_equal(cascade((64, 48)), cascade((64, 48), octaves=7))


@pytest.mark.parametrize("law", LAWS)
def test_exponents_are_within_a_tenth_of_theory(law):
    fields, moment = [cascade((2048, 2048), law=law, seed=seed) for seed in range(2)], MOMENTS[law]
    for q in (0.5, 2, 3):
        theory = 1.25 * math.pi / 4 * (q * (moment(1) - 1) + 1 - moment(q))
        assert measured_tau(fields, q) == pytest.approx(theory, rel=0.1)
        assert settings_for(law=law).theory.exponents(q) == pytest.approx(theory)


@pytest.mark.parametrize("pattern", ["square", "spline", "bump"])
def test_exponents_follow_the_pattern(pattern):
    field = cascade((1536, 1536), pattern=pattern, law="log-poisson")
    theory = settings_for(pattern=pattern, law="log-poisson").theory
    assert measured_tau([field], 2) == pytest.approx(theory.exponents(2), rel=0.1)


def test_every_octave_covers_a_point_equally_often():
    counts = [
        np.log(cascade((1024, 1024), law="log-poisson", factor=0.5, scale_px=16, octaves=octaves)) / math.log(0.5)
        for octaves in (1, 2, 3, 4)
    ]
    assert [count.var() for count in counts] == pytest.approx(1.25 * math.pi / 4 * math.log(2) * np.arange(1, 5), 0.05)


@pytest.mark.parametrize("pattern", ["circle", "cosine"])
def test_the_benchmarks_classic_method_makes_a_like_field(pattern):
    settings = {"pattern": pattern, "scale_px": 16, "density": 1}
    fields, counts = zip(*(listed_cascade(settings_for(seed=seed, **settings), 1024) for seed in range(6)), strict=True)
    assert counts == pytest.approx([1024**2 * (1 - 16**-2) / 2] * 6, rel=0.02)
    classic, own = np.vstack(fields), cascade((1024, 6 * 1024), **settings)
    for side in (1, 8):
        assert np.log(averaged(classic, side)).var() == pytest.approx(np.log(averaged(own, side)).var(), rel=0.05)
    assert classic.mean() == pytest.approx(1, abs=0.01)


def lone_multipliers(**settings):
    """The pattern of each that lies clear of the edges, as its powers over its bounding box."""
    field = cascade((1500, 1500), law="log-poisson", factor=0.5, density=0.05, scale_px=80, octaves=1, **settings)
    powers = np.log2(np.median(field) / field)
    labels, _ = ndimage.label(powers > 1e-3, np.ones((3, 3)))
    boxes = [box for box in ndimage.find_objects(labels) if all(at.start > 0 and at.stop < 1500 for at in box)]
    found = [powers[box] for box in boxes if powers[box].max() < 1.01 and powers[box].size > 200]
    assert len(found) >= 6
    return found


@pytest.mark.parametrize(
    ("settings", "aspect", "filled"),
    [
        ({}, 1, math.pi / 4),
        ({"pattern": "square", "angle_deg": 0}, 1, 1),
        ({"pattern": "square", "angle_deg": 45}, 1, 0.5),
        ({"pattern": "ellipse", "aspect": 0.5, "angle_deg": 0}, 0.5, math.pi / 4),
        ({"pattern": "ellipse", "aspect": 0.5, "angle_deg": 90}, 2, math.pi / 4),
        ({"pattern": "polygon", "points": [(-0.5, -0.5), (-0.5, 0.5), (0.5, 0.5)], "angle_deg": 0}, 1, 0.5),
        ({"pattern": "spline", "points": "0.5,0 0,0.5 -0.5,0 0,-0.5", "angle_deg": 0}, 1, 0.76),
        ({"pattern": "cosine"}, 1, math.pi / 8 - 1 / (2 * math.pi)),
        ({"pattern": "kernel", "formula": "1 - (2*r)^2"}, 1, math.pi / 8),
        ({"pattern": "kernel", "table": [1, 0]}, 1, math.pi / 12),
    ],
)
def test_patterns_have_their_shapes(settings, aspect, filled):
    found = lone_multipliers(**settings)
    assert np.median([len(each) / each.shape[1] for each in found]) == pytest.approx(aspect, rel=0.05)
    assert np.median([each.mean() for each in found]) == pytest.approx(filled, rel=0.06)
    assert 39 <= max(max(each.shape) for each in found) <= 81


@pytest.mark.parametrize(("angle_deg", "corner"), [(0, (-3, 2)), (90, (2, 2))])
def test_y_runs_down_and_angles_are_clockwise(angle_deg, corner):
    found = lone_multipliers(pattern="polygon", points="-0.5,-0.5 -0.5,0.5 0.5,0.5", angle_deg=angle_deg)
    assert np.median([each[corner] for each in found]) == pytest.approx(1, abs=1e-3)
    assert np.median([each[-1 - corner[0], -3] for each in found]) == 0


def test_random_angles_favour_no_direction():
    def lean(**settings):
        down, across = np.gradient(np.log(cascade((768, 768), pattern="ellipse", scale_px=32, octaves=2, **settings)))
        return abs(np.mean((across + 1j * down) ** 2)) / np.mean(across**2 + down**2)

    assert lean(angle_deg="random") < 0.03 < 0.4 < lean(angle_deg=30)


@pytest.mark.parametrize(
    ("pattern", "formula"), [("cosine", "y = cos(pi.*r).^2;"), ("bump", "exp(1 - 1/(1 - (2*r)**4))")]
)
def test_the_two_smooth_kernels_are_their_formulas(pattern, formula):
    np.testing.assert_allclose(cascade(pattern="kernel", formula=formula), cascade(pattern=pattern), rtol=1e-4)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("1+2*r", 1.5),
        ("max(r, .3) % .2", 0.1),
        ("(r<.3)*e", math.e),
        ("1./r", 4),
        ("(0<r<.3) + 2*(0<r<.2)", 1),
    ],
)
def test_arithmetic(formula, value):
    assert evaluated(formula, np.array([0.25])) == pytest.approx([value])


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("open('made', 'w')", "unknown function 'open'"),
        ("__import__('pathlib').Path('made').touch()", "is not arithmetic"),
        ("r.real", "is not arithmetic"),
        ("[r for r in r]", "is not arithmetic"),
        ("'r' * 9", "is not arithmetic"),
        ("~" * 390 + "r", "is not arithmetic in r"),
        ("r == 0", "is not arithmetic in r"),
        ("1 +", "is not arithmetic in r"),
        ("2r", "is not arithmetic in r"),
        ("", "is not arithmetic in r"),
        ("x", "unknown name 'x'"),
        ("coss(r)", "did you mean 'cos'"),
        ("min(r)", "min takes two values"),
        ("9^9^9^9", "no finite value"),
        ("9" * 390, "no finite value"),
        ("sqrt(0.25 - r)", "no finite value at r = 0.250"),
        ("-" * 399 + "r^2", "may have 400 characters"),
        ("1/r", "must stay from -16 to 16"),
    ],
)
def test_a_formula_is_never_executed(here, formula, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        cascade(pattern="kernel", formula=formula)
    assert not list(here.iterdir())


def test_degeneracy_begins_where_theory_says():
    critical = 4 / (1.25 * math.pi / 4)  # c sigma^2 / 2 = 2
    with pytest.warns(pb.PlumbagoWarning, match=r"variance is unbounded: 2 \+ tau\(2\)"):
        assert np.isfinite(cascade((32, 32), variance=critical * 0.99)).all()
    with pytest.raises(pb.PlumbagoError, match=r"degenerates: 2 \+ tau'\(1\) is -0.02 .* lower the density"):
        cascade(variance=critical * 1.01)
    with pytest.warns(pb.PlumbagoWarning, match=r"zones\[1\]: the variance"):
        cascade((8, 8), zones=[{"outline": "0,0 9,0 0,9", "variance": 1.2}])
    cascade((8, 8), variance=1.1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"law": "log-poisson", "factor": 0.1, "density": 5}, "dies out"),
        ({"law": "exponential", "exponent": 9, "density": 3}, "dies out"),
        ({"law": "exponential", "exponent": 2, "pattern": "kernel", "table": "1,-1"}, "mean is infinite"),
        ({"law": "log-poisson", "factor": 1}, "the field is flat"),
        ({"variance": 0}, "the field is flat"),
        ({"pattern": "kernel", "formula": "0"}, "the field is flat"),
        ({"law": "lognormal"}, "did you mean 'log-normal'"),
        ({"factor": 0.5}, "factor has no effect when the law is log-normal"),
        ({"formula": "r"}, "formula has no effect when the pattern is circle"),
        ({"pattern": "kernel", "formula": "r", "table": "1,0"}, "not both"),
        ({"pattern": "kernel", "table": "1"}, "2 to 4096 numbers"),
        ({"pattern": "kernel", "table": "1,nan"}, "table: must be numbers"),
        ({"pattern": "polygon", "points": "0,0 1,0 0,1"}, "from -0.5 to 0.5"),
        ({"pattern": "polygon", "points": "0,0 .5,.5 .5,0 0,.5"}, "crosses itself"),
        ({"pattern": "polygon", "points": "0,0 .1,.1 .3,.3"}, "one line"),
        ({"pattern": "spline", "points": "0,0 .1,.1 0,0"}, "3 to 512 different points"),
        ({"pattern": "spline", "points": "0,0 .1"}, "an x and a y"),
        ({"scale_px": 16, "octaves": 8}, "0.062 of a pixel"),
        ({"scale_px": 300, "tileable": True}, "256 at most in a texture that tiles"),
        ({"zoom": 0}, "2\\^-16 to 2\\^48"),
        ({"zoom": float("nan")}, "2\\^-16 to 2\\^48"),
        ({"centre_px": "1e999999999,0"}, "must be x,y"),
        ({"centre_px": (1, float("inf"))}, "must be x,y"),
        ({"levels": (0, 2)}, "above 0 when the tone is log"),
        ({"levels": (2, 1)}, "white above black"),
        ({"zones": [{"law": "exponential"}]}, r"zones\[1\].outline is missing"),
        ({"zones": [{"outline": "0,0 9,0 0,9", "variance": 9}]}, r"zones\[1\]: the cascade degenerates"),
        ({"zones": [{"outline": "0,0 9,0 0,9", "zones": [{"densty": 1}]}]}, "did you mean 'density'"),
        ({"zones": [{"outline": "0,0 1e-200,0 0,1e-200"}]}, "must enclose something"),
        ({"zones": [{"outline": "0,0 600,0 0,9"}], "tileable": True}, "wrap more than twice round a 256x256 tile"),
        ({"patches": [{"picture": np.ones((9, 300))}], "tileable": True}, "larger than the 256x256 tile"),
        ({"centre_px": np.array(3.0)}, "must be x,y"),
        ({"patches": [{"picture": "nowhere.png"}]}, "nowhere.png"),
    ],
)
def test_refusals_give_the_reason(settings, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        cascade(**settings)


def test_a_new_law_or_pattern_needs_only_its_class_and_a_line():
    script = """
import numpy as np, plumbago as pb
from plumbago.texture.cascade import laws, patterns
class Coin(laws.Law):
    step: float = 0.1
    def logarithms(self, shares): return np.sign(shares - 0.5) * self.step
    def moments(self, orders): return np.cosh(orders * self.step)
class Ring(patterns.Pattern):
    def shape(self): return patterns.Shape(profile=1.0 * (patterns.RADII > 0.3))
laws.LAWS["coin"], patterns.PATTERNS["ring"] = Coin, Ring
field = pb.synthesize("cascade", size=(512, 512), law="coin", step=0.4, pattern="ring", scale_px=8, backend="cpu")
print(field.mean(), np.log(field).var())
"""
    mean, variance = map(float, subprocess.check_output([sys.executable, "-c", script]).split())
    assert (mean, variance) == pytest.approx((1, 1.25 * math.pi * 0.16 * math.log(8) * 0.4**2), rel=0.02)
