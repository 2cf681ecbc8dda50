"""A customer moves within one utility's territory, and their supplier is offered the new account (NY DR5.0)."""

from switchgear.market import losses, questions
from switchgear.market.arrival import Arrival
from switchgear.market.calendar import DAY
from switchgear.market.desk import Desk
from switchgear.market.elements import Elements
from switchgear.market.outcome import Decision
from switchgear.market.point import Period
from switchgear.market.projection import project
from switchgear.market.reasons import Reason, ReasonCode
from switchgear.market.requests import Drop, Enrollment, PointName, Relocation
from switchgear.market.utility import closures, enrollments
from switchgear.market.utility.commands import Relocate
from switchgear.market.utility.lane import Lane
from switchgear.market.vocabulary import DropKind, DropReason, EnrollmentKind, RequestStatus, TransactionKind


def relocate(desk: Desk, command: Relocate) -> Decision:
    """`desk` has the old account, and `desk.second` the new. Both change, or neither."""
    request = desk.draft(Relocation, named=PointName.of(command.from_), requested_date=command.end_date)
    arrival = Arrival(desk, request, TransactionKind.DROP_REQUEST, rule="NY DR5.0")
    is_confirmed = arrival.confirm_point(zip=desk.found.address.zip if desk.found else None, zip_starred=False)
    new = desk.second
    if desk.rules.has_agent:
        arrival.refuse(ReasonCode.NOT_PERMITTED, "In this market the suppliers send a move-out and a move-in.")
    elif new is None or new.point.distribution_company != desk.input.sender:
        message = "You have no such other service point. Register the new account first."
        arrival.refuse(ReasonCode.SERVICE_POINT_NOT_FOUND, message, field="to")
    if arrival.reasons or not is_confirmed or new is None:
        return arrival.reject()
    future = project(desk.point, desk.rules, desk.today).point
    served = next(
        (each for each in future.periods if each.program is None and each.covers(command.end_date - DAY)), None
    )
    _check(arrival, command, new, served)
    if arrival.reasons:
        return arrival.reject()
    closure = desk.start(
        Drop,
        kind=DropKind.REQUESTED,
        status=RequestStatus.PENDING,
        effective_date=command.end_date,
        elements=Elements(drop_reason=DropReason.CUSTOMER_MOVED),
    )
    closures.close(desk, closure)
    request.status, request.effective_date, request.closure_id = RequestStatus.COMPLETED, command.end_date, closure.id
    if served:
        elements = losses.holders_elements(desk, served).but(
            zip=None, previous_account_number=desk.point.account_number
        )
        request.enrollment_id = _offer(new, served, command, elements).id
    return arrival.accept()


def _check(arrival: Arrival, command: Relocate, new: Desk, served: Period | None) -> None:
    arrival.check_point_is_active()
    closures.check(arrival, command.end_date, field="endDate")
    arrival.check_date(command.start_date, earliest=new.point.last_change(), field="startDate")
    if new.point.commodity is not arrival.desk.point.commodity:
        arrival.refuse(ReasonCode.NOT_PERMITTED, "The two accounts are for different commodities.", field="to")
    if served:
        arrival.add(enrollments.obstacles(Lane(new, None), served.holder, command.start_date))


def _offer(desk: Desk, served: Period, command: Relocate, elements: Elements) -> Enrollment:
    offer = desk.start(
        Enrollment,
        kind=EnrollmentKind.SWITCH,
        party=served.holder,
        requested_date=command.start_date,
        elements=elements,
    )
    kind, details = TransactionKind.ENROLLMENT_REQUEST, elements.but(address=desk.point.address)
    offer.opened_by = questions.ask(desk, kind, offer, to=served.holder, elements=details).id
    return offer


def take_up(desk: Desk, offer: Enrollment) -> Reason | None:
    """The supplier confirms. It starts on the date offered, or at the new account's last change if that is later."""
    assert offer.party
    lane = Lane(desk, None)
    day = max(offer.date, desk.point.last_change() or offer.date)
    obstacle = next(enrollments.obstacles(lane, offer.party, day), None)
    if obstacle is None:
        enrollments.confirm(lane, offer, day)
    return obstacle
