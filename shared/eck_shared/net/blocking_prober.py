"""The media prober, for code that runs outside an event loop."""

import asyncio
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from eck_shared.net.media_probe import MediaProber, Probe
from eck_shared.net.outbound import Outbound, OutboundPolicy


@contextmanager
def blocking_prober(
    policy: OutboundPolicy,
) -> Iterator[Callable[[Iterable[str]], dict[str, Probe]]]:
    """Gives `probe_all`, which remembers its answers until the block ends."""

    async def open_client() -> Outbound:
        return Outbound(policy)

    with asyncio.Runner() as loop:
        client = loop.run(open_client())
        prober = MediaProber(client)
        try:
            yield lambda urls: loop.run(prober.probe_all(urls))
        finally:
            loop.run(client.close())
