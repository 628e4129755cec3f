"""The paper's algebra, checked by SymPy for all parameter values. See docs/claims.md.

Suppliers 1 and 2 are the paper's k₁ and k₂. `slope` is the marginal cost of stock after delivery:
(h + p)F − p in one period, and that plus the future's part K′ in several.
"""

import itertools

import sympy as sp

c1, c2, q1, q2, h, p = sp.symbols("c1 c2 q1 q2 h p", positive=True)
x, y, s1, s2, d = sp.symbols("x y s1 s2 d", real=True)
F, dK = sp.Function("F"), sp.Function("dK")

ALONE = (p * q1 - c1) / (q1 * (h + p))  # (4.3)
I1 = (p * q1 - c1 - q1 * (p * q2 - c2)) / (q1 * (1 - q2) * (h + p))  # (4.4)
I2 = (p * q2 - c2 - q2 * (p * q1 - c1)) / (q2 * (1 - q1) * (h + p))  # (4.5)


def gradient(slope):
    """Differentiate c·s + E[G(y + R·s)], knowing of G only its slope."""

    class G(sp.Function):
        def fdiff(self, argindex=1):
            return slope.subs(x, self.args[0])

    cost = c1 * s1 + c2 * s2
    for r1, r2 in itertools.product((0, 1), repeat=2):
        cost += (q1 if r1 else 1 - q1) * (q2 if r2 else 1 - q2) * G(y + r1 * s1 + r2 * s2)
    return cost.diff(s1), cost.diff(s2)


THETA = gradient((h + p) * F(x) - p)
PHI = gradient((h + p) * F(x) - p + dK(x))


def same(a, b):
    return sp.simplify(a - b) == 0


def test_lemma_4_1():
    """For a smooth φ the curvature along any direction v is φ″ · (e·v)²."""
    e, v, point = (sp.Matrix(sp.symbols(f"{name}:3", real=True)) for name in "evy")
    phi = sp.Function("phi")
    curvature = v.dot(sp.hessian(phi(e.dot(point) - d), list(point)) * v)
    assert same(curvature, phi(x).diff(x, 2).subs(x, e.dot(point) - d) * e.dot(v) ** 2)


def test_equations_4_6_to_4_8():
    both = q1 * q2 * F(y + s1 + s2)
    assert same(THETA[0].subs({q2: 0}), c1 - p * q1 + (h + p) * q1 * F(y + s1))
    assert same(THETA[0], c1 - p * q1 + (h + p) * (both + q1 * (1 - q2) * F(y + s1)))
    assert same(THETA[1], c2 - p * q2 + (h + p) * (both + q2 * (1 - q1) * F(y + s2)))


def test_equation_4_3():
    """It is the threshold of a lone supplier, and of either one while the other gets no order."""
    assert same(sp.solve(THETA[0].subs({q2: 0}), F(y + s1))[0], ALONE)
    assert same(sp.solve(THETA[0].subs({s1: 0, s2: 0}), F(y))[0], ALONE)


def test_equations_4_4_and_4_5_need_the_other_supplier_in_use():
    first = sp.solve([theta.subs(s1, 0) for theta in THETA], [F(y), F(y + s2)])
    second = sp.solve([theta.subs(s2, 0) for theta in THETA], [F(y), F(y + s1)])
    assert same(first[F(y)], I1)
    assert same(second[F(y)], I2)
    # The other's order has the sign of its advantage in c/q: negative, if it is the backup.
    assert same(first[F(y + s2)] - I1, (c1 / q1 - c2 / q2) / ((1 - q2) * (h + p)))
    assert same(second[F(y + s1)] - I2, (c2 / q2 - c1 / q1) / ((1 - q1) * (h + p)))


def test_the_fractile_of_4_4_lies_between_0_and_1():
    """Each side is a sum of terms that Assumptions 4.1 and 4.2 make positive."""
    gain1, gain2, divisor = p * q1 - c1, p * q2 - c2, q1 * (1 - q2) * (h + p)
    assert same(I1 * divisor, (gain1 - gain2) + (1 - q1) * gain2)
    assert same((1 - I1) * divisor, (c1 - c2) + (1 - q1) * c2 + h * q1 * (1 - q2))


def test_lemma_4_4():
    gap = c2 / q2 - c1 / q1
    assert same(I1 - I2, (1 - q1 * q2) / ((1 - q1) * (1 - q2) * (h + p)) * gap)
    assert same(ALONE - I2, gap / ((1 - q1) * (h + p)))  # with the main supplier's true threshold


def test_the_proof_of_theorem_4_1_lacks_a_divisor():
    [solved] = sp.solve(THETA[0] - THETA[1], F(y + s1))
    first = q2 * (1 - q1) / (q1 * (1 - q2)) * F(y + s2)
    last = (c2 - c1 + p * (q1 - q2)) / (h + p)
    assert same(solved, first + last / (q1 * (1 - q2)))
    assert not same(solved, first + last)


def test_the_proof_of_lemma_5_2_lacks_a_factor():
    first_unit = PHI[0].subs({q2: 0, s1: 0})
    assert same(first_unit, c1 - p * q1 + q1 * (h + p) * F(y) + q1 * dK(y))


def test_lemma_5_3():
    """A₁ and A₂ of (5.9) and (5.11), and the value of A₂ at the root of A₁."""
    A1 = (PHI[0] - q1 * PHI[1]).subs(s1, 0)
    A2 = (PHI[1] - q2 * PHI[0]).subs(s2, 0)
    assert same(A1, c1 - c2 * q1 + q1 * (1 - q2) * ((h + p) * F(y) - p + dK(y)))
    at_root = A2.subs(dK(y), sp.solve(sp.expand(A1), dK(y))[0])
    assert same(at_root, (1 - q1 * q2) / (q1 * (1 - q2)) * (q1 * c2 - q2 * c1))


def test_the_papers_m_is_not_the_slope_that_5_9_needs():
    """Below (5.10), with s₁ = 0. The paper's M is E[K′(y + R₂s₂)]."""
    xi = [(phi - theta).subs(s1, 0) for phi, theta in zip(PHI, THETA, strict=True)]
    M = (1 - q2) * dK(y) + q2 * dK(y + s2)
    assert same(xi[0], q1 * M)
    assert not same(xi[1], q2 * M)  # E[R₂·K′] is not q₂·E[K′]
    assert same(xi[0] - q1 * xi[1], q1 * (1 - q2) * dK(y))


def test_the_future_in_the_proof_of_lemma_5_4():
    future = (PHI[0] - PHI[1]) - (THETA[0] - THETA[1])
    assert same(future, q1 * (1 - q2) * dK(y + s1) - q2 * (1 - q1) * dK(y + s2))


def test_equal_derivatives_make_one_slope_an_average():
    """The step that gives the gradient exactly one zero, in one period or in several."""
    dG = sp.Function("dG")
    first, second = gradient(dG(x))
    weight = q2 * (1 - q1) / (q1 * (1 - q2))
    [solved] = sp.solve(first - second, dG(y + s1))
    assert same(solved, weight * dG(y + s2) - (1 - weight) * (c1 - c2) / (q1 - q2))
