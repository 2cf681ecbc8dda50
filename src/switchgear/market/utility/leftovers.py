"""Pending drops that have nothing left to end."""

from switchgear.market import losses, questions, timeline
from switchgear.market.desk import Desk
from switchgear.market.reasons import ReasonCode, because
from switchgear.market.requests import Drop
from switchgear.market.utility.closures import CLOSED
from switchgear.market.utility.lane import Lane
from switchgear.market.vocabulary import DropKind, RequestStatus, ServicePointStatus

_NOTHING_TO_END = because(
    ReasonCode.NOT_SUPPLIER_OF_RECORD, "The service has ended another way. Nothing more is needed.", rule="NY DR1.0"
)


def cancel_pointless_drops(desk: Desk) -> None:
    for drop in timeline.pending_orders(desk.point):
        if not isinstance(drop, Drop) or drop.kind is not DropKind.REQUESTED:
            continue
        lane = Lane(desk, drop.program)
        pending = lane.pending_enrollment
        can_revive = drop.cancelled_enrollment and lane.settings.can_be_undone
        if desk.point.status is ServicePointStatus.INACTIVE:
            questions.end(desk, drop, RequestStatus.CANCELLED, CLOSED)
        elif not (drop.closes_account or can_revive or drop.party in (lane.holder, pending and pending.party)):
            questions.end(desk, drop, RequestStatus.CANCELLED, losses.IDLE if drop.ends_no_service else _NOTHING_TO_END)
