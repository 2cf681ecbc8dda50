"""When the customer gets a letter, and by when it must go out."""

from datetime import date, timedelta

from switchgear.market.desk import Desk
from switchgear.market.ids import Id
from switchgear.market.outcome import Letter, LetterKind
from switchgear.market.requests import Request


def write(
    desk: Desk, kind: LetterKind, request: Request, *, act_by: date | None = None, document_id: Id | None = None
) -> None:
    """It goes to the registry's address, never one that a sender gave: it is the customer's guard against slamming."""
    settings, calendar, point = desk.rules.profile.letters, desk.rules.calendar, desk.point
    if not settings.sent and request.program is None:
        return
    if settings.unit == "business":
        due_at = calendar.deadline(desk.now, settings.due_days)
    else:
        due_at = calendar.close_of(desk.today + timedelta(days=settings.due_days))
    on_file = point.customer
    known = on_file or request.elements.customer
    desk.letters.append(
        Letter(
            id=desk.new_id("ltr"),
            kind=kind,
            made_at=desk.now,
            due_at=due_at,
            point_id=point.id,
            named=point.name,
            request_id=request.id,
            program=request.program,
            addressee=(on_file.notification_name if on_file else None) or (known.name if known else "Current occupant"),
            mailing_address=(on_file and (on_file.notification_address or on_file.billing_address)) or point.address,
            service_address=point.address,
            company=request.party,
            effective_date=request.effective_date or request.requested_date,
            act_by=act_by,
            document_id=document_id,
        )
    )
