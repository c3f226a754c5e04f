"""What the services of one process share."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from eck_client import AsyncClient, Client
from eck_shared.db import Database
from eck_shared.db.service_directory import ServiceDirectory
from eck_shared.jobs.store import Job
from eck_shared.jobs.work_log import WorkLog
from eck_shared.pool import Pool
from eck_shared.settings import Settings

_SLOW_TASKS_AT_ONCE = 8


class Runtime:
    """Needs a migrated database."""

    # Set by the runner, when it starts. So a process that takes no jobs need not import DBOS.
    run_step: Callable[[str, Callable[[], Any]], Any]
    enqueue: Callable[[Job], None]
    ask_for_help: Callable[[str, str, int, int], None]
    helpers = 0  # how many other processes could take a job's chunks

    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings = settings
        self.database = database
        self.directory = ServiceDirectory(settings, database)
        self.pool = Pool(settings.workers)
        # A caller who waits for one record must not queue behind a batch.
        self.quick_pool = Pool(max(1, settings.workers // 2))
        # Nor must any job wait while another's file is split, which can take minutes.
        self.slow_pool = Pool(_SLOW_TASKS_AT_ONCE)
        self.work_log = WorkLog(lambda: self.gateway(retries=0))
        self.stopping = threading.Event()

    def job_folder(self, job_id: str) -> Path:
        return self.settings.data.resolve() / "jobs" / job_id

    def gateway(self, retries: int = 3) -> Client:
        """The other services, as the operator sees them. For jobs; close it after use."""
        url = self.directory.addresses("gateway")[0]
        return Client(url, self.directory.secret("service-key"), retries=retries)

    def async_gateway(self, retries: int = 0) -> AsyncClient:
        url = self.directory.addresses("gateway")[0]
        return AsyncClient(url, self.directory.secret("service-key"), retries=retries)

    def close(self) -> None:
        self.stopping.set()
        for pool in (self.pool, self.quick_pool, self.slow_pool):
            pool.close()
