"""The page behind each kind of letter. A letter has a link if its kind is here and it has a day to act by."""

from switchgear.letters.signing import SIGNING_PAGES
from switchgear.letters.visits import Action, Page, Visit
from switchgear.market.commands import Rescind
from switchgear.market.outcome import LetterKind
from switchgear.market.utility.commands import Reinstate
from switchgear.market.vocabulary import RequestStatus, Role


def _about_a_switch(visit: Visit) -> list[str]:
    return [
        f"{visit.company} has asked to become your supplier on {visit.effective_date}.",
        "If you want that, do nothing. If you did not agree to it, or have changed your mind, you can cancel it here.",
    ]


def _about_a_drop(visit: Visit) -> list[str]:
    return [
        f"Your service with {visit.company} is due to end on {visit.effective_date}.",
        f"If you want that, do nothing. If you want to stay with {visit.company}, you can say so here.",
    ]


def _after_rescinding(visit: Visit) -> str:
    """A utility accepts a cancellation that misses the cut-off, and lets the switch stand for one cycle."""
    if visit.request.status is RequestStatus.CANCELLED:
        return f"Done. The change to {visit.company} is cancelled."
    return f"This came too late to stop the change, so {visit.company} will serve you until the next possible date."


def _reinstatement(visit: Visit) -> Reinstate:
    return Reinstate(
        service_point=visit.service_point,
        program=visit.letter.program,
        customer_name=visit.customer_name,
        zip=visit.point.address.zip,
        effective_date=visit.request.effective_date,
    )


PAGES: dict[LetterKind, Page] = {
    **SIGNING_PAGES,
    LetterKind.SWITCH: Page(
        title="Your change of supplier",
        text=_about_a_switch,
        actions=(
            Action(
                name="rescind",
                label="Cancel this change of supplier",
                done=_after_rescinding,
                command=lambda visit: Rescind(request_id=visit.request.id),
            ),
        ),
        closed="This change of supplier is no longer pending, so there is nothing to cancel here.",
    ),
    LetterKind.DROP: Page(
        title="The end of your service",
        text=_about_a_drop,
        actions=(
            Action(
                name="reinstate",
                label="Keep my service",
                done=lambda visit: f"Done. Your service with {visit.company} goes on.",
                command=_reinstatement,
                sent_as=Role.DISTRIBUTION_COMPANY,
            ),
        ),
        closed="This end of service is no longer pending, so there is nothing to undo here.",
    ),
}
