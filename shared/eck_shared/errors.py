"""Errors that a caller can act on. Faults in a record are findings, not errors."""


def excerpt(text: str) -> str:
    """Another server's text, on one line and short enough for a message."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:200]


class EckError(Exception):
    """A stable code and a message that names the cause. `status` is its HTTP equivalent."""

    status = 500

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


class BadInputError(EckError):
    status = 400


class UnauthenticatedError(EckError):
    status = 401


class ForbiddenError(EckError):
    status = 403


class NotFoundError(EckError):
    status = 404


class ConflictError(EckError):
    status = 409


class GoneError(EckError):
    status = 410


class TooLargeError(EckError):
    status = 413


class UnprocessableError(EckError):
    status = 422


class NotSupportedError(EckError):
    status = 501


class UpstreamError(EckError):
    status = 502


class UpstreamTimeoutError(UpstreamError):
    status = 504
