"""What participants ask of the hub. Every door builds these; their tags and docstrings are the API's mutations."""

from datetime import date, datetime
from typing import ClassVar

from switchgear.market.base import Value
from switchgear.market.elements import Authorization, Billing, Customer, Meter, Premise, ServicePointKey
from switchgear.market.ids import Duns, Id
from switchgear.market.reasons import RejectionReason
from switchgear.market.vocabulary import DropReason, Role


class Command(Value, tag_field="command"):
    senders: ClassVar[tuple[Role, ...]]


class Input(Value):
    """A command as the gateway recorded it."""

    number: int
    sender: Duns
    reference: str
    command: Command
    received_at: datetime
    revision: int
    """Of the rulebook, at receipt."""
    request_id: Id | None = None
    """The request that the command names, itself or through a transaction."""


class PointCommand(Command):
    service_point: ServicePointKey
    """The point concerned."""


class Answer(Command):
    in_reply_to: Id
    """The id of the transaction in my feed that this answers."""


class Enroll(PointCommand):
    senders = (Role.SUPPLIER,)

    zip: str | None = None
    """The service address's zip, which confirms that this is the point meant."""
    customer: Customer
    """Who is to be served."""
    billing: Billing | None = None
    """How they are billed. Required where a Registration Agent runs the market."""
    historical_usage: bool = False
    """Ask the distribution company for past usage."""
    supplier_account_number: str | None = None
    """My own number for the customer. Later transactions carry it."""
    authorization: Authorization | None = None
    """Kept as evidence. Sending an enrollment attests that the customer authorized it."""


class MoveIn(Enroll, tag="requestMoveIn"):
    """Start to serve a new customer at a premise (RXQ.11.3.2)."""

    requested_date: date | None = None
    """The first day of service."""
    priority: str | None = None
    """The distribution company's priority code. Default: "STANDARD"."""
    permit_name: str | None = None
    """The name on the building permit, if it is not the customer's."""


class Switch(Enroll, tag="requestSwitch"):
    """Take over a customer from their current supplier (RXQ.11.3.3, RXQ.10.3.3)."""

    requested_date: date | None = None
    """The first day of service. Default: the first available date."""
    waive_rescission: bool = False
    """The customer has given up the right to rescind."""
    budget_billing: bool | None = None
    """The customer pays level amounts through the year."""
    rate_code: str | None = None
    """My rate for the customer, for a utility that works out my charges."""


class MoveOut(PointCommand, tag="requestMoveOut"):
    """End service and de-energize the point, because the customer leaves (RXQ.11.3.4)."""

    senders = (Role.SUPPLIER,)

    zip: str | None = None
    """The service address's zip, which confirms that this is the point meant."""
    requested_date: date | None = None
    """The first day not served."""
    customer_name: str
    """Who leaves."""
    reason: DropReason
    """Why."""


_ANSWERERS = (Role.DISTRIBUTION_COMPANY, Role.SUPPLIER, Role.DR_PROVIDER)


class Confirm(Answer, tag="confirmRequest"):
    """Agree to a request in my feed."""

    senders = _ANSWERERS

    effective_date: date | None = None
    """For an order: the day it is scheduled for. Default: the date asked for."""
    premise: Premise | None = None
    """For an enrollment: what the supplier is told. What is left out comes from the registry."""
    meters: tuple[Meter, ...] | None = None
    """For an enrollment: the meters that the supplier is told of. Default: the registry's."""
    status_reason: str | None = None
    """A remark for the supplier, such as why the date moved."""


class Reject(Answer, tag="rejectRequest"):
    """Refuse a request in my feed."""

    senders = _ANSWERERS

    reason: RejectionReason
    """Why, as a code."""
    description: str
    """Why, in words. Only the party that asked, and the operator, see it."""
