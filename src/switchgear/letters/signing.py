"""The page on which a customer reads a form or a contract, signs or declines it, revokes it, or leaves the program."""

from switchgear.letters.papers import Paper
from switchgear.letters.visits import Action, Page, Visit
from switchgear.market.commands import Rescind
from switchgear.market.demand_response.commands import AnswerOnPage, RevokeSignature
from switchgear.market.demand_response.records import DrCaseStage
from switchgear.market.outcome import LetterKind
from switchgear.market.requests import Drop
from switchgear.market.utility.commands import RequestDrop
from switchgear.market.vocabulary import DropReason, Role


def _paper(visit: Visit) -> Paper:
    assert visit.paper, "each of these letters names a document"
    return visit.paper


def _text(visit: Visit) -> list[str]:
    paper = _paper(visit)
    if paper.awaits_answer:
        advice = (
            "Pressing “Sign” is your electronic signature of the text above. We keep that text, and the time. "
            "You can come back to this page to take your signature back."
        )
    else:
        advice = (
            f"If you take your signature back, {visit.company} gets no more of your data, and any enrollment under "
            "this document ends on the first possible day. Your energy supply is not affected."
        )
    return [" ".join(paper.record), advice]


def _may_leave(visit: Visit) -> bool:
    case = _paper(visit).case
    drops = (
        each for each in visit.point.open_requests(Drop) if (each.program, each.party) == (case.program, case.party)
    )
    is_leaving = any(drop.sender != case.party and not drop.is_loss for drop in drops)
    return case.stage is DrCaseStage.ENROLLED and not is_leaving


def _leave(visit: Visit) -> Rescind | RequestDrop:
    case = _paper(visit).case
    if case.enrollment_id and visit.point.holder(case.program) != case.party:
        return Rescind(request_id=case.enrollment_id)
    return RequestDrop(
        service_point=visit.service_point,
        program=case.program,
        customer_name=visit.customer_name,
        zip=visit.point.address.zip,
        reason=DropReason.CUSTOMER_REQUEST,
    )


_PAGE = Page(
    title="Demand response",
    text=_text,
    actions=(
        Action(
            name="sign",
            label="Sign",
            done=lambda visit: f"You signed, and {visit.company} has been told.",
            command=lambda visit: AnswerOnPage(document_id=_paper(visit).document.id, signed=True),
            is_offered=lambda visit: _paper(visit).awaits_answer,
        ),
        Action(
            name="decline",
            label="Decline",
            done=lambda visit: f"You declined, and {visit.company} has been told.",
            command=lambda visit: AnswerOnPage(document_id=_paper(visit).document.id, signed=False),
            is_offered=lambda visit: _paper(visit).awaits_answer,
        ),
        Action(
            name="leave",
            label="Leave this program",
            done="You asked to leave the program. Your enrollment ends as soon as it can, and a letter will follow.",
            command=_leave,
            sent_as=Role.DISTRIBUTION_COMPANY,
            is_offered=_may_leave,
        ),
        Action(
            name="revoke",
            label="Take my signature back",
            done=lambda visit: f"You took your signature back. {visit.company} gets no more of your data under it.",
            command=lambda visit: RevokeSignature(document_id=_paper(visit).document.id),
            is_offered=lambda visit: _paper(visit).document.is_signed and _paper(visit).case.is_open,
        ),
    ),
    closed="This document was declined, replaced or closed, so there is nothing to do here.",
)
SIGNING_PAGES = dict.fromkeys(
    (LetterKind.DR_AUTHORIZATION, LetterKind.DR_CONTRACT, LetterKind.DR_SIGNATURE_RECORDED, LetterKind.DR_ENROLLMENT),
    _PAGE,
)
