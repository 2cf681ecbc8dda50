"""A few things that go wrong in the sample market, so that a visitor finds each to look at, or to answer."""

from dataclasses import dataclass
from datetime import timedelta

from msgspec.structs import replace

from switchgear.hub.hub import Caller, Hub
from switchgear.hub.intake import submissions
from switchgear.hub.reading import lookups
from switchgear.market.model.commands import Command
from switchgear.market.model.elements import Billing, BillingParty, Customer, ServicePointKey
from switchgear.market.model.ids import Id
from switchgear.market.model.vocabulary import DropReason, Process, ReturnReason, SwitchHoldKind
from switchgear.market.processes.agent.date_changes import ChangeDate
from switchgear.market.processes.agent.hold_removals import RemoveHolds
from switchgear.market.processes.agent.orders import MoveOut
from switchgear.market.processes.continuous_service.agreements import RequestContinuousService
from switchgear.market.processes.enrolling import Switch
from switchgear.market.processes.holds import PlaceHold
from switchgear.market.processes.reversing.field_reports import ReportUnexecutable
from switchgear.market.processes.reversing.returns import RequestReturn
from switchgear.sandbox import sample
from switchgear.store.lists import RequestFilter

_BILLING = Billing(type=BillingParty.SUPPLIER, calculator=BillingParty.SUPPLIER)
# The visitor's supplier serves the first three, and the second supplier serves the others.
_LOCKED_GATE, _WRONG_FLAT, _NEW_DATE = "10990010000001204", "10990010000001208", "10990020000001212"
_GIVEN_BACK, _RENTED, _ON_HOLD = "10990010000001213", "10990010000001217", "10990020000001221"


@dataclass(frozen=True, slots=True)
class _Day:
    hub: Hub
    operator: Caller

    async def send(self, label: str, command: Command, esi_id: str) -> None:
        sender = replace(self.operator, participant=self.operator.market.rules.participants[sample.CAST[label].duns])
        await submissions.submit(self.hub, sender, f"SAMPLE-{esi_id[-4:]}-{command.tag()}", command)

    async def at(self, esi_id: str) -> tuple[ServicePointKey, str, Customer]:
        point = await lookups.point_by_key(self.hub, self.operator, key := ServicePointKey(esi_id=esi_id))
        assert point, "the sample has these points"
        assert point.address
        assert point.customer
        return key, point.address.zip, point.customer.but(notification_address=point.address)

    async def order_at(self, esi_id: str, process: Process) -> Id:
        wanted = RequestFilter(service_point=ServicePointKey(esi_id=esi_id), process=(process,))
        return (await lookups.find_requests(self.hub, self.operator, wanted, first=1, after=None)).items[0].id

    async def switch(self, label: str, esi_id: str) -> None:
        key, zip, customer = await self.at(esi_id)
        await self.send(label, Switch(service_point=key, zip=zip, customer=customer, billing=_BILLING), esi_id)

    async def move_out(self, label: str, esi_id: str, *, in_days: int) -> None:
        (key, zip, customer), day = await self.at(esi_id), self.operator.market.today + timedelta(days=in_days)
        reason = DropReason.CUSTOMER_MOVED
        order = MoveOut(service_point=key, zip=zip, customer_name=customer.name, reason=reason, requested_date=day)
        await self.send(label, order, esi_id)

    async def give_back(self, label: str, esi_id: str) -> None:
        order, why = await self.order_at(esi_id, Process.SWITCH), "We meant the flat next door."
        await self.send(
            label, RequestReturn(request_id=order, reason=ReturnReason.WRONG_PREMISE, description=why), esi_id
        )


async def play(hub: Hub, operator: Caller, *, days_left: int) -> None:
    day = _Day(hub, operator)
    if story := {11: _set_the_scene, 6: _put_things_right, 0: _leave_some_open}.get(days_left):
        await story(day)


async def _set_the_scene(day: _Day) -> None:
    await day.switch("third_supplier", _WRONG_FLAT)
    await day.switch("supplier", _GIVEN_BACK)
    await day.move_out("supplier", _LOCKED_GATE, in_days=4)
    await day.move_out("supplier", _NEW_DATE, in_days=21)
    key, zip, tenant = await day.at(_RENTED)
    name = "Sample Lettings"
    landlord = tenant.but(name=name, contact_name=name, notification_name=name)
    agreement = RequestContinuousService(service_point=key, zip=zip, landlord=landlord, billing=_BILLING)
    await day.send("supplier", agreement, _RENTED)
    hold = PlaceHold(service_point=ServicePointKey(esi_id=_ON_HOLD), kind=SwitchHoldKind.PAYMENT_PLAN)
    await day.send("second_supplier", hold, _ON_HOLD)


async def _put_things_right(day: _Day) -> None:
    order = await day.order_at(_LOCKED_GATE, Process.MOVE_OUT)
    report = ReportUnexecutable(request_id=order, description="The gate was locked, and nobody was home.")
    await day.send("automatic_distribution_company", report, _LOCKED_GATE)
    await day.give_back("supplier", _GIVEN_BACK)
    await day.move_out("second_supplier", _RENTED, in_days=3)


async def _leave_some_open(day: _Day) -> None:
    await day.give_back("third_supplier", _WRONG_FLAT)
    key, zip, _ = await day.at(_ON_HOLD)
    await day.send("supplier", RemoveHolds(service_point=key, zip=zip, evidence="A sample lease."), _ON_HOLD)
    order, later = await day.order_at(_NEW_DATE, Process.MOVE_OUT), day.operator.market.today + timedelta(days=17)
    await day.send("supplier", ChangeDate(request_id=order, requested_date=later), _NEW_DATE)
