"""The Python SDK for an ECK gateway."""

from eck_client.blocking import Client
from eck_client.client import AsyncClient
from eck_client.transport import ApiError, Response
from eck_client.uploads import File

__all__ = ["ApiError", "AsyncClient", "Client", "File", "Response"]
