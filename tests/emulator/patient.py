"""`drawdown`, with its timeouts stretched: a busy emulated board is far slower than a real one."""

import time

from drawdown.cli.main import main

SLOWER = 20

if __name__ == "__main__":
    monotonic = time.monotonic
    time.monotonic = lambda: monotonic() / SLOWER
    main()
