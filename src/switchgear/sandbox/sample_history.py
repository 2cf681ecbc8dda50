"""Two invented weeks of business for the sample market, so that a first look finds something to see.

It goes through the rules like any other business, and leaves the first thousand points of each company alone.
"""

import random
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import count

from msgspec.structs import replace

from switchgear.hub.admin import administration
from switchgear.hub.deciding import batches
from switchgear.hub.hub import Caller, Hub
from switchgear.hub.intake import submissions
from switchgear.hub.reading import lookups
from switchgear.market.model.commands import Command
from switchgear.market.model.elements import Billing, BillingParty, Customer, ServicePointKey
from switchgear.market.model.vocabulary import DropReason, Role
from switchgear.market.point_view import PointView
from switchgear.market.processes.agent.orders import MoveOut
from switchgear.market.processes.demand_response import commands as dr
from switchgear.market.processes.demand_response.requests import Case
from switchgear.market.processes.enrolling import MoveIn, Switch
from switchgear.sandbox import counterparties, sample, sample_mishaps
from switchgear.store import markets
from switchgear.store.lists import RequestFilter

LENGTH = timedelta(days=13)
_FIRST_POINT = 1001
_DAYS_BY_HAND = 5
# By the days that are left, how far that day's demand response case gets.
_CASE_STEPS = {12: 6, 9: 6, 6: 5, 4: 3, 2: 1}
_ESI_ID_PREFIXES = {"automatic_distribution_company": "1099001", "distribution_company": "1099002"}
_BILLING = Billing(type=BillingParty.SUPPLIER, calculator=BillingParty.SUPPLIER)
_SUPPLIERS = [each.duns for each in sample.CAST.values() if each.role is Role.SUPPLIER]


async def play(hub: Hub, operator: Caller, *, until: datetime) -> None:
    """Moves the clock a day at a time, doing the workers' part itself, since none is running yet.

    For the last few days one company is left to the visitor, who can then try both sides of an order.
    """
    market_id, chance, numbers = operator.market.id, random.Random(1), count(_FIRST_POINT)
    for days_left in range(LENGTH.days, -1, -1):
        async with hub.locked(market_id, alone=True) as (db, _):
            await markets.set_clock(db, market_id, until - timedelta(days=days_left))
        await _settle(hub, market_id)
        if days_left == _DAYS_BY_HAND:
            duns = sample.CAST["distribution_company"].duns
            await administration.update_participant(
                hub, operator, administration.ParticipantChange(duns=duns, automatic=False)
            )
        market = await hub.market(market_id)
        is_open = market.rules.calendar.is_business_day(market.today)
        for place in range(chance.randint(8, 15) if is_open else chance.randint(1, 3)):
            company = "distribution_company" if is_open and place == 0 else "automatic_distribution_company"
            number = next(numbers)
            key = ServicePointKey(esi_id=f"{_ESI_ID_PREFIXES[company]}{number:010}")
            point = await lookups.point_by_key(hub, operator, key)
            assert point, "the sample has these points"
            for part, (sender, order) in enumerate(_orders(point, key, market.today, chance), start=1):
                caller = Caller(market, market.rules.participants[sender], administration.ADMINISTRATOR)
                await submissions.submit(hub, caller, f"SAMPLE-{number}-{part}", order)
        if days_left in _CASE_STEPS:
            await _work_on_a_case(hub, replace(operator, market=market), next(numbers), steps=_CASE_STEPS[days_left])
        await sample_mishaps.play(hub, replace(operator, market=market), days_left=days_left)
        await _settle(hub, market_id)


async def _work_on_a_case(hub: Hub, operator: Caller, number: int, *, steps: int) -> None:
    """Takes a demand response case that many steps towards an enrollment."""
    key = ServicePointKey(esi_id=f"{_ESI_ID_PREFIXES['automatic_distribution_company']}{number:010}")
    point = await lookups.point_by_key(hub, operator, key)
    if not (point and point.customer and point.address):
        return
    provider = replace(operator, participant=sample.CAST["dr_provider"])
    customer, terms = point.customer.but(billing_address=point.address), "Sample terms, invented for this market."
    way: list[Command | None] = [
        dr.IssueAuthorization(
            service_point=key, program="PEAK", customer=customer, service_address=point.address, terms=terms
        ),
        None,
        dr.RequestInformation(service_point=key, program="PEAK"),
        dr.IssueContract(service_point=key, program="PEAK", terms=terms),
        None,
        dr.RequestDrEnrollment(service_point=key, program="PEAK", reduction_kw=Decimal(2)),
    ]
    for part, step in enumerate(way[:steps], start=1):
        await submissions.submit(hub, provider, f"SAMPLE-{number}-{part}", step or await _signature(hub, provider, key))
        await _settle(hub, operator.market.id)


async def _signature(hub: Hub, provider: Caller, key: ServicePointKey) -> Command:
    (case,) = (await lookups.find_requests(hub, provider, RequestFilter(service_point=key), first=1, after=None)).items
    assert isinstance(case, Case)
    return dr.RecordCustomerAnswer(
        document_id=case.documents[-1].id, signed=True, answered_on=provider.market.today, evidence="Sample scan"
    )


async def _settle(hub: Hub, market_id: int) -> None:
    while (
        await batches.evaluate(hub, market_id)
        or await batches.fire_timers(hub, market_id)
        or await counterparties.play(hub, await hub.market(market_id))
    ):
        pass


def _orders(
    point: PointView, key: ServicePointKey, today: date, chance: random.Random
) -> Iterator[tuple[str, Command]]:
    """Mostly plain orders, with some mistakes and some that compete."""
    assert point.address
    holder = point.supply_history[-1].holder if point.supply_history else None
    gainer, rival = chance.sample([duns for duns in _SUPPLIERS if duns != holder], 2)
    zip = point.address.zip if chance.random() > 0.07 else "75000"
    day = today + timedelta(days=chance.randint(2, 9) if chance.random() > 0.03 else 120)
    name = f"Sample Newcomer {chance.randint(100, 999)}"
    newcomer = Customer(name=name, contact_name=name, phone="2145550199", special_needs=False)
    newcomer = newcomer.but(notification_name=name, notification_address=point.address)
    move_in = MoveIn(service_point=key, zip=zip, customer=newcomer, billing=_BILLING, requested_date=day)
    story = chance.choices(("switch", "move-in", "move-out", "same date", "overtaken"), weights=(10, 4, 3, 1, 2))[0]
    if holder is None or point.customer is None or story == "move-in":
        yield gainer, move_in
    elif story == "move-out":
        reason, leaver = DropReason.CUSTOMER_MOVED, point.customer.name
        yield holder, MoveOut(service_point=key, zip=zip, customer_name=leaver, reason=reason, requested_date=day)
    else:
        later = day + timedelta(days=2)
        switch = Switch(service_point=key, zip=zip, customer=point.customer, billing=_BILLING, requested_date=later)
        yield gainer, switch
        if story != "switch":
            yield rival, switch if story == "same date" else move_in
