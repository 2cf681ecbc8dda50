"""The data elements that requests, transactions and the registry share. Their docstrings are the API's descriptions."""

from datetime import date, datetime
from decimal import Decimal
from enum import auto

from switchgear.market.model.base import Changeable, Value, Word
from switchgear.market.model.ids import Duns, EsiId
from switchgear.market.model.vocabulary import (
    Commodity,
    DropReason,
    PremiseChangeReason,
    PremiseType,
    ReturnReason,
    ServicePointStatus,
)


class AccountKey(Value):
    """A service point by its account. A previous account number still finds it."""

    distribution_company: Duns
    """Whose account it is."""
    number: str
    """The account number. Leading zeros count."""
    commodity: Commodity
    """Electric and gas service on one account are separate points."""
    unmetered: bool = False
    """True for un-metered service that is registered as a point of its own."""


class ServicePointKey(Value):
    """Names a service point, in exactly one way."""

    esi_id: EsiId | None = None
    """By ESI ID."""
    account: AccountKey | None = None
    """By account."""


class Address(Value, gc=False):
    """A postal address."""

    line1: str
    """Number and street."""
    line2: str | None = None
    """Apartment, suite or the like."""
    city: str
    """The city."""
    state: str
    """The state's postal code, such as "TX". Its name is also taken, and stored as the code."""
    zip: str
    """Five digits, or nine."""


class Customer(Value, gc=False):
    """Who takes the service."""

    name: str
    """The name on the account."""
    contact_name: str | None = None
    """Whom to ask for."""
    phone: str | None = None
    """The contact's phone."""
    second_contact_name: str | None = None
    """Whom else to ask for."""
    second_phone: str | None = None
    """The second contact's phone."""
    special_needs: bool | None = None
    """Someone at the premise depends on the supply, as for life support."""
    notification_name: str | None = None
    """To whom notices are addressed."""
    notification_address: Address | None = None
    """Where notices go."""
    billing_address: Address | None = None
    """Where bills go."""

    def updated_by_switch(self, given: "Customer") -> "Customer":
        """Takes the contacts and addresses that a switch gave. The name stays, and special needs are never lost."""
        told = {name: getattr(given, name) for name in self.__struct_fields__ if name != "name"}
        updated = self.but(**{name: value for name, value in told.items() if not _is_blank(value)})
        return updated.but(special_needs=self.special_needs or updated.special_needs)


def _is_blank(value: object) -> bool:
    return value is None or not str(value.line1 if isinstance(value, Address) else value).strip()


class Premise(Changeable):
    """What the distribution company records of a premise."""

    type: PremiseType | None = None
    """Its class."""
    read_cycle: str | None = None
    """The cycle on which its meters are read."""
    billing_cycle: str | None = None
    """The cycle on which it is billed."""
    load_profile: str | None = None
    """The profile used to settle it."""
    rate_class: str | None = None
    """The distribution company's rate class."""
    rate_subclass: str | None = None
    """The distribution company's rate subclass."""
    peak_demand_kw: Decimal | None = None
    """The highest demand of the last 12 months."""
    annual_energy_kwh: Decimal | None = None
    """The energy used in the last 12 months."""
    loss_factor_code: str | None = None
    """The distribution loss factor's code."""
    station_code: str | None = None
    """The code of the substation that feeds it."""
    station_name: str | None = None
    """That substation's name."""
    unmetered_type: str | None = None
    """The kind of un-metered service, such as street lights."""
    power_region: str | None = None
    """Its power region, such as "ERCOT"."""
    eligibility_date: date | None = None
    """The day from which it may choose a supplier."""
    capacity_obligation_kw: Decimal | None = None
    """Its share of the system's peak capacity."""
    transmission_obligation_kw: Decimal | None = None
    """Its share of the transmission peak."""
    county: str | None = None
    """Its county."""
    metered: bool | None = None
    """Whether it has a meter."""
    switch_hold: bool | None = None
    """It has a switch hold. Setting this to true places a TAMPERING hold if there is none, and false lifts that one."""
    open_service_orders: str | None = None
    """The open orders that the last extract listed."""
    polr_customer_class: str | None = None
    """Its class for a provider of last resort."""
    settlement_ams: bool | None = None
    """Whether it is settled on advanced meter data."""
    advanced_meter: str | None = None
    """The distribution company's advanced meter indicator, such as "AMSR"."""
    metered_service_type: str | None = None
    """The code for what the meter serves."""
    metered_service_description: str | None = None
    """That code in words."""


