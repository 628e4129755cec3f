"""Questions to ask of a model: simulation, comparison, assumptions and convex order."""
