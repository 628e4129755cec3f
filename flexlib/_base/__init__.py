"""What every layer uses: the checks on input, and tables of results."""
