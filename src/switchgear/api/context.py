"""What resolvers work with: the caller, and loaders that turn a list's many look-ups into one query."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable, Mapping, Set
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, TypeVar

import strawberry
from starlette.requests import ClientDisconnect, Request

from switchgear.api.batching import Batches
from switchgear.api.limits import Checked
from switchgear.errors import Forbidden, HubError, LimitExceeded, Unauthenticated
from switchgear.hub import keys
from switchgear.hub.hub import Caller, Hub
from switchgear.hub.rate_limits import Who
from switchgear.hub.watcher import Watcher
from switchgear.market.model.participants import Participant
from switchgear.market.model.viewer import Viewer

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")
MAX_ROWS = 20_000


@dataclass(slots=True)
class Visitor:
    """One HTTP request, or one socket."""

    hub: Hub
    watcher: Watcher
    key: str | None
    acting_for: str | None = None
    connection_params: Mapping[str, Any] | None = None
    on_connected: Callable[[Caller], None] | None = None
    request: Request | None = None
    """Where it is a plain call, whose client may hang up unnoticed."""


class Context:
    """One operation. Nothing is cached in it, so a later mutation or event never sees stale rows."""

    def __init__(self, visitor: Visitor) -> None:
        self.hub = visitor.hub
        self.watcher = visitor.watcher
        self.selection: Mapping[str, Set[str]] | None = None
        """Under a plan: for each type, the fields that the operation asks of it. A resolver may load no more."""
        self.checked: Checked | Exception | None = None
        """The operation's document, or why it was refused."""
        self._request = visitor.request
        self._key, self._acting_for = visitor.key, visitor.acting_for
        self._caller: Caller | None = None
        self._refusal: Exception | None = None
        self.batches = Batches()
        self._first_wait: float | None = None
        self._rows = 0

    async def authenticate(self) -> Caller:
        """Also brings the market's clock and rules up to date."""
        caller = await keys.identify(self.hub, self._key, self._acting_for)
        if caller.delegation_id != self.caller.delegation_id:
            raise Forbidden("Your client has replaced its delegation. Send this again.")
        self._caller, self._rows = caller, 0
        return self._caller

    async def try_to_authenticate(self) -> Caller | None:
        """Introspection needs no key, so a failure is kept for the first field that does."""
        try:
            self._caller = await keys.authenticate(self.hub, self._key, self._acting_for)
        except Exception as error:
            self._refusal = error
        return self._caller

    def metered(self) -> AbstractContextManager[None]:
        """Introspection and parsing need no key, and are costly."""
        is_a_stranger = isinstance(self._refusal, Unauthenticated)
        return self.hub.rate_limits.serving_a_stranger() if is_a_stranger else nullcontext()

    @property
    def caller(self) -> Caller:
        if self._caller is None:
            raise self._refusal or HubError("The key has not been checked.")
        return self._caller

    @property
    def who(self) -> Who | None:
        """Those without a valid key cannot be told apart."""
        return self._caller.who if self._caller else None

    async def check_still_wanted(self) -> None:
        if self._request and await self._request.is_disconnected():
            raise ClientDisconnect

    @property
    def viewer(self) -> Viewer:
        return self.caller.viewer

    def participant(self, duns: str | None) -> Participant | None:
        return self.caller.market.rules.participants[duns] if duns else None

    def load(self, fetch: Callable[[Hub, Caller, list[K]], Awaitable[Mapping[K, V]]], key: K) -> Awaitable[V | None]:
        """Calls `fetch` once for all the keys that the fields of one level ask for."""

        async def load_all(keys: list[K]) -> list[V | None]:
            found = await fetch(self.hub, self.caller, list(dict.fromkeys(keys)))
            values = [found.get(key) for key in keys]
            self.count_rows(sum(len(value) if isinstance(value, list) else 1 for value in values))
            return values

        return self.batches.load(fetch, load_all, key)

    def count_rows(self, count: int) -> None:
        """The estimate of a query's cost takes lists to be short. This stops one whose lists are not."""
        self._rows += count
        if self._rows > MAX_ROWS:
            raise LimitExceeded(f"A query loads at most {MAX_ROWS:,} related rows. Nest it less, or use smaller pages.")

    def seconds_left_of(self, seconds: float) -> float:
        """Waiting is counted once for the whole operation."""
        now = asyncio.get_running_loop().time()
        self._first_wait = self._first_wait or now
        return self._first_wait + seconds - now


Info = strawberry.Info[Context, None]
