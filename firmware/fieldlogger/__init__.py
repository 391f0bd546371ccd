"""The logger's firmware."""
