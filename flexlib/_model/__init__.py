"""The model of Section 3, and its validation."""
