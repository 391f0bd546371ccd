"""A board without hardware: the real firmware on fake parts and a fake clock."""
