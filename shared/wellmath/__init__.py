"""Pumping-test mathematics that runs unchanged under CPython and MicroPython."""
