"""A service point as one viewer sees it."""

from collections.abc import Iterable
from copy import copy
from datetime import date
from typing import Self

from msgspec import Struct, structs

from switchgear.market.decide import forecast
from switchgear.market.engine import offers, timeline
from switchgear.market.engine.process import Situation
from switchgear.market.engine.rulebook import Rules
from switchgear.market.model.commands import Command
from switchgear.market.model.elements import Address, Customer, Meter, Premise
from switchgear.market.model.ids import Duns, Id
from switchgear.market.model.period import Period
from switchgear.market.model.point import Point
from switchgear.market.model.requests import Drop, Enrollment, Order, Request
from switchgear.market.model.viewer import Viewer, has_access
from switchgear.market.model.vocabulary import Commodity, Role, ServicePointStatus, SwitchHoldKind
from switchgear.market.processes.agent import coverage
from switchgear.market.processes.agent.coverage import Agreement
from switchgear.market.processes.all import CATALOG


class BookEntry(Struct, frozen=True, gc=False):
    """As much of a `PointView` as one statement can give, for one who serves or owns the point and so sees all of this.

    Only the parts that were asked for are filled in.
    """

    number: int
    owner: Duns | None = None
    esi_id: str | None = None
    account_number: str | None = None
    previous_account_numbers: tuple[str, ...] | None = None
    commodity: Commodity | None = None
    unmetered: bool | None = None
    status: ServicePointStatus | None = None
    address: Address | None = None
    premise: Premise | None = None
    meters: tuple[Meter, ...] | None = None
    former_meters: tuple[Meter, ...] | None = None
    customer: Customer | None = None
    supplier_account_number: str | None = None
    supplier: Duns | None = None
    pending_enrollments: tuple[Order, ...] = ()
    pending_drops: tuple[Order, ...] = ()

    def with_orders(self, pending: Iterable[Request], viewer: Viewer) -> Self:
        """Takes those of the point's pending requests that a `PointView` would list."""
        orders = pending_supply(pending, Order)
        seen = [
            each for each in orders if each.party == viewer.duns or viewer.sees_business_of(each.distribution_company)
        ]
        return structs.replace(
            self,
            pending_enrollments=tuple(order for order in seen if isinstance(order, Enrollment)),
            pending_drops=tuple(order for order in seen if isinstance(order, Drop)),
        )

    def supplier_on(self, day: date, rules: Rules, today: date) -> Duns | None:
        """An entry stands in for a view only if the day is today, and no order there has fallen due."""
        assert day == today
        return self.supplier


def pending_supply(requests: Iterable[Request], kind: type[Order]) -> list[Order]:
    orders = (each for each in requests if isinstance(each, kind) and each.is_pending and each.program is None)
    return sorted(orders, key=timeline.turn)


