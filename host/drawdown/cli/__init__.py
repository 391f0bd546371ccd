"""The `drawdown` command. Only this package prints."""
