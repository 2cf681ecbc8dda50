"""Moves where the hub answers for the distribution company: a utility's supply, and demand response."""

from tests.simulation.market import SUPPLIERS
from tests.simulation.moves import at_point, days, name_given_by, some_day, some_request, someone_involved
from tests.support.data import DC

REASONS = ("CUSTOMER_REQUEST", "CUSTOMER_REQUEST", "NON_PAYMENT", "CUSTOMER_MOVED")


def send_drop(market, site, dice, sender, reason, **fields):
    day = some_day(market, site, dice) if dice.random() < 0.4 else None
    fields |= {"requested_date": day, "customer_name": name_given_by(sender), "reason": reason}
    at_point(market, site, sender, "requestDrop", **fields)


def drop(market, site, dice):
    notified_on = market.today - days(dice.randrange(20))
    fields = {"customer_notified_on": notified_on, "return_to_utility": dice.random() < 0.25}
    send_drop(market, site, dice, someone_involved(site, dice), dice.choice(REASONS), **fields)


def drop_by_the_company(market, site, dice):
    send_drop(market, site, dice, DC, "NON_PAYMENT")


def close_account(market, site, dice):
    day = some_day(market, site, dice) + days(dice.choice((0, 0, 9, 18)))
    at_point(market, site, DC, "requestDrop", reason="ACCOUNT_CLOSED", customer_name="Leaver", requested_date=day)


def win_back(market, site, dice):
    signed = {"method": "WRITTEN", "obtained_at": market.now}
    sender = site.point.holder() or dice.choice(SUPPLIERS)
    send_drop(market, site, dice, sender, "CANCEL_PENDING_SWITCH", authorization=signed)


def reinstate(market, site, dice, among=SUPPLIERS, program=None):
    sender = DC if dice.random() < 0.4 else someone_involved(site, dice, among)
    at_point(market, site, sender, "requestReinstatement", customer_name=name_given_by(sender), program=program)


def reschedule(market, site, dice):
    if order := some_request(site, dice, ("SWITCH", "DROP")):
        day = some_day(market, site, dice) + days(dice.choice((0, 0, 15)))
        market.send(site, DC, "rescheduleRequest", request_id=order.id, effective_date=day)


def relocate(market, site, dice):
    new = next(each for each in market.sites if each is not site)
    old, new = (site, new) if dice.random() < 0.3 else (new, site)
    dates = {"end_date": some_day(market, old, dice), "start_date": some_day(market, new, dice)}
    market.send(old, DC, "requestRelocation", second=new, from_=old.key, to=new.key, **dates)
