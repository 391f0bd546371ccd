"""`python -m drawdown`."""

from drawdown.cli.main import main

if __name__ == "__main__":
    main()
