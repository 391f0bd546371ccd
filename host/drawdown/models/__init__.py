"""Parameters in, drawdown out. SI throughout, and no I/O."""