class PointView:
    """A point as one participant sees it. The point needs only its open requests and its agreements loaded."""

    __slots__ = (
        "_known_as",
        "_point",
        "_sees_all",
        "_sees_meters",
        "_serves",
        "_viewer",
        "commodity",
        "esi_id",
        "has_ties",
        "number",
        "status",
    )

    def __init__(self, point: Point, viewer: Viewer) -> None:
        self._point = point
        self._viewer = viewer.duns
        self._known_as: str | None = None
        self._sees_all = viewer.sees_business_of(point.distribution_company)
        self._serves = self._sees_all or point.holder() == viewer.duns
        # A point is found by its account only by those with ties to it.
        if viewer.role is Role.DR_PROVIDER:
            self._sees_meters = has_access(point, viewer.duns)
            self.has_ties = self._sees_meters or bool(self.dr_enrollment_ids)
        else:
            self._sees_meters = self.has_ties = self._serves or any(
                each.party == viewer.duns for each in self._pending_supply(Enrollment)
            )
        self.number = point.id
        self.esi_id = point.esi_id
        self.commodity = point.commodity
        self.status = point.status

    @property
    def is_findable(self) -> bool:
        """An ESI ID's address, status and premise type are public, as in ERCOT's extract."""
        return self.has_ties or self.esi_id is not None

    @property
    def owner(self) -> Duns:
        return self._point.distribution_company

    @property
    def unmetered(self) -> bool:
        return self._point.unmetered

    @property
    def account_number(self) -> str | None:
        return self._point.account_number if self.has_ties else self._known_as

    def known_as(self, account_number: str | None) -> "PointView":
        """The same, for a viewer that knows the point by this number from one of its requests."""
        view = copy(self)
        view._known_as = account_number
        return view

    @property
    def previous_account_numbers(self) -> tuple[str, ...]:
        return self._point.previous_account_numbers if self.has_ties else ()

    @property
    def address(self) -> Address | None:
        return self._point.address if self.is_findable else None

    @property
    def premise(self) -> Premise | None:
        if self._sees_meters:
            return self._point.premise
        return Premise(type=self._point.premise.type) if self.is_findable else None

    @property
    def meters(self) -> tuple[Meter, ...] | None:
        return self._point.meters if self._sees_meters else None

    @property
    def former_meters(self) -> tuple[Meter, ...] | None:
        return self._point.former_meters if self._sees_meters else None

    @property
    def customer(self) -> Customer | None:
        return self._point.customer if self._serves else None

    @property
    def supplier_account_number(self) -> str | None:
        period = self._point.current_period()
        return period.account_number if period and self._serves else None

    @property
    def has_switch_hold(self) -> bool:
        return self.is_findable and bool(self._point.switch_holds)

    @property
    def switch_holds(self) -> tuple[SwitchHoldKind, ...] | None:
        return self._point.switch_holds if self._serves else None

    @property
    def continuous_service(self) -> list[Agreement]:
        return [each for each in coverage.agreements(self._point) if self._is_mine(each.party)]

    @property
    def supply_history(self) -> list[Period]:
        return [period for period in self._point.periods if period.program is None and self._is_mine(period.holder)]

    @property
    def pending_enrollments(self) -> list[Order]:
        return [order for order in self._pending_supply(Enrollment) if self._is_mine(order.party)]

    @property
    def pending_drops(self) -> list[Order]:
        return [order for order in self._pending_supply(Drop) if self._is_mine(order.party)]

    @property
    def dr_enrollment_ids(self) -> list[Id]:
        """Those in effect, and then those pending."""
        held = (each for each in self._point.periods if each.program and each.end is None)
        current = [each.enrollment_id for each in held if each.enrollment_id and self._is_mine(each.holder)]
        pending = (each for each in self._point.open_requests(Enrollment) if each.program)
        return current + [each.id for each in pending if self._is_mine(each.party)]

    def supplier_on(self, day: date, rules: Rules, today: date) -> Duns | None:
        """A supplier sees only itself, and of the future only what it asked for or was told."""
        point = self._point
        if any(order.date <= day for order in self._pending_supply(Order)):
            point = forecast(point, rules, today).point if self._sees_all else self._as_told()
        holder = point.holder_on(day)
        return holder if self._is_mine(holder) else None

    def available_actions(self, rules: Rules) -> list[type[Command]]:
        return offers.at_point(Situation(self._point, rules, rules.participants[self._viewer]), CATALOG)

    def _as_told(self) -> Point:
        future = copy(self._point)
        own = [copy(order) for order in self._pending_supply(Order) if order.party == self._viewer]
        for order in sorted(own, key=lambda order: (order.date, isinstance(order, Enrollment))):
            if isinstance(order, Enrollment) or future.holder() == self._viewer:
                timeline.apply(future, order)
        return future

    def _is_mine(self, owner: Duns | None) -> bool:
        return self._sees_all or owner == self._viewer

    def _pending_supply(self, kind: type[Order]) -> list[Order]:
        return pending_supply(self._point.requests, kind) if self._point.requests else []
