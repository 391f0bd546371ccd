"""Register-level fakes of the logger's parts, behind a fake `machine`.

They run under MicroPython as well as CPython, so they import only each other, relatively. None
borrows from a driver: each works from its datasheet, so that a driver's mistake shows.
"""
