"""The entry point. Subcommands load on demand, so offline ones never import a server."""

from importlib import import_module
from pkgutil import iter_modules

import click

from eck_cli import commands
from eck_shared.errors import EckError

# Each is a module of `commands` with a `command`.
SUBCOMMANDS = sorted(module.name.replace("_", "-") for module in iter_modules(commands.__path__))


class CouldNotRunError(click.ClickException):
    exit_code = 2


class Subcommands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUBCOMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in SUBCOMMANDS:
            return None
        module = import_module(f"eck_cli.commands.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader of a pipe has gone
        except (EckError, OSError) as error:
            raise CouldNotRunError(str(error)) from error


@click.group(cls=Subcommands)
@click.version_option(package_name="eck-gateway", prog_name="eck")
def main() -> None:
    """Check a museum's export, convert it to EDM and publish it for Europeana.

    Exit status: 0 all good, 1 some record was rejected, 2 could not run.
    """
