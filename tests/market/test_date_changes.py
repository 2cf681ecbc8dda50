"""A new date for a move-in or a move-out. It is Monday 1 March, and A serves the point."""

import pytest

from switchgear.market.processes.agent.date_changes import ChangeDate
from tests.support.data import DC, A, B, C, day
from tests.support.world import World, codes


def change(w, order, to):
    return w.send(w.requests[order].party, ChangeDate, request_id=order, requested_date=to)


def asked(w):
    return w.last(DC, "DATE_CHANGE_REQUEST")


def test_a_confirmation_moves_the_order_and_the_loser_is_told_again():
    w = World()
    order = w.schedule(w.move_in(B, "2027-03-10"))
    w.catch_up_on_news()
    request = change(w, order, "2027-03-17").request_id
    assert (w.news(DC), w.due(asked(w))) == ([("DATE_CHANGE_REQUEST", "2027-03-17")], "2027-03-03 17:00")
    assert w.requests[order].date == day("2027-03-10")
    w.confirm(asked(w), "2027-03-18")
    assert (w.status(request), w.requests[order].requested_date) == ("COMPLETED", day("2027-03-17"))
    assert w.news(B) == [("DATE_CHANGE_CONFIRMATION", "2027-03-18")]
    assert w.news(A) == [("CANCEL_REQUEST", "2027-03-10"), ("DROP_REQUEST", "2027-03-18")]


def test_a_rejection_leaves_the_order_exactly_as_it_was():
    w = World()
    order = w.schedule(w.move_out(A, "2027-03-10"))
    before, request = w.point.request(order), change(w, order, "2027-03-17").request_id
    w.reject(asked(w))
    assert (w.status(request), w.point.request(order)) == ("REJECTED OTHER", before)
    assert w.kinds(A)[-1] == "DATE_CHANGE_REJECTION"


def test_an_unconfirmed_order_takes_the_date_and_still_waits_for_its_own_answer():
    w = World()
    decision = w.move_in(B, "2027-03-10")
    change(w, decision.request_id, "2027-03-08")
    w.confirm(asked(w))
    assert (w.status(decision.request_id), w.requests[decision.request_id].effective_date) == ("IN_REVIEW", None)
    assert w.requests[w.schedule(decision)].effective_date == day("2027-03-08")


@pytest.mark.parametrize("scheduled", ["2027-03-16", "2028-03-17"])
def test_a_confirmation_keeps_the_bounds_of_any_other(scheduled):
    w = World()
    change(w, w.schedule(w.move_in(B, "2027-03-10")), "2027-03-17")
    assert codes(w.confirm(asked(w), scheduled)) == ["DATE_OUT_OF_RANGE"]
    assert w.confirm(asked(w)).accepted


def test_an_order_that_takes_effect_first_makes_the_change_too_late():
    w = World()
    order = w.schedule(w.move_in(B, "2027-03-10"))
    request = change(w, order, "2027-03-17").request_id
    w.advance("2027-03-10 00:00")
    assert (w.status(order), w.status(request)) == ("COMPLETED", "REJECTED TOO_LATE")
    assert (w.feed(B)[-1].kind, w.feed(B)[-1].status) == ("STATUS_NOTICE", "COMPLETED")
    assert codes(w.confirm(asked(w))) == ["NOT_PENDING"]
    assert codes(change(w, order, "2027-03-17")) == ["TOO_LATE"]


def test_an_order_that_ends_otherwise_takes_the_change_with_it():
    w = World()
    order = w.schedule(w.move_in(B, "2027-03-10"))
    request = change(w, order, "2027-03-17").request_id
    w.cancel(order)
    w.confirm(w.last(DC, "CANCEL_REQUEST"))
    assert w.status(request) == "CANCELLED NOT_PENDING"
    assert codes(change(w, order, "2027-03-17")) == ["NOT_PENDING"]


@pytest.mark.parametrize("to", ["2027-03-10", "2027-02-28", "2028-03-10"])
def test_the_date_must_be_new_and_in_range(to):
    w = World()
    assert codes(change(w, w.schedule(w.move_in(B, "2027-03-10")), to)) == ["DATE_OUT_OF_RANGE"]


def test_the_date_is_judged_as_on_arrival_and_only_one_change_waits_at_a_time():
    w = World()
    order = w.schedule(w.move_in(B, "2027-03-10"))
    w.move_in(C, "2027-03-17")
    assert codes(change(w, order, "2027-03-17")) == ["NOT_FIRST_IN"]
    assert w.requests[order].superseded_by is None
    assert change(w, order, "2027-03-18").accepted
    assert codes(change(w, order, "2027-03-19")) == ["NOT_PENDING"]


@pytest.mark.parametrize("profile", ["naesb-ra", "new-york"])
def test_no_other_order_takes_a_new_date(profile):
    w = World(profile)
    assert codes(change(w, w.switch(B).request_id, "2027-04-20")) == ["NOT_PERMITTED"]


def test_a_date_changes_own_id_is_not_met_with_advice_to_cancel():
    w = World("texas")
    earlier = change(w, w.move_in(B, "2027-03-10").request_id, "2027-03-12")
    (reason,) = change(w, earlier.request_id, "2027-03-15").reasons
    assert (reason.code, "Give the id of the move-in" in reason.message) == ("NOT_PERMITTED", True)
