"""Customer information (RXQ.24.3.3.1-3). The hub answers for the distribution company, at once."""

from switchgear.market.arrival import letters_and_digits, same_zip
from switchgear.market.demand_response import documents, eligibility
from switchgear.market.demand_response.commands import RequestInformation
from switchgear.market.demand_response.records import DrCaseStage as Stage
from switchgear.market.demand_response.requests import Case, open_case
from switchgear.market.demand_response.steps import Step
from switchgear.market.desk import Desk
from switchgear.market.enrollments import with_registry_data
from switchgear.market.outcome import Decision
from switchgear.market.reasons import ReasonCode
from switchgear.market.requests import PointName
from switchgear.market.vocabulary import RequestStatus, TransactionKind

_KIND = TransactionKind.CUSTOMER_INFORMATION_REQUEST


def request_information(desk: Desk, command: RequestInformation) -> Decision:
    """It may be asked again at any later stage, for fresh figures. That moves the case nowhere."""
    step = Step(desk, rule="RXQ.24.3.3.2")
    program = step.find_program(command)
    case = open_case(desk.point, desk.input.sender, command.program) if program else None
    if program and not (case and case.is_authorized):
        step.refuse(ReasonCode.NOT_AUTHORIZED, "The customer has not signed your authorization form, or it has ended.")
    elif case:
        _check_form(step, case)
    if program is None or case is None or step.reasons:
        return _turn_away(step, command, case)

    elements = documents.named_on_form(case).but(authorization=documents.evidence_of(case.form))
    step.add([eligibility.site_is_eligible(desk.point, program)])
    if not case.informed:
        case.stage = Stage.NOT_ELIGIBLE if step.reasons else Stage.INFORMATION_GIVEN
        case.informed = not step.reasons
    to, details = desk.point.distribution_company, case.dr_details.but(document=case.form)
    asked = desk.send(_KIND, case, to=to, sender=case.party, elements=elements, demand_response=details)
    if step.reasons:
        return _reject(step, case, asked.id)
    desk.reply(
        _KIND.confirmation,
        case,
        elements=with_registry_data(elements, desk.point),
        in_reply_to=asked.id,
        in_reply_to_reference=desk.input.reference,
    )
    return step.accepted(case)


def _check_form(step: Step, case: Case) -> None:
    form, point = case.form, step.desk.point
    if point.customer is None or letters_and_digits(form.customer.name) != letters_and_digits(point.customer.name):
        message = "The name on the form is not the one on the account. Revise it to read as the customer's bill does."
        step.refuse(ReasonCode.NAME_MISMATCH, message, field="customer.name")
    if not same_zip(form.service_address.zip, point.address.zip):
        message = "The zip on the form is not this service point's. Check the address, and revise the form."
        step.refuse(ReasonCode.ZIP_MISMATCH, message, field="serviceAddress.zip")
    if step.reasons and not case.informed:
        case.stage = Stage.FORM_MISMATCHED


def _turn_away(step: Step, command: RequestInformation, case: Case | None) -> Decision:
    """The distribution company never sees it. With no case to concern, it is kept as one that was rejected."""
    desk = step.desk
    case = case or desk.draft(
        Case,
        party=desk.input.sender,
        named=PointName.of(command.service_point),
        program=command.program,
        stage=Stage.CLOSED,
        status=RequestStatus.REJECTED,
        reasons=tuple(step.reasons),
    )
    return _reject(step, case, desk.record(_KIND, case, reasons=()).id)


def _reject(step: Step, case: Case, asked_id: str) -> Decision:
    step.request = case
    step.desk.reply(
        _KIND.rejection,
        case,
        reasons=tuple(step.reasons),
        in_reply_to=asked_id,
        in_reply_to_reference=step.desk.input.reference,
    )
    return step.refused()
