"""Why a call could not be carried out. A request that the market's rules refuse is a Decision, not one of these."""


class HubError(Exception):
    """Its message is written for the caller and is safe to show."""

    code = "INTERNAL"

    def __init__(self, message: str, *, field: str | None = None, retry_after_seconds: int | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.retry_after_seconds = retry_after_seconds


class Unauthenticated(HubError):
    code = "UNAUTHENTICATED"


class Forbidden(HubError):
    code = "FORBIDDEN"


class NotFound(HubError):
    code = "NOT_FOUND"


class BadInput(HubError):
    code = "BAD_INPUT"


class ReferenceReused(HubError):
    code = "REFERENCE_REUSED"


class LimitExceeded(HubError):
    code = "LIMIT_EXCEEDED"


class Unavailable(HubError):
    code = "UNAVAILABLE"
