"""Sections 4 and 5: the optimal orders for one period and for many."""
