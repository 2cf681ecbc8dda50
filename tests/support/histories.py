"""Small histories, made through the API, for the tests that replay, back up and reopen a market."""

from tests.support.data import DC


async def id_of(m):
    return int((await m.operator.ask("{ market { id } }"))["market"]["id"].removeprefix("mkt_"))


async def import_extract(m, *points):
    """Each point is an ESI ID and a street."""
    rows = [
        [esi_id, street, "", "DALLAS", "TX", "75201", "DALLAS", DC, "07", "Active", "Residential", "ERCOT", *[""] * 10]
        for esi_id, street in points
    ]
    body = "\n".join(",".join(row) for row in rows)
    reply = await m.dc.http.post(f"{m.dc.url}/files/points", content=body, headers=m.dc.headers)
    assert '"refused":0' in reply.text, reply.text


async def agent_history(m):
    """Orders that complete, lose, go unanswered or are refused, among imports and a closure."""
    imported = {"esiId": "1008901000000000000002"}
    await m.add_points({"esiId": "1008901000000000000003"})
    await import_extract(m, (imported["esiId"], "2 FIRST ST"), ("1008901000000000000004", "4 QUIET ST"))
    await m.schedule(await m.b.switch("2027-03-15"))
    await m.schedule(await m.c.move_in("2027-03-04", servicePoint=imported))
    assert not (await m.c.switch("2027-03-15"))["accepted"]
    assert not (await m.c.switch(servicePoint={"esiId": "99999999"}))["accepted"]
    await import_extract(m, (imported["esiId"], "2 SECOND ST"))
    await m.operator.call("declareClosure", "ClosureInput", "market { id }", date="2027-03-02", reason="Ice storm")
    await m.advance("2027-03-05 09:00")
    assert (await m.c.move_out("2027-04-20", servicePoint=imported))["accepted"]
    await m.advance("2027-03-16 09:00")
    await m.schedule(await m.c.move_in("2027-04-05"))
    await import_extract(m, (imported["esiId"], "2 THIRD ST"))
