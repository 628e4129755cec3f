"""The numerical groundwork of the recursion: evenly spaced stock levels, and demand on them.

Throughout this folder stock is counted in steps of the lattice, unless a name says units.
"""
