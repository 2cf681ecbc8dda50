"""Keys say who is asking. They are random, so a fast hash keeps them as safe as a slow one would."""

import secrets
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import sha256

from msgspec.structs import replace

from switchgear.errors import BadInput, Forbidden, LimitExceeded, NotFound, Unauthenticated
from switchgear.hub import grants
from switchgear.hub.grants import Grant
from switchgear.hub.hub import Caller, Hub
from switchgear.hub.signals import Hint
from switchgear.market.model.actor import Actor
from switchgear.market.model.base import Value
from switchgear.market.model.ids import Duns, Id, parse_duns
from switchgear.market.model.participants import Participant
from switchgear.market.model.scopes import ONLY_FOR_WRITING, Scope, allowed_by
from switchgear.market.model.vocabulary import Role
from switchgear.store import audit_log, delegations, keys
from switchgear.store.database import Connection
from switchgear.store.delegations import Delegation
from switchgear.store.keys import Key

ACTING_FOR = "Switchgear-Acting-For"
_NOT_DELEGATED = "No delegation from {} to you is in force."
_NOT_IN_FORCE = "That key is unknown, has expired or has been revoked. Ask your administrator or the operator for one."
_SESSION_ENDED = "Your session has ended. Sign in again."
SESSION_PREFIX = "sgs_"
_EVERYTHING = Grant()


class IssueKey(Value):
    """A key to make."""

    participant: Duns | None = None
    """Who it acts for. Default: me. Only the operator can name another."""
    label: str | None = None
    """What it is for."""
    read_only: bool = False
    """It can read what its scopes allow, and cannot change its market."""
    scopes: tuple[Scope, ...] | None = None
    """What it may do: some of my own key's scopes. Default: all of them."""
    expires_at: datetime | None = None
    """When it stops working, by the real clock. The default, and the latest, is when my own key does."""


@dataclass(frozen=True, slots=True)
class IssuedKey:
    participant: Participant
    details: Key
    key: str = field(repr=False)
    sample_keys: tuple["IssuedKey", ...] = ()


def digest(key: str) -> bytes:
    return sha256(key.encode(errors="replace")).digest()


def from_header(authorization: object) -> str | None:
    """The key in "Bearer KEY"."""
    scheme, _, key = authorization.strip().partition(" ") if isinstance(authorization, str) else ("", "", "")
    return key.strip() if scheme.lower() == "bearer" else None


async def authenticate(hub: Hub, key: str | None, acting_for: str | None = None) -> Caller:
    """Identifies the sender of a new request, which counts against the participant's rate."""
    caller = await identify(hub, key, acting_for)
    hub.rate_limits.count_request(caller.who)
    return caller


async def identify(hub: Hub, key: str | None, acting_for: str | None = None) -> Caller:
    """Finds whose key it is, or the client that it acts for. Nothing is cached, so a revocation holds at once."""
    if not key:
        raise Unauthenticated('Send your key in the header "Authorization: Bearer KEY".')
    row = await keys.authenticate(hub.db, digest(key))
    if row is None:
        raise Unauthenticated(_SESSION_ENDED if key.startswith(SESSION_PREFIX) else _NOT_IN_FORCE)
    if row["has_been_idle"]:
        await keys.note_use(hub.db, row["id"], row["key_id"])
    market = await hub.market_from(row)
    actor = Actor(key_id=row["key_id"], participant=row["owner"], staff_id=row["staff_id"], name=row["staff_name"])
    owner = market.rules.participants[row["owner"]]
    if owner.duns in market.rules.retired:
        raise Unauthenticated(f"{owner.name} has been retired from this market, so its keys no longer work.")
    caller = Caller(market, owner, actor, row["read_only"], allowed_by(*row["scopes"]), row["expires_at"])
    return await _for_named_client(hub, caller, acting_for) if acting_for else caller


async def _for_named_client(hub: Hub, caller: Caller, named: str) -> Caller:
    try:
        client = parse_duns(named)
    except ValueError as error:
        raise BadInput(f"{ACTING_FOR}: {error}") from None
    if client == caller.duns:
        return caller
    delegation = await delegations.in_force(hub.db, caller.market.id, client, caller.duns)
    if delegation is None:
        raise Forbidden(_NOT_DELEGATED.format(client))
    return as_delegate(caller, delegation)


