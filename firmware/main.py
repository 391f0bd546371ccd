"""The logger, from power-on."""

import micropython

# Loading takes a second or two, and a Ctrl-C in that time must not keep a test from resuming.
micropython.kbd_intr(-1)


def main() -> None:
    import time

    import machine

    from fieldlogger.app import Logger
    from fieldlogger.hardware import load
    from fieldlogger.store import Store
    from fieldlogger.usb import UsbPort

    Logger(load(machine, time), Store(""), UsbPort()).run()


try:
    main()
except KeyboardInterrupt:
    pass  # Only an idle logger can be interrupted; it then leaves the board to the REPL.
finally:
    micropython.kbd_intr(3)
