import pkgutil
import tempfile
from importlib import import_module
from pathlib import Path

import click

from benchmarks import topics
from benchmarks.harness import Bench

TOPICS = [module.name for module in pkgutil.iter_modules(topics.__path__)]


@click.command()
@click.option("--count", type=click.IntRange(min=10), default=20_000, help="Records to use.")
@click.option("--rounds", type=click.IntRange(min=1), default=3, help="Runs to take the best of.")
@click.option("--topic", "chosen", type=click.Choice(TOPICS), multiple=True, help="By default all.")
def main(count: int, rounds: int, chosen: tuple[str, ...]) -> None:
    """Print each measure beside its target."""
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(count, rounds, Path(folder))
        for topic in chosen or TOPICS:
            click.echo(f"{topic}:")
            for row in import_module(f"{topics.__name__}.{topic}").rows(bench):
                click.echo(f"  {row}")


if __name__ == "__main__":
    main()
