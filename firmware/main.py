"""Entry point of the logger."""
