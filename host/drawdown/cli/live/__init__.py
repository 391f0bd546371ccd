"""`drawdown logger live`: a running test in the terminal, or on a page."""
