"""What a run says: to its caller, and in the mapper's own daily log."""

import re
from functools import partialmethod
from pathlib import Path

from eck_shared import clock
from eck_shared.settings import Settings

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


class Messages:
    def __init__(self, dry_run: bool) -> None:
        self._mark = "( DRY RUN ) " if dry_run else ""
        self.lines: list[str] = []

    def _say(self, level: str, text: str) -> None:
        self.lines.append(f"{level}: {self._mark}{_CONTROLS.sub(' ', text)}\n")  # one line each

    info = partialmethod(_say, "INFO")
    warn = partialmethod(_say, "WARN")
    error = partialmethod(_say, "ERROR")

    def log(self, settings: Settings, run_id: str) -> None:
        now, folder = clock.now(), settings.data / "logs"
        folder.mkdir(exist_ok=True)
        with (folder / f"mapper-{now:%Y-%m-%d}.log").open("a", encoding="utf-8") as file:
            file.write("".join(f"{clock.stamp(now)} {run_id} {line}" for line in self.lines))

    def keep(self, job_folder: Path, page: int) -> None:
        """A page that is done again replaces its messages."""
        job_folder.mkdir(parents=True, exist_ok=True)
        unfinished = job_folder / "unfinished"
        unfinished.write_text("".join(self.lines), encoding="utf-8")
        unfinished.replace(job_folder / f"messages-{page}")


def kept_page(job_folder: Path, page: int) -> list[str] | None:
    try:
        return (job_folder / f"messages-{page}").read_text(encoding="utf-8").splitlines()
    except FileNotFoundError:
        return None
