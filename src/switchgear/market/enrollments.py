"""What enrollments have in common in every model: how a command becomes one, and what its confirmation carries."""

from switchgear.market.commands import MoveIn, Switch
from switchgear.market.desk import Desk
from switchgear.market.elements import Elements
from switchgear.market.point import Point
from switchgear.market.requests import Enrollment, PointName
from switchgear.market.vocabulary import EnrollmentKind


def draft(desk: Desk, command: MoveIn | Switch) -> Enrollment:
    elements = Elements(
        customer=command.customer,
        zip=command.zip,
        billing=command.billing,
        historical_usage=command.historical_usage,
        supplier_account_number=command.supplier_account_number,
        authorization=command.authorization,
    )
    if isinstance(command, MoveIn):
        kind = EnrollmentKind.MOVE_IN
        elements = elements.but(priority=command.priority or "STANDARD", permit_name=command.permit_name)
    else:
        kind = EnrollmentKind.SWITCH
        elements = elements.but(
            rescission_waived=command.waive_rescission,
            budget_billing=command.budget_billing,
            rate_code=command.rate_code,
        )
    return desk.draft(
        Enrollment,
        kind=kind,
        party=desk.input.sender,
        named=PointName.of(command.service_point),
        requested_date=command.requested_date,
        elements=elements,
    )


def with_registry_data(elements: Elements, point: Point) -> Elements:
    """RXQ.11.3.2.22: a confirmation echoes the request, and adds the address, the premise and the meters."""
    return elements.but(address=point.address, premise=point.premise, meters=point.meters)
