"""What a utility's market needs of the doors and the workers. Its rules are tested in tests/market."""

import pytest

from tests.support.client import Party, Sandbox, refusal
from tests.support.data import DC


def account(number, **more):
    return {"account": {"distributionCompany": DC, "number": number, "commodity": "ELECTRIC"} | more}


@pytest.fixture
async def m(anyone):
    return await Sandbox.open(anyone, "new-york")


async def test_a_relocation_changes_both_accounts_or_neither(m):
    new = account("0000000002")
    await m.add_points({"accountNumber": "0000000002", "supplier": None, "supplierSince": None})

    async def relocate(**changes):
        given = {"from": m.point, "to": new, "endDate": "2027-03-05", "startDate": "2027-03-04"} | changes
        return await m.dc.submit("requestRelocation", "RelocationInput", **given)

    assert (await relocate(startDate="2028-01-01"))["reasons"] == [{"code": "DATE_OUT_OF_RANGE", "field": "startDate"}]
    assert (await relocate(to=account("404")))["reasons"] == [{"code": "SERVICE_POINT_NOT_FOUND", "field": "to"}]
    assert (await refusal(relocate(to=m.point))).code == "BAD_INPUT"
    assert await m.a.kinds() == ["BOOK_NOTICE"]
    assert (await relocate())["accepted"]
    assert (await m.a.confirm(await m.a.last("ENROLLMENT_REQUEST")))["accepted"]
    await m.advance("2027-03-05 00:00")
    assert await m.dc.look("status supplier { duns }") == {"status": "INACTIVE", "supplier": None}
    assert await m.a.look("supplyHistory { start }", new) == {"supplyHistory": [{"start": "2027-03-04"}]}


async def test_a_previous_account_number_still_finds_the_point_and_a_taken_one_is_refused(m):
    await m.add_points({"accountNumber": "0000000002"}, {"accountNumber": "0000000001", "unmetered": True})

    async def renumber(number):
        given = {"servicePoint": m.point, "zip": "75201", "reason": "ACCOUNT_NUMBER", "effectiveDate": "2027-03-01"}
        return await m.dc.submit("requestPremiseChange", "PremiseChangeInput", accountNumber=number, **given)

    assert (await refusal(renumber("0000000002"))).field == "accountNumber"
    assert (await renumber("007"))["accepted"]
    renumbered = {"accountNumber": "007", "previousAccountNumbers": ["0000000001"]}
    for key in (m.point, account("007")):
        assert await m.a.look("accountNumber previousAccountNumbers", key) == renumbered
    assert await m.a.look("accountNumber", account("0000000001", unmetered=True)) == {"accountNumber": "0000000001"}
    assert await m.a.look("id", account("7")) is None


async def test_a_corrected_read_schedule_moves_the_date_that_a_preview_gives(m):
    query = "query($input: DropInput!) { previewDrop(input: $input) { accepted date } }"
    drop = {"reference": "P", "servicePoint": m.point, "customerName": "Old Occupant", "reason": "CUSTOMER_REQUEST"}
    assert (await m.a.ask(query, input=drop))["previewDrop"] == {"accepted": True, "date": "2027-03-10"}
    await m.dc.call("unscheduleMeterReads", "ReadScheduleInput", "cycle", cycle="07", dates=["2027-03-10"])
    await m.dc.call("scheduleMeterReads", "ReadScheduleInput", "cycle", cycle="07", dates=["2027-03-11"])
    assert (await m.a.ask(query, input=drop))["previewDrop"] == {"accepted": True, "date": "2027-03-11"}
    (cycle,) = (await m.a.ask("{ meterReadCycles { dates } }"))["meterReadCycles"]
    assert cycle["dates"][:3] == ["2027-02-10", "2027-03-11", "2027-04-07"]
    assert await m.a.kinds() == ["BOOK_NOTICE"]


async def test_a_populated_new_york_sandbox_takes_a_switch(anyone):
    given = {"profile": "new-york", "now": "2027-03-01T09:00:00-05:00", "populate": True}
    issued = await anyone.call("createSandbox", "SandboxInput", "sampleKeys { key }", **given)
    point = account("0000000001", distributionCompany="099100003")
    supplier = Party(anyone.http, anyone.url, issued["sampleKeys"][0]["key"], point=point)
    assert (await supplier.switch(zip="12207"))["request"]["effectiveDate"] == "2027-04-02"


async def test_the_utilitys_drop_is_a_loss_to_the_supplier(m):
    drop = {"servicePoint": m.point, "customerName": "Old Occupant", "reason": "CUSTOMER_REQUEST"}
    await m.dc.submit("requestDrop", "DropInput", **drop)
    assert await m.dc.look("pendingDrops { kind }") == {"pendingDrops": [{"kind": "REQUESTED"}]}
    assert await m.a.look("pendingDrops { kind }") == {"pendingDrops": [{"kind": "LOSS"}]}
