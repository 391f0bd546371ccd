"""The log format and the serial framing, shared by the logger and the laptop."""
