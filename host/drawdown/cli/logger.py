"""`drawdown logger`: the table of its commands."""

import typer

from drawdown.cli import loggerrun, loggersetup, loggerstore
from drawdown.cli.install import install
from drawdown.cli.live.command import live
from drawdown.cli.loggersimulate import simulate
from drawdown.cli.loggerstatus import status

app = typer.Typer(no_args_is_help=True, help="Work a logger: set it up, run a test, download it.")

app.command()(install)
app.command()(simulate)
app.command()(status)
app.command()(loggersetup.configure)
app.command()(loggersetup.zero)
app.command()(loggersetup.start)
# A rate of injection, a flowing well's dip and a note may each begin with a minus sign.
for command in (loggerrun.rate, loggerrun.note, loggerrun.dip):
    app.command(context_settings={"ignore_unknown_options": True})(command)
app.command()(live)
app.command()(loggerrun.stop)
app.command()(loggerrun.correct)
app.command()(loggerrun.end)
app.command("list")(loggerstore.list_tests)
app.command()(loggerstore.download)
app.command()(loggerstore.erase)
