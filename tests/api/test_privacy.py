from tests.support.client import Sandbox, refusal

EVERYTHING = """status address { zip } premise { type readCycle } meters { number } customer { name } supplier { duns }
    supplyHistory { start } pendingEnrollments { status } pendingDrops { kind }"""
PUBLIC = {
    "status": "ACTIVE",
    "address": {"zip": "75201"},
    "premise": {"type": "SMALL_NON_RESIDENTIAL", "readCycle": None},
    **dict.fromkeys(("meters", "customer", "supplier")),
    **{name: [] for name in ("supplyHistory", "pendingEnrollments", "pendingDrops")},
}


async def test_each_party_sees_a_point_as_its_ties_allow(m):
    decision = await m.b.switch()
    assert await m.b.look(EVERYTHING) == PUBLIC
    await m.schedule(decision)
    site = {"premise": {"type": "SMALL_NON_RESIDENTIAL", "readCycle": "07"}, "meters": [{"number": "M1"}]}
    gaining = {"pendingEnrollments": [{"status": "PENDING"}]}
    losing = {
        "customer": {"name": "Old Occupant"},
        "supplier": {"duns": m.a.duns},
        "supplyHistory": [{"start": "2026-01-01"}],
        "pendingDrops": [{"kind": "LOSS"}],
    }
    assert await m.c.look(EVERYTHING) == PUBLIC
    assert await (await m.register("007700002", "DISTRIBUTION_COMPANY")).look(EVERYTHING) == PUBLIC
    assert await m.b.look(EVERYTHING) == PUBLIC | site | gaining
    assert await m.a.look(EVERYTHING) == PUBLIC | site | losing
    assert await m.dc.look(EVERYTHING) == await m.operator.look(EVERYTHING) == PUBLIC | site | gaining | losing
    await m.advance("2027-03-05 00:00")
    assert await m.a.look(EVERYTHING) == PUBLIC | {"supplyHistory": losing["supplyHistory"]}


async def test_an_id_that_is_not_mine_looks_like_one_that_is_unknown(anyone, m):
    switch = (await m.b.switch())["request"]["id"]
    asked, point = (await m.dc.last("ENROLLMENT_REQUEST"))["id"], (await m.b.look("id"))["id"]
    stranger = (await Sandbox.open(anyone)).operator

    async def found(party, id):
        return (await party.ask("query($id: ID!) { node(id: $id) { id } }", id=id))["node"] is not None

    assert [await found(m.b, id) for id in (switch, asked, point)] == [True, True, True]
    assert [await found(m.a, id) for id in (switch, asked, "spt_²", "nonsense")] == [False] * 4
    assert [await found(stranger, id) for id in (switch, asked, point)] == [False] * 3


async def test_a_read_only_key_looks_and_changes_nothing(m):
    dashboard = m.a.using(key=(await m.a.call("issueKey", "IssueKeyInput", "key", readOnly=True))["key"])
    assert await dashboard.look("customer { name }") == {"customer": {"name": "Old Occupant"}}
    assert (await refusal(dashboard.move_out("2027-03-15"))).code == "FORBIDDEN"
    assert (await refusal(dashboard.call("issueKey", "IssueKeyInput", "key"))).code == "FORBIDDEN"


async def test_only_the_operator_manages_anothers_keys(m):
    (key,) = (await m.a.ask("{ keys { id } }"))["keys"]
    assert (await refusal(m.b.call("issueKey", "IssueKeyInput", "key", participant=m.a.duns))).code == "FORBIDDEN"
    assert (await refusal(m.b.call("revokeKey", "RevokeKeyInput", "key { id }", **key))).code == "NOT_FOUND"
    await m.operator.call("revokeKey", "RevokeKeyInput", "key { id }", **key)
    assert (await refusal(m.a.ask("{ me { id } }"))).code == "UNAUTHENTICATED"


async def test_a_key_is_stored_only_as_a_hash(m, hub):
    assert m.a.key[3:] not in await hub.db.fetchval("SELECT string_agg(keys::text, '') FROM keys")


async def test_failed_look_ups_are_limited(stack, m):
    strict = m.b.using(url=stack.start_gateway("strict", probes_per_hour=2).url)
    unknown = {"esiId": "99999999"}
    assert [await strict.look("id", unknown) for _ in range(2)] == [None, None]
    assert (await refusal(strict.look("id", unknown))).code == "LIMIT_EXCEEDED"
    assert await strict.look("status") == {"status": "ACTIVE"}
