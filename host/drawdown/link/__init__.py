"""Talking to a logger over its serial port."""
