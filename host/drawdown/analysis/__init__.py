"""Estimating parameters from a record: fit, choose, diagnose."""
