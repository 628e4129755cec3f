"""The model of Section 3. Read `parts`, then `model`, then `site`; the rest checks input."""
