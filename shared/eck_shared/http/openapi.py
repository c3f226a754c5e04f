"""Lets a handler say what it takes, for the gateway's OpenAPI document."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from marshmallow import Schema

Function = TypeVar("Function", bound=Callable[..., Any])


class Input(NamedTuple):
    params: tuple[str, ...] = ()
    body: type[Schema] | None = None
    upload: bool = False
    record_options: bool = False


def documented(
    *params: str,
    body: type[Schema] | None = None,
    upload: bool = False,
    record_options: bool = False,
) -> Callable[[Function], Function]:
    """The names of its query parameters, its JSON body, and whether it takes files or options."""

    def mark(handler: Function) -> Function:
        vars(handler)["input"] = Input(params, body, upload, record_options)
        return handler

    return mark


def input_of(handler: Callable[..., Any]) -> Input:
    return getattr(handler, "input", Input())
