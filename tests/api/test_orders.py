import asyncio

from tests.support.client import Party, Sandbox, refusal
from tests.support.data import DC, ESI_ID, A, B


async def test_a_switch_runs_from_request_to_new_supplier(m):
    decision = await m.b.switch("2027-03-15", reference="CRM-1", supplierAccountNumber="B-7")
    selection = "id sender { duns } reference answerBy esiId supplierAccountNumber billing { type }"
    (asked,) = (await m.dc.ask(f"{{ awaitingMyAnswer {{ nodes {{ {selection} }} }} }}"))["awaitingMyAnswer"]["nodes"]
    assert asked | {"id": None} == {
        "id": None,
        "sender": {"duns": B},
        "reference": None,
        "answerBy": "2027-03-03T17:00:00-06:00",
        "esiId": ESI_ID,
        "supplierAccountNumber": "B-7",
        "billing": {"type": "SUPPLIER"},
    }
    await m.dc.confirm(asked)
    assert await m.dc.ask("{ awaitingMyAnswer { nodes { id } } }") == {"awaitingMyAnswer": {"nodes": []}}
    assert await m.operator.look('now: supplier { duns } then: supplier(on: "2027-03-15") { duns }') == {
        "now": {"duns": A},
        "then": {"duns": B},
    }
    await m.advance("2027-03-15 00:00")
    assert await m.b.look("supplier { duns } supplierAccountNumber supplyHistory { start end }") == {
        "supplier": {"duns": B},
        "supplierAccountNumber": "B-7",
        "supplyHistory": [{"start": "2027-03-15", "end": None}],
    }
    query = "query($id: ID!) { request(id: $id) { reference transactions { kind sequence } } }"
    assert (await m.b.ask(query, id=decision["request"]["id"]))["request"] == {
        "reference": "CRM-1",
        "transactions": [
            {"kind": "ENROLLMENT_REQUEST", "sequence": None},
            {"kind": "STATUS_NOTICE", "sequence": 1},
            {"kind": "ENROLLMENT_CONFIRMATION", "sequence": 2},
            {"kind": "STATUS_NOTICE", "sequence": 3},
        ],
    }


async def test_retries_that_race_have_one_effect(m):
    decisions = await asyncio.gather(*(m.b.switch("2027-03-15", reference="CRM-1") for _ in range(8)))
    assert sorted(each["replayed"] for each in decisions) == [False] + [True] * 7
    assert len({each["request"]["id"] for each in decisions}) == 1
    assert await m.dc.kinds() == ["ENROLLMENT_REQUEST"]
    assert (await refusal(m.b.switch("2027-03-16", reference="CRM-1"))).code == "REFERENCE_REUSED"
    assert (await m.c.switch("2027-03-16", reference="CRM-1"))["accepted"]


async def test_a_retry_may_spell_the_esi_id_another_way(m):
    await m.b.switch(reference="CRM-1")
    spaced = {"esiId": f"{ESI_ID[:7]}-{ESI_ID[7:]} "}
    assert (await m.b.switch(reference="CRM-1", servicePoint=spaced))["replayed"]


async def test_a_submission_can_be_found_by_its_reference(m):
    await m.b.switch(reference="CRM-1", zip="77002")
    query = '{ submission(reference: "CRM-1") { decision { reasons { code } request { servicePoint { id } } } } }'
    decision = {"reasons": [{"code": "ZIP_MISMATCH"}], "request": {"servicePoint": None}}
    assert (await m.b.ask(query), await m.c.ask(query)) == (
        {"submission": {"decision": decision}},
        {"submission": None},
    )


async def test_only_the_recipient_answers(m):
    await m.b.switch()
    asked = await m.dc.last("ENROLLMENT_REQUEST")
    assert (await refusal(m.b.confirm(asked))).code == (await refusal(m.b.confirm({"id": "txn_0"}))).code == "NOT_FOUND"


async def test_a_closure_moves_the_deadline_that_the_debtor_sees(m):
    await m.b.switch("2027-03-15")
    await m.operator.call("declareClosure", "ClosureInput", "market { id }", date="2027-03-02", reason="Ice")
    assert (await m.dc.last("ENROLLMENT_REQUEST"))["answerBy"] == "2027-03-04T17:00:00-06:00"


async def test_a_suspension_holds_for_what_is_received_after_it(m):
    await m.operator.call("updateParticipant", "ParticipantChangeInput", "participant { id }", duns=B, suspended=True)
    assert (await m.b.switch())["reasons"] == [{"code": "NOT_CERTIFIED", "field": None}]


async def test_the_hub_plays_the_others_in_a_populated_sandbox(anyone):
    selection = "key sampleKeys { key details { label } }"
    now = "2027-03-01T09:00:00-06:00"
    issued = await anyone.call("createSandbox", "SandboxInput", selection, profile="naesb-ra", now=now, populate=True)
    keys = {each["details"]["label"]: each["key"] for each in issued["sampleKeys"]}
    supplier = Party(anyone.http, anyone.url, keys["supplier"], point={"esiId": "10990010000000001"})
    await supplier.switch("2027-03-15")
    await anyone.using(key=issued["key"]).call(
        "advanceClock", "AdvanceClockInput", "market { now }", to="2027-04-01T00:00:00Z"
    )
    assert [each["status"] for each in await supplier.feed()] == [None, None, "IN_REVIEW", "PENDING", "COMPLETED"]
    assert "OVERDUE_NOTICE" not in await anyone.using(key=keys["second_supplier"]).kinds()


async def test_a_sandboxs_clock_never_runs_back(m):
    assert (await refusal(m.advance("2027-03-01 08:59"))).code == "BAD_INPUT"


async def test_a_deleted_sandbox_leaves_no_row_and_spares_the_others(anyone, m, hub):
    other = await Sandbox.open(anyone)
    await m.schedule(await m.b.switch())
    gone = int((await m.operator.ask("mutation { deleteSandbox { marketId } }"))["deleteSandbox"]["marketId"][4:])
    tables = await hub.db.fetch("SELECT table_name FROM information_schema.columns WHERE column_name = 'market_id'")
    counts = [await hub.db.fetchval(f"SELECT count(*) FROM {row[0]} WHERE market_id = $1", gone) for row in tables]
    assert set(counts) == {0}
    assert (await refusal(m.b.ask("{ me { id } }"))).code == "UNAUTHENTICATED"
    assert await other.b.look("distributionCompany { duns }") == {"distributionCompany": {"duns": DC}}
