"""The page behind each kind of letter. A letter has a link if its kind is here and it has a day to act by."""

from switchgear.letters.visits import Page, Visit
from switchgear.market.outcome import LetterKind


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


PAGES: dict[LetterKind, Page] = {
    LetterKind.SWITCH: Page(
        title="Your change of supplier",
        text=_about_a_switch,
        actions=(),
        closed="This change of supplier is no longer pending, so there is nothing to cancel here.",
    ),
    LetterKind.DROP: Page(
        title="The end of your service",
        text=_about_a_drop,
        actions=(),
        closed="This end of service is no longer pending, so there is nothing to undo here.",
    ),
}
