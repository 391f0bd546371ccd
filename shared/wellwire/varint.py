"""Integers in as few bytes as they need: seven bits a byte, lowest first."""

_LONGEST_BITS = 70


def put(out: bytearray, value: int) -> None:
    """Append an integer that is not negative."""
    while value > 0x7F:
        out.append(value & 0x7F | 0x80)
        value >>= 7
    out.append(value)


def get(data: bytes, at: int) -> tuple[int, int]:
    """The integer at `at`, and where it ends. IndexError if it runs on and on."""
    value = shift = 0
    while shift < _LONGEST_BITS:
        byte = data[at]
        at += 1
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            return value, at
        shift += 7
    raise IndexError("integer too long")


def fold(value: int) -> int:
    """0, -1, 1, -2 ... as 0, 1, 2, 3 ..., so that small negative numbers stay short."""
    return value << 1 if value >= 0 else (-value << 1) - 1


def unfold(folded: int) -> int:
    return -((folded + 1) >> 1) if folded & 1 else folded >> 1
