"""What a call of `/Aggregator/{aggregator}/{action}/{parameter1}/{parameter2}` asks."""

from dataclasses import dataclass
from typing import Self

from aiohttp import web

from eck_aggregator.remote_servers import RetryPolicy
from eck_shared.errors import BadInputError
from eck_shared.http import Params

ANY = "*"
AT_ONCE = RetryPolicy(attempts=1, timeout=30)  # the caller is waiting
_USUAL_ROWS, _MOST_ROWS = 50, 100


@dataclass(frozen=True)
class Call:
    request: web.Request
    params: Params
    first: str
    second: str

    @classmethod
    def of(cls, request: web.Request) -> Self:
        """The client appends an id such as `/123/obj_1` as it is, which doubles a slash."""
        params = Params(request.query.items())
        first, _, second = request.match_info.get("rest", "").strip("/").partition("/")
        if second in ("", ANY):
            second = params.get("parameter2") or ANY
        return cls(request, params, first or ANY, second)

    @property
    def lido_rec_id(self) -> str | None:
        return self.params.get("lidoRecID")

    @property
    def wants_a_list(self) -> bool:
        is_paged = self.params.get("start", "rows") is not None
        return not self.lido_rec_id and (self.second == ANY or is_paged)

    @property
    def window(self) -> tuple[int, int]:
        """How many to skip, and how many to give."""
        start, rows = self.params.integer("start", 1), self.params.integer("rows", _USUAL_ROWS)
        if start < 0 or rows < 0:
            raise BadInputError("bad-parameter", "start and rows cannot be negative.")
        return max(start - 1, 0), min(rows, _MOST_ROWS)
