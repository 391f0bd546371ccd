"""Pumping-test analysis."""
