"""The first of two passes over a file. An envelope's faults show only at its end, and must stop all that it holds."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from hashlib import sha256
from typing import IO

from switchgear.edi import acknowledgements, parties, writer
from switchgear.edi.acknowledgements import Receipt
from switchgear.edi.envelopes import Group, Interchange, TransactionSet, interchanges, number
from switchgear.edi.faults import GroupCode, InterchangeCode
from switchgear.errors import LimitExceeded
from switchgear.hub.hub import Caller

MAX_GROUPS = 250_000
REQUESTS, RECEIPTS = "GE", "FA"


@dataclass(slots=True)
class Survey:
    """What is known of one interchange before anything of it is stored."""

    mailbox: str
    control: int
    digest: bytes = b""
    rejection: InterchangeCode | None = None
    has_requests: bool = False
    """Only then does its control number matter: a 997 can come twice without harm."""
    bad_groups: dict[int, list[GroupCode]] = field(default_factory=dict)
    """By their places, from 0."""
    acknowledged: list[int] = field(default_factory=list)
    """The control numbers that its 997s name."""
    has_bad_997: bool = False
    objection: str | None = None
    """Its TA1, if that rejects an interchange of the hub's."""


def survey(file: IO[bytes], caller: Caller) -> list[Survey]:
    groups = iter(range(MAX_GROUPS))
    return [_of_interchange(interchange, caller, groups) for interchange in interchanges(file)]


def receipt_in(received: TransactionSet) -> Receipt | None:
    """None unless it is a well-formed 997."""
    if received.kind != "997" or received.faults:
        return None
    parsed, faults = acknowledgements.PARSER.parse("997", received.body)
    return None if faults else Receipt.of(parsed)


def _of_interchange(interchange: Interchange, caller: Caller, allowance: Iterator[int]) -> Survey:
    found = Survey(writer.clean(interchange.sender)[:15], number(interchange.control) or 0)
    digest, ids = sha256(), {interchange.sender}
    for place, group in enumerate(interchange.groups):
        _spend(allowance)
        ids.add(group.sender[:15])
        found.has_requests |= group.kind != RECEIPTS
        for received in group.sets:
            digest.update("\n".join(map("\t".join, (received.header, *received.body))).encode())
            if group.kind == RECEIPTS:
                _note_receipt(found, receipt_in(received))
        digest.update(group.control.encode())
        if codes := _faults_of(group):
            found.bad_groups[place] = codes
            found.has_bad_997 |= group.kind == RECEIPTS
    _spend(allowance)
    if (ta1 := interchange.ta1) and ta1.at(4) == "R":
        found.objection = f"{writer.clean(ta1.at(1))[:9]}: {writer.clean(InterchangeCode.explain(ta1.at(5)[:3]))}"
    found.digest, found.rejection = digest.digest(), _rejection(interchange, ids, caller)
    return found


def _spend(allowance: Iterator[int]) -> None:
    if next(allowance, None) is None:
        raise LimitExceeded(f"A file has at most {MAX_GROUPS:,} interchanges and groups together. Split it.")


def _note_receipt(found: Survey, receipt: Receipt | None) -> None:
    if receipt is None or receipt.group_kind != REQUESTS:
        found.has_bad_997 = True
    else:
        found.acknowledged.append(receipt.group_control)


def _faults_of(group: Group) -> list[GroupCode]:
    codes = [GroupCode(fault.code) for fault in group.faults]
    if group.kind not in (REQUESTS, RECEIPTS):
        return [GroupCode.GROUP_NOT_SUPPORTED, *codes]
    if group.kind == REQUESTS and not group.version.startswith(writer.VERSION):
        return [GroupCode.VERSION_NOT_SUPPORTED, *codes]
    return codes


def _rejection(interchange: Interchange, sender_ids: set[str], caller: Caller) -> InterchangeCode | None:
    if interchange.faults:
        return InterchangeCode(interchange.faults[-1].code)
    if not parties.name_together(sender_ids, caller.duns, caller.market.rules):
        return InterchangeCode.WRONG_SENDER
    if interchange.is_test and not caller.market.sandbox:
        return InterchangeCode.WRONG_TEST_INDICATOR
    return None
