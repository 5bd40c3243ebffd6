"""The algebra of the chapter's proof, for symbolic rates."""

import re
from types import SimpleNamespace

import pytest
import sympy as sp

from replication.papers.ledent.regimes.trajectories import KEYFITZ_FORMULAS, ROGERS_FORMULAS

u, r, t, x1 = sp.symbols("u r t x1", real=True)
o_r, o_u, S, S0, Pr0, rural = sp.symbols("o_r o_u S S0 Pr0 rural", positive=True)
M = sp.Matrix([[r - o_r, o_u], [o_r, u - o_u]])
f = o_r + (u - o_u - r + o_r) * S - o_u * S**2
g_r, g_u = r - o_r + o_u * S, u - o_u + o_r / S
ROOT = sp.sqrt((r - o_r - u + o_u) ** 2 + 4 * o_r * o_u)
X1, X2 = (M.trace() + ROOT) / 2, (M.trace() - ROOT) / 2
S_M = (X1 - (r - o_r)) / o_u
RATIOS = {"share": S / (1 + S), "inflow": o_r / S - o_u, "R": (o_r / S - o_u) / u}


def same(left, right):
    return sp.expand(sp.numer(sp.together(left - right))) == 0


def formula(text):
    """A formula as the figures print it."""
    for old, new in (("P_r(0)", "Pr0"), ("P_u(0)", "(Pr0*S0)"), ("S(0)", "S0"), ("x₁", "x1")):
        text = text.replace(old, new)
    text = text.translate(str.maketrans({"[": "(", "]": ")", "−": "-", "∞": "oo", "m": "o_r"}))
    names = {str(symbol): symbol for symbol in (u, r, o_r, o_u, S0, Pr0, x1)}
    return sp.sympify(re.sub(r"(?<=\w) (?=\w)|(?<=\w)(?=\()", "*", text), names)


@pytest.mark.parametrize("text", KEYFITZ_FORMULAS | ROGERS_FORMULAS)
def test_the_formula_that_is_printed_is_the_one_that_is_tried(text):
    v = SimpleNamespace(u=u, r=r, o_r=o_r, o_u=o_u, S0=S0, Pr0=Pr0, x1=x1)
    tried = sp.nsimplify((KEYFITZ_FORMULAS | ROGERS_FORMULAS)[text](v))
    assert tried == formula(text) or same(tried, formula(text))


def test_equations_l4_and_l5_follow_from_equations_15():
    people = sp.Matrix([rural, rural * S])
    slopes = M * people
    assert same((slopes[1] * people[0] - slopes[0] * people[1]) / people[0] ** 2, f)
    assert same(f, S * (g_u - g_r))
    assert same(slopes[0] / people[0], g_r) and same(slopes[1] / people[1], g_u)


def test_everything_else_is_monotone_in_the_ratio():
    assert sp.factor(RATIOS["share"].diff(S)).is_positive and g_r.diff(S).is_positive
    assert RATIOS["inflow"].diff(S).is_negative and g_u.diff(S).is_negative
    assert sp.simplify(RATIOS["R"].diff(S) * u).is_negative


def test_rogers_has_one_positive_root_where_both_regions_grow_at_x1():
    assert same(M.charpoly().as_expr().subs("lambda", X1), 0) and same(X1 * X2, M.det())
    other = (X2 - (r - o_r)) / o_u
    assert same(f, -o_u * (S - S_M) * (S - other)) and same(S_M * other, -o_r / o_u)
    assert same(g_r.subs(S, S_M), X1) and same(g_u.subs(S, S_M), X1)
    assert same(S_M, o_r / (X1 - u + o_u))


@pytest.mark.parametrize(
    ("quantity", "keyfitz", "rogers", "empty_countryside"),
    [
        (S, "m/(r − m − u)", "[x₁ − (r − o_r)]/o_u", "+∞"),
        (RATIOS["share"], "m/(r − u)", "o_r/(x₁ − u + o_u + o_r)", "1"),
        (RATIOS["inflow"], "r − m − u", "x₁ − u", "−o_u"),
        (RATIOS["R"], "(r − m − u)/u", "(x₁ − u)/u", "−o_u/u"),
    ],
)
def test_the_ends_of_figures_1_and_4(quantity, keyfitz, rogers, empty_countryside):
    (root,) = sp.solve(f.subs(o_u, 0), S)
    assert same(quantity.subs({o_u: 0, S: root}), formula(keyfitz))
    assert same(quantity.subs(S, S_M), formula(rogers).subs(x1, X1))
    assert sp.limit(quantity, S, sp.oo) == formula(empty_countryside)


def test_the_growth_rates_at_the_ends():
    assert (g_r.subs(S, 0), sp.limit(g_r, S, sp.oo)) == (r - o_r, sp.oo)
    assert (sp.limit(g_u, S, 0), sp.limit(g_u, S, sp.oo)) == (sp.oo, u - o_u)
    assert same(g_u.subs({o_u: 0, S: o_r / (r - o_r - u)}), r - o_r)


def test_the_sign_of_f_gives_the_condition_in_keyfitzs_headings():
    assert same(f.subs({o_u: 0, S: S0}), S0 * (u + o_r * (1 + S0) / S0 - r))


def test_equations_25_and_26():
    start = sp.Matrix([Pr0, Pr0 * S0])
    lasting, fading = ((M - x * sp.eye(2)) * start / ROOT for x in (X2, X1))
    assert all(map(same, lasting - fading, start))
    assert all(map(same, M * lasting, X1 * lasting)) and all(map(same, M * fading, X2 * fading))


def keyfitz_cities(condition):
    """P_u(t) under a condition, from the cities of the base year and each year's migrants."""
    year = sp.Symbol("year", real=True)
    migrants = o_r * Pr0 * sp.exp(sp.expand(((r - o_r - u) * year).subs(condition)))
    return (sp.exp(u * t) * (Pr0 * S0 + sp.integrate(migrants, (year, 0, t)))).subs(condition)


def test_the_solution_on_the_boundary():
    assert f.subs({o_u: 0, r: u + o_r}) == o_r
    assert same(keyfitz_cities({r: u + o_r}), Pr0 * (S0 + o_r * t) * sp.exp(u * t))


def test_the_constants_at_which_keyfitzs_cities_level_off():
    loss = sp.Symbol("loss", positive=True)
    for condition, text in (
        ({r: o_r, u: -loss}, "−m P_r(0)/u"),
        ({r: o_r - loss, u: 0}, "P_r(0)[S(0) − m/(r − m)]"),
    ):
        limit = sp.limit(keyfitz_cities(condition), t, sp.oo)
        assert same(limit, formula(text).subs(condition))


def test_equation_l3_and_the_sign_of_x1():
    share = RATIOS["share"].subs(S, S_M)
    assert same(share * u + (1 - share) * r, X1)
    assert same((X1 - u) / u, (1 - share) * (r - u) / u)
    assert same(-M.det(), u * o_r + r * o_u - u * r)
    # So x₁ lies above both diagonal entries.
    assert same((X1 - M[0, 0]) * (X1 - M[1, 1]), o_r * o_u)


def test_the_sides_of_inequality_53_differ_by_x1_times_the_population():
    c, d, x2 = sp.symbols("c d x2")
    cities = c * sp.exp(x1 * t) - d * sp.exp(x2 * t)
    assert same(cities.diff(t) - sp.exp(x2 * t) * d * (x1 - x2), x1 * cities)
