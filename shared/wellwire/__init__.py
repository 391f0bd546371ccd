"""The log's record format and the serial framing: one copy, run by the board and by the laptop.

The bytes are specified in docs/log-format.md and docs/protocol.md.
"""
