"""Moves on demand response lanes. Most are in the first program, where the providers are rivals."""

from tests.simulation import lane_moves
from tests.simulation.market import PROGRAMS, PROVIDERS
from tests.simulation.moves import at_point, days, some_day, some_request, someone_involved
from tests.support.data import ADDRESS, DC
from tests.support.world import customer


def _some_program(dice):
    return PROGRAMS[dice.random() < 0.1]


def _sign(market, site, issued):
    if issued.decision.accepted:
        case = site.point.request(issued.decision.request_id)
        fields = {"document_id": case.documents[-1].id, "answered_on": market.today, "evidence": "A scan"}
        market.send(site, case.party, "recordCustomerAnswer", case.id, signed=True, **fields)


def _do_the_paperwork(market, site, provider, program):
    def step(mutation, **fields):
        return market.send(site, provider, mutation, service_point=site.key, program=program, **fields)

    signer = customer(site.point.customer.name, billing_address=ADDRESS)
    _sign(market, site, step("issueDrAuthorization", customer=signer, service_address=ADDRESS, terms="Meter data"))
    if step("requestCustomerInformation").decision.accepted:
        _sign(market, site, step("issueDrContract", terms="One season"))


def enroll_in_a_program(market, site, dice):
    provider, program = dice.choice(PROVIDERS), _some_program(dice)
    cases = (each for each in site.point.requests if each.process == "DR_CASE" and each.is_open)
    if site.point.customer and (provider, program) not in ((case.party, case.program) for case in cases):
        _do_the_paperwork(market, site, provider, program)
    day = some_day(market, site, dice) + days(dice.choice((0, 4))) if dice.random() < 0.5 else None
    fields = {"program": program, "requested_date": day, "provider_account_number": f"{provider}-1"}
    at_point(market, site, provider, "requestDrEnrollment", reduction_kw="40", **fields)
    if not site.point.holder(program) and dice.random() < 0.5:
        market.advance(market.now + days(5))


def drop_from_a_program(market, site, dice):
    sender = DC if dice.random() < 0.3 else someone_involved(site, dice, PROVIDERS)
    fields = {"program": _some_program(dice), "return_to_utility": dice.random() < 0.25}
    lane_moves.send_drop(market, site, dice, sender, dice.choice(lane_moves.REASONS), **fields)
    if dice.random() < 0.2:
        lane_moves.reinstate(market, site, dice, PROVIDERS, fields["program"])


def reinstate_in_a_program(market, site, dice):
    lane_moves.reinstate(market, site, dice, PROVIDERS, _some_program(dice))


def revoke(market, site, dice):
    if case := some_request(site, dice, ("DR_CASE",)):
        market.send(site, DC, "revokeDrSignature", case.id, document_id=dice.choice(case.documents).id)