def as_delegate(provider: Caller, delegation: Delegation) -> Caller:
    """Makes a service provider its client, with the scopes that both its key and the delegation have."""
    return replace(
        provider,
        participant=provider.market.rules.participants[delegation.client],
        actor=provider.actor.but(client=delegation.client),
        scopes=provider.scopes & allowed_by(*delegation.scopes),
        delegation_id=delegation.id,
    )


async def hold_in_force(db: Connection, caller: Caller) -> None:
    """Checks the key again, for work that outlasts its first check. A revocation then waits for this commit."""
    if caller.actor.key_id and not await keys.hold(db, caller.market.id, caller.actor.key_id):
        raise Unauthenticated(_NOT_IN_FORCE)
    if caller.delegation_id and not await delegations.hold(db, caller.market.id, caller.delegation_id):
        raise Forbidden(_NOT_DELEGATED.format(caller.duns))


async def mint(
    db: Connection,
    market_id: int,
    participant: Participant,
    *,
    by: Actor,
    grant: Grant = _EVERYTHING,
    label: str | None = None,
    read_only: bool = False,
) -> IssuedKey:
    id, key = f"key_{secrets.token_hex(8)}", f"sg_{secrets.token_urlsafe(32)}"
    details = await keys.add(
        db, market_id, id, participant.duns, digest(key), *grant, label=label, read_only=read_only, by=by
    )
    await audit_log.record(db, market_id, "key issued", details.but(created_by=None), by=by)
    return IssuedKey(participant, details, key)


async def issue(hub: Hub, caller: Caller, wanted: IssueKey) -> IssuedKey:
    caller.require(*Role)
    participant = caller.market.rules.participants.get(_whose(caller, wanted.participant) or caller.duns)
    if participant is None:
        message = f"This market has no participant with the DUNS number {wanted.participant}."
        raise NotFound(message, field="participant")
    scopes = wanted.scopes
    if wanted.read_only:
        if not ONLY_FOR_WRITING.isdisjoint(scopes or ()):
            raise BadInput(
                "A read-only key cannot have REQUESTS or ANSWERS. Leave out one or the other.", field="scopes"
            )
        scopes = tuple(caller.scopes - ONLY_FOR_WRITING) if scopes is None else scopes
    grant = grants.from_caller(caller, scopes, wanted.expires_at)
    async with hub.transaction() as db:
        await hold_in_force(db, caller)
        return await mint(
            db,
            caller.market.id,
            participant,
            by=caller.actor,
            grant=grant,
            label=wanted.label,
            read_only=wanted.read_only,
        )


async def of_participant(hub: Hub, caller: Caller, owner: Duns | None) -> list[Key]:
    return await keys.of_owner(hub.db, caller.market.id, _whose(caller, owner))


async def revoke(hub: Hub, caller: Caller, id: Id) -> Key:
    caller.require(*Role)
    async with hub.transaction() as db:
        revoked = await keys.revoke(db, caller.market.id, id, owner=_whose(caller, None))
        if revoked is None:
            raise NotFound("You have no key with that id.", field="id")
        await audit_log.record(db, caller.market.id, "key revoked", revoked.but(created_by=None), by=caller.actor)
    hub.signals.hint(Hint.KEYS, caller.market.id)
    return revoked


def _whose(caller: Caller, owner: Duns | None) -> Duns | None:
    """The operator manages anyone's keys, and everyone else their own."""
    if caller.is_operator:
        return owner
    if owner not in (None, caller.duns):
        raise Forbidden("Only the operator manages another participant's keys.")
    return caller.duns


async def count_probe(hub: Hub, caller: Caller, *, times: int = 1) -> None:
    """Previews and failed look-ups could be used to guess, so each participant has only so many."""
    count, seconds_left = await keys.count_probe(hub.db, caller.market.id, caller.duns, times)
    if count > (limit := hub.settings.probes_per_hour):
        message = f"You may make {limit:,} previews and failed look-ups an hour. Try again in {seconds_left} seconds."
        raise LimitExceeded(message, retry_after_seconds=seconds_left)
