"""Receipt: a command is stored for good before its sender hears anything (RXQ.11.3.1.5)."""

from contextlib import nullcontext
from hashlib import sha256

import msgspec

from switchgear.errors import NotFound, ReferenceReused
from switchgear.hub.hub import Caller, Hub
from switchgear.hub.intake import subjects
from switchgear.hub.signals import Job
from switchgear.hub.text import check_reference, check_text
from switchgear.logs import log
from switchgear.market.model.commands import Command
from switchgear.market.model.ids import EsiId
from switchgear.store import inbox
from switchgear.store.database import Db
from switchgear.store.inbox import Subject, Submission


async def submit(hub: Hub, caller: Caller, reference: str, command: Command) -> Submission:
    """The same reference with the same content returns the first submission, and has no second effect."""
    check(caller, reference, command)
    key = subjects.plain_key(command)
    if key and key.esi_id and not key.account:
        submission = await record(hub.db, caller, reference, command, key.esi_id)
    else:
        async with hub.transaction() if subjects.new_account_number(command) else nullcontext(hub.db) as db:
            submission = await record(db, caller, reference, command, await subjects.subject_of(db, caller, command))
    if submission.decision is None:
        hub.signals.wake(Job.EVALUATE, caller.market.id)
    return submission


def check(caller: Caller, reference: str, command: Command) -> None:
    caller.require(*command.senders)
    caller.require_scope(command.scope)
    check_reference(reference)
    check_text(command)
    subjects.check_program(caller, command)


async def record(db: Db, caller: Caller, reference: str, command: Command, subject: Subject | EsiId) -> Submission:
    market_id, digest = caller.market.id, fingerprint(command)
    submission = await inbox.add(
        db, market_id, caller.duns, reference, command, actor=caller.actor, fingerprint=digest, subject=subject
    )
    submission = submission or await earlier(db, caller, reference, command)
    if submission is None:
        raise NotFound("The market no longer exists.")
    log_receipt(caller, submission, command)
    return submission


def log_receipt(caller: Caller, submission: Submission, command: Command) -> None:
    log.info(
        "received again" if submission.replayed else "received",
        market=caller.market.id,
        submission=submission.number,
        sender=caller.duns,
        **caller.actor.for_the_log(),
        reference=submission.reference,
        command=command.tag(),
    )


async def earlier(db: Db, caller: Caller, reference: str, command: Command) -> Submission | None:
    """The submission of which this one is a retry, if it is one."""
    first = await inbox.by_reference(db, caller.market.id, caller.duns, reference)
    if first and first.fingerprint != fingerprint(command):
        raise reference_reused(reference)
    return first.but(replayed=True) if first else None


def reference_reused(reference: str) -> ReferenceReused:
    message = f"You have used the reference {reference!r} for something else. Give each submission its own."
    return ReferenceReused(message, field="reference")


def fingerprint(command: Command) -> bytes:
    """Defaults are left out and keys sorted, so a retry still matches after a release that adds a field."""
    return sha256(msgspec.json.encode(command, order="sorted")).digest()
