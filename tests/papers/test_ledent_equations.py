"""Ledent's equations against a solution that sympy derives from the differential equations.

The solution is symbolic in time, with rational rates. Both sides are compared to 40 digits.
"""

from functools import cache
from types import SimpleNamespace

import pytest
import sympy as sp

from replication import ledger
from replication.papers.ledent.statements.equations import EQUATIONS

# u, r, o_r, o_u in thousandths, and S(0) in tenths. They differ from the ledger's samples.
SAMPLES = {
    "keyfitz": [(7, 12, 19, 0, 9), (-8, 11, 26, 0, 3)],
    "boundary": [(7, 26, 19, 0, 9)],
    "bounded": [(6, 35, 11, 0, 17)],
    "rogers": [(8, 13, 31, 9, 11), (4, 22, 12, 27, 31)],
}
t = sp.Symbol("t", real=True)
# The right form of each equation that fails as printed, as its note in published.csv gives it.
CORRECTED = {
    "2b_prime": lambda v: v.Pr0 * (v.S0 + v.m * t) * sp.exp((v.r - v.m) * t),
    "5": lambda v: -sp.log(1 + (v.u + v.m - v.r) / v.m * v.S0) / (v.u + v.m - v.r),
    "6_prime": lambda v: v.S0 + v.m * t,
    "7": lambda v: (-v.S0 * v.lead + v.m) * sp.exp(-v.lead * t),
    "12_derivative": lambda v: -v.m / (v.u * v.S**2) * v.dS,
    "23a": lambda v: v.Pr0 * (v.S0 * (v.u - v.o_u - v.x2) + v.o_r) / (v.o_r * (v.x1 - v.x2)),
    "23b": lambda v: -v.Pr0 * (v.S0 * (v.u - v.o_u - v.x1) + v.o_r) / (v.o_r * (v.x1 - v.x2)),
    "34": lambda v: (v.C * v.e1 - v.D * v.e2) / (v.A * v.e1 - v.B * v.e2),
    "35": lambda v: (v.A * v.D - v.B * v.C) * (v.x1 - v.x2) * v.e1 * v.e2 / v.Pr**2,
    "37": lambda v: (
        (-v.lead - v.o_u + sp.sqrt((v.lead + v.o_u) ** 2 + 4 * v.o_r * v.o_u)) / (2 * v.o_u)
    ),
    "38": lambda v: (v.S0 * (v.u - v.o_u - v.x2) + v.o_r) / (v.S0 * v.o_u + v.x1 - v.u + v.o_u),
    "limit_slope_again": lambda v: v.m * (v.r - v.m) / v.lead,
}


@cache
def solution(sample, discrete):
    u, r, o_r, o_u = (sp.Rational(n, 1000) for n in sample[:4])
    v = SimpleNamespace(exp=sp.exp, log=sp.log, sqrt=sp.sqrt, t=t, zero=sp.Integer(0))
    v.u, v.r, v.m, v.o_r, v.o_u, v.lead = u, r, o_r, o_r, o_u, r - o_r - u
    v.S0, v.Pr0 = sp.Rational(sample[4], 10), sp.Integer(70)
    matrix, start = sp.Matrix([[r - o_r, o_u], [o_r, u - o_u]]), sp.Matrix([v.Pr0, v.Pr0 * v.S0])
    # Square roots are slow to carry along, so they become numbers with 70 digits.
    v.x2, v.x1 = sorted(x if x.is_Rational else x.n(70) for x in matrix.eigenvals(multiple=True))
    v.e1, v.e2 = ((1 + x) ** t if discrete else sp.exp(x * t) for x in (v.x1, v.x2))
    if v.x1 == v.x2:
        v.Pr, v.Pu = (matrix * t).exp() * start
    else:
        # Sylvester's formula.
        (v.A, v.C), (v.B, v.D) = (
            (matrix - x * sp.eye(2)) * start / (v.x1 - v.x2) for x in (v.x2, v.x1)
        )
        v.Pr, v.Pu = v.A * v.e1 - v.B * v.e2, v.C * v.e1 - v.D * v.e2
        v.a1, v.a2, v.S_inf = v.C / o_r, -v.D / o_r, v.C / v.A
    people = sp.Matrix([v.Pr, v.Pu])
    change = people.subs(t, t + 1) - people if discrete else people.diff(t)
    assert (change - matrix * people).subs(t, 7).evalf(50).norm() < 1e-40
    assert (people.subs(t, 0) - start).evalf(50).norm() < 1e-40

    v.S = v.Pu / v.Pr
    v.dS, v.dPu, v.dalpha = v.S.diff(t), v.Pu.diff(t), (v.Pu / (v.Pr + v.Pu)).diff(t)
    v.dS0, v.mu, v.mr = v.dS.subs(t, 0), v.dPu / v.Pu - u, v.Pr.diff(t) / v.Pr - r
    v.R = v.mu / u
    v.dR = v.R.diff(t)
    if getattr(v, "A", 0):
        v.slope_inf = (v.dPu / v.Pr).subs(t, 10**5)
        v.alpha_inf = v.C / (v.A + v.C)
        v.mu_inf, v.mr_inf, v.R_inf = (q.subs(t, 10**5) for q in (v.mu, v.mr, v.R))
    curves = {"tc": v.Pr, "tD": v.Pu, "tr": v.Pr.diff(t), "tu": v.dPu}
    for name, curve in curves.items():
        setattr(v, name, zero_of(curve))
    v.Pr_tD = None if v.tD is None else v.Pr.subs(t, v.tD)
    return v


def zero_of(curve):
    if (curve.subs(t, -400) * curve.subs(t, 400)).evalf() >= 0:
        return None
    rough = sp.nsolve(curve, t, (-400, 400), solver="bisect", tol=1e-3, verify=False)
    return sp.nsolve(curve, t, rough, prec=60)


def holds(form, equation):
    setting, _, discrete = equation.setting.partition("_")
    gaps = [
        abs((form(v) - true).subs(t, when).evalf(50))
        for v in (solution(sample, bool(discrete)) for sample in SAMPLES[setting])
        if (true := getattr(v, equation.true)) is not None
        for when in (3, 41)
    ]
    return max(gaps) < 1e-40


@pytest.mark.parametrize("equation", EQUATIONS, ids=lambda equation: equation.label)
def test_sympy_agrees_with_the_ledger_and_with_each_correction(equation):
    verdict = ledger("ledent")[f"equation.{equation.label}"].verdict
    corrected = CORRECTED.get(equation.label)
    assert holds(equation.printed, equation) == (verdict == "exact") == (corrected is None)
    assert corrected is None or holds(corrected, equation)
