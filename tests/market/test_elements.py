"""What each transaction carries, and what its sender must give."""

import pytest

from tests.support.data import DC, A, B, day
from tests.support.demand_response import DrWorld
from tests.support.world import World


def test_a_move_in_carries_its_elements_to_the_distribution_company_and_back():
    w = World()
    asked = w.asked(w.move_in(B, "2027-03-15", permit_name="Builder", historical_usage=True))
    w.confirm(asked, "2027-03-16", status_reason="Crews are busy")
    told = w.last(B, "ENROLLMENT_CONFIRMATION")
    for each in (asked.elements, told.elements):
        assert (each.priority, each.permit_name, each.historical_usage) == ("STANDARD", "Builder", True)
        assert (each.customer.notification_name, each.customer.special_needs) == ("New Occupant", False)
        assert (each.zip, each.address.line1, each.billing.calculator) == ("75201", "12 Example St", "SUPPLIER")
    assert (told.effective_date, told.elements.status_reason) == (day("2027-03-16"), "Crews are busy")
    assert (told.supplier, told.distribution_company, told.in_reply_to_reference) == (B, DC, "R1")


def test_a_switch_is_rejected_for_each_required_element():
    w = World()
    decision = w.switch(B, customer={"name": ""}, billing=None)
    wanted = ["customer.name", "customer.contactName", "customer.phone", "customer.specialNeeds", "billing"]
    assert [(reason.field, reason.rule) for reason in decision.reasons] == [(each, "RXQ.11.3.3.5") for each in wanted]
    assert (w.kinds(B), w.feed(DC)) == (["ENROLLMENT_REJECTION"], [])


def test_a_move_out_needs_its_elements_and_carries_them_to_the_distribution_company():
    w = World()
    refused = w.move_out(A, None, customer_name="")
    assert ([reason.field for reason in refused.reasons], w.kinds(A)) == (
        ["customerName", "requestedDate"],
        ["DROP_REJECTION"],
    )
    asked = w.asked(w.move_out(A, "2027-03-15"))
    assert (asked.kind, asked.requested_date, asked.elements.drop_reason) == (
        "DROP_REQUEST",
        day("2027-03-15"),
        "CUSTOMER_MOVED",
    )


@pytest.mark.parametrize(("place", "reason"), [(World.move_in, "NEW_OCCUPANT"), (World.switch, "SWITCHED")])
def test_a_loser_is_told_why_and_when_and_its_rejection_stops_nothing(place, reason):
    w = World()
    w.point.previous_account_numbers = ("0042",)
    order = w.schedule(place(w, B, "2027-03-15"))
    told = w.last(A, "DROP_REQUEST")
    assert (told.elements.drop_reason, told.effective_date, told.named.commodity) == (
        reason,
        day("2027-03-15"),
        "ELECTRIC",
    )
    assert (told.elements.previous_account_number, w.due(told)) == ("0042", "2027-03-02 17:00")
    w.reject(told), w.advance("2027-03-15 00:00")
    assert (w.status(order), [each.kind for each in w.follow_ups]) == ("COMPLETED", ["DECISION_REJECTED"])


@pytest.mark.parametrize("place", [World.move_in, World.switch])
def test_the_distribution_companys_rejection_of_an_enrollment_echoes_the_request(place):
    w = World()
    w.reject(w.asked(place(w, B, "2027-03-15", supplier_account_number="B-7")), "DATE_OUT_OF_RANGE", "No crew")
    told = w.last(B, "ENROLLMENT_REJECTION")
    assert (told.status, told.sender, told.reasons[0].message) == ("REJECTED", DC, "No crew")
    assert (told.elements.supplier_account_number, told.requested_date) == ("B-7", day("2027-03-15"))


def test_the_lead_time_of_a_program_is_a_setting():
    w = DrWorld(demand_response={"lead_business_days": 5})
    w.contracted()
    assert w.of(w.enroll()).date == day("2027-03-08")
