"""Every error that a client sees has a code, and none has a stack trace or SQL."""

import secrets

from graphql import GraphQLError
from starlette.requests import ClientDisconnect

from switchgear.errors import BadInput, HubError, Unavailable
from switchgear.logs import log
from switchgear.store.database import TRANSIENT

_MAX_MESSAGE_CHARACTERS = 1000


def for_client(error: BaseException) -> HubError:
    if isinstance(error, HubError):
        return error
    if isinstance(error, ClientDisconnect):
        return BadInput("The connection closed before the whole body had come.")
    if isinstance(error, TRANSIENT):
        log.warning("the database is unavailable", error=type(error).__name__)
        return Unavailable("The hub cannot reach its database. It is safe to send this again.", retry_after_seconds=1)
    incident = secrets.token_hex(6)
    log.error("internal error", incident=incident, exc_info=error)
    return HubError(f"The hub failed. Give the operator this incident number: {incident}.")


def extensions(error: HubError) -> dict[str, object]:
    details = {"code": error.code, "field": error.field, "retryAfterSeconds": error.retry_after_seconds}
    return {name: value for name, value in details.items() if value is not None}


def as_document(error: HubError) -> dict[str, object]:
    return {"errors": [{"message": str(error), "extensions": extensions(error)}]}


def classify(error: GraphQLError) -> None:
    """Rewrites the error in place."""
    if error.extensions and "code" in error.extensions:
        return
    cause: BaseException | None = error
    while isinstance(cause, GraphQLError):
        cause = cause.original_error
    is_the_senders_fault = cause is None or (isinstance(cause, ValueError) and _is_about_a_value(error))
    shown = BadInput(error.message) if is_the_senders_fault or cause is None else for_client(cause)
    # Coercion errors quote the input, which may be huge, or not encodable.
    error.message = str(shown)[:_MAX_MESSAGE_CHARACTERS].encode(errors="replace").decode()
    error.extensions = extensions(shown)


def _is_about_a_value(error: GraphQLError) -> bool:
    """A scalar's refusal comes before execution: it points into the document, and at no place in the result."""
    return bool(error.nodes) and error.path is None
