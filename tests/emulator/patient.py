"""`drawdown`, with its timeouts stretched: a busy emulated board is far slower than a real one."""

import time
from functools import partial

from drawdown.cli.main import main

SLOWER = 10

if __name__ == "__main__":
    # Not a plain function, which pyserial would turn into a method.
    time.monotonic = partial(lambda real: real() / SLOWER, time.monotonic)
    main()