class RegisterKind(Word):
    """What a register measures."""

    USAGE = auto()
    """Energy or volume."""
    DEMAND = auto()
    """The highest rate of use."""


class RegisterPeriod(Word):
    """When a register counts."""

    ON_PEAK = auto()
    """In peak hours."""
    OFF_PEAK = auto()
    """Outside peak hours."""
    TOTAL = auto()
    """Always."""


class Register(Value):
    """One reading that a meter gives."""

    kind: RegisterKind
    """What it measures."""
    period: RegisterPeriod = RegisterPeriod.TOTAL
    """When it counts."""
    constant: Decimal | None = None
    """What a reading is multiplied by."""
    dials: int | None = None
    """How many digits it shows."""


class Meter(Changeable):
    """A meter."""

    number: str
    """The number on its face."""
    type: str | None = None
    """Its type, in the distribution company's terms."""
    multiplier: Decimal | None = None
    """What its readings are multiplied by."""
    dials: int | None = None
    """How many digits it shows."""
    owner: str | None = None
    """Who owns it."""
    registers: tuple[Register, ...] | None = None
    """The readings that it gives."""
    installed_on: date | None = None
    """The day it was put in, if known."""
    start_read: Decimal | None = None
    """Its reading on that day."""
    removed_on: date | None = None
    """The day it was taken out."""
    end_read: Decimal | None = None
    """Its reading on that day."""


class MeterExchange(Value):
    """One meter for another. The point keeps the history of both."""

    old_number: str
    """The meter that is taken out."""
    end_read: Decimal
    """Its last reading."""
    new_meter: Meter
    """The meter that is put in."""
    start_read: Decimal
    """Its first reading."""


class BillingParty(Word):
    """Who does a part of the billing."""

    SUPPLIER = auto()
    """The supplier, for both."""
    DISTRIBUTION_COMPANY = auto()
    """The distribution company, for both."""
    DUAL = auto()
    """Each for its own charges."""


class Billing(Value):
    """How the customer is billed."""

    type: BillingParty
    """Who sends the bill."""
    calculator: BillingParty
    """Who works out the supplier's charges."""


class AuthorizationMethod(Word):
    """How a customer gave consent."""

    WRITTEN = auto()
    """On paper."""
    ELECTRONIC = auto()
    """Online, or by e-mail."""
    TELEPHONE = auto()
    """In a call."""


class Authorization(Value):
    """The evidence that the customer agreed."""

    method: AuthorizationMethod
    """How."""
    obtained_at: datetime
    """When."""
    evidence: str | None = None
    """Where the proof is kept, such as a recording's number."""


class Elements(Value):
    """What a request or a transaction carries besides its point, parties and dates. Each kind uses a few."""

    customer: Customer | None = None
    address: Address | None = None
    premise: Premise | None = None
    meters: tuple[Meter, ...] | None = None
    zip: str | None = None
    supplier_account_number: str | None = None
    previous_account_number: str | None = None
    billing: Billing | None = None
    budget_billing: bool | None = None
    rate_code: str | None = None
    priority: str | None = None
    permit_name: str | None = None
    historical_usage: bool | None = None
    rescission_waived: bool | None = None
    authorization: Authorization | None = None
    drop_reason: DropReason | None = None
    status_reason: str | None = None
    inspecting_party: str | None = None
    inspection_accepted: bool | None = None
    description: str | None = None
    change_reason: PremiseChangeReason | None = None
    meter_exchange: MeterExchange | None = None
    new_account_number: str | None = None
    new_status: ServicePointStatus | None = None
    return_reason: ReturnReason | None = None
    agreement_end: date | None = None
