"""One-line resolvers, for fields that are a step away from the struct that their type represents."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import strawberry

from switchgear.api.context import Context, Info


def computed(read: Callable[[Any, Context], Any]) -> Any:
    """`read` takes the struct and the context. It may return an awaitable, such as `Context.load` does."""

    def resolve(root: Any, info: Info) -> Any:
        return read(root, info.context)

    return _field(resolve)


def at(path: str) -> Any:
    """Reads a nested attribute."""
    read = attrgetter(path)

    def resolve(root: Any) -> Any:
        return read(root)

    return _field(resolve)


def party_at(attribute: str) -> Any:
    """Turns the DUNS number in an attribute into its participant."""
    return computed(lambda root, context: context.participant(getattr(root, attribute)))


def _field(resolve: Callable[..., Any]) -> Any:
    # The field's own annotation gives its type.
    del resolve.__annotations__["return"]
    return strawberry.field(resolver=resolve)
