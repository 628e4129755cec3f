"""Sections 4 and 5: the optimal orders, for one period and for many.

The paper is in four files. Read them in this order:

    newsvendor    the cost of one period, (4.1), and the printed thresholds (4.3) to (4.5)
    first_order   the best orders and the true thresholds, from the gradient (4.6) to (4.8)
    recursion     many periods: (5.1) and (5.2)
    bellman       the minimum in that recursion

The other files take numerical care, or present the answers. Each opens with what it is for.
"""
