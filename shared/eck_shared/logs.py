"""Logging, with one request id from the gateway to the job."""

import logging
from contextvars import ContextVar

request_id: ContextVar[str] = ContextVar("request_id", default="-")


def _add_request_id(record: logging.LogRecord) -> bool:
    record.request_id = request_id.get()
    return True


def configure_logging() -> None:
    handler = logging.StreamHandler()
    handler.addFilter(_add_request_id)
    layout = "%(asctime)s %(levelname)s [%(request_id)s] %(name)s: %(message)s"
    logging.basicConfig(format=layout, handlers=[handler], level=logging.WARNING)
    logging.getLogger("eck").setLevel(logging.INFO)
