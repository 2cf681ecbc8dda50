"""Participants of a sandbox, talking to a real gateway as any client would."""

import asyncio
import itertools
import json
import time
from contextlib import asynccontextmanager

import httpx
from websockets.asyncio.client import connect

from tests.support.data import ADDRESS, DC, ESI_ID, MONDAY, READS, ZIP, A, B, C, moment

BILLING = {"type": "SUPPLIER", "calculator": "SUPPLIER"}
DECISION = "replayed decision(waitSeconds: 30) { accepted reasons { code field } request { id status effectiveDate } }"
TRANSACTION = "id sequence kind reference status requestedDate effectiveDate answerBy reasons { code } request { id }"
# The stored samples hold references that earlier runs of this client made, so each run counts from its own start.
_references = itertools.count(time.time_ns() // 1000)


class Refused(Exception):
    """A GraphQL error."""

    def __init__(self, errors):
        super().__init__(json.dumps(errors))
        self.message = errors[0]["message"]
        self.code = errors[0]["extensions"]["code"]
        self.field = errors[0]["extensions"].get("field")


async def refusal(call):
    try:
        result = await call
    except Refused as refused:
        return refused
    raise AssertionError(f"It was not refused: {result}")


def customer(name="Old Occupant", **changes):
    whole = {"name": name, "contactName": name, "phone": "2145550100", "specialNeeds": False}
    return whole | {"notificationName": name, "notificationAddress": ADDRESS} | changes


def new_http():
    return httpx.AsyncClient(timeout=60, trust_env=False)


class Party:
    def __init__(self, http, url, key, duns=None, point=None, client=None):
        self.http, self.url, self.key, self.duns, self.point = http, url, key, duns, point
        self.client = client

    def using(self, *, key=None, url=None):
        return Party(self.http, url or self.url, key or self.key, self.duns, self.point, self.client)

    def acting_for(self, client):
        return Party(self.http, self.url, self.key, client.duns, self.point, client.duns)

    async def with_scopes(self, *scopes, **fields):
        """The same participant, with a new key."""
        return self.using(key=(await self.call("issueKey", "IssueKeyInput", "key", scopes=scopes, **fields))["key"])

    async def delegate(self, provider, *scopes, **fields):
        return (await self.call("delegate", "DelegationInput", "id", to=provider.duns, scopes=scopes, **fields))["id"]

    @property
    def headers(self):
        acting_for = {"Switchgear-Acting-For": self.client} if self.client else {}
        return {"Authorization": f"Bearer {self.key}"} | acting_for if self.key else {}

    async def post(self, query, **variables):
        body = json.dumps({"query": query, "variables": variables})
        headers = self.headers | {"Content-Type": "application/json"}
        return (await self.http.post(f"{self.url}/graphql", content=body, headers=headers)).json()

    async def ask(self, query, **variables):
        result = await self.post(query, **variables)
        if result.get("errors"):
            raise Refused(result["errors"])
        return result["data"]

    async def call(self, mutation, input_type, selection, /, **fields):
        query = f"mutation($input: {input_type}!) {{ result: {mutation}(input: $input) {{ {selection} }} }}"
        return (await self.ask(query, input=fields))["result"]

    async def submit(self, mutation, input_type, /, **fields):
        """The decision, with `replayed` beside its own fields."""
        result = await self.call(mutation, input_type, DECISION, **{"reference": f"R{next(_references)}"} | fields)
        return result["decision"] | {"replayed": result["replayed"]}

    def switch_input(self, day=None, **fields):
        defaults = {"servicePoint": self.point, "zip": ZIP, "customer": customer(), "billing": BILLING}
        return {"reference": f"R{next(_references)}", "requestedDate": day} | defaults | fields

    async def switch(self, day=None, **fields):
        return await self.submit("requestSwitch", "SwitchInput", **self.switch_input(day, **fields))

    async def move_in(self, day, **fields):
        given = self.switch_input(day, **{"customer": customer("New Occupant")} | fields)
        return await self.submit("requestMoveIn", "MoveInInput", **given)

    async def move_out(self, day, **fields):
        defaults = {"servicePoint": self.point, "zip": ZIP, "customerName": "Old Occupant", "reason": "CUSTOMER_MOVED"}
        return await self.submit("requestMoveOut", "MoveOutInput", requestedDate=day, **defaults | fields)

    async def confirm(self, asked, day=None, **fields):
        return await self.submit(
            "confirmRequest", "ConfirmationInput", inReplyTo=asked["id"], effectiveDate=day, **fields
        )

    async def reject(self, asked, reason="OTHER"):
        return await self.submit(
            "rejectRequest", "RejectionInput", inReplyTo=asked["id"], reason=reason, description="No."
        )

    async def feed(self, selection=TRANSACTION):
        query, entries = f"query($after: Sequence) {{ feed(after: $after) {{ transactions {{ {selection} }} }} }}", []
        while page := (await self.ask(query, after=len(entries)))["feed"]["transactions"]:
            entries += page
        return entries

    async def kinds(self):
        return [entry["kind"] for entry in await self.feed("kind")]

    async def last(self, kind, selection=TRANSACTION):
        return [entry for entry in await self.feed(f"kind {selection}") if entry["kind"] == kind][-1]

    async def look(self, selection, point=None):
        query = f"query($key: ServicePointKey!) {{ servicePoint(key: $key) {{ {selection} }} }}"
        return (await self.ask(query, key=point or self.point))["servicePoint"]

    @asynccontextmanager
    async def socket(self):
        url = f"{self.url.replace('http', 'ws', 1)}/graphql"
        async with connect(url, subprotocols=["graphql-transport-ws"], proxy=None) as socket:
            await socket.send(json.dumps({"type": "connection_init", "payload": self.headers}))
            assert json.loads(await socket.recv())["type"] == "connection_ack"
            yield socket

    @asynccontextmanager
    async def subscribe(self, selection):
        """Gives a function that returns the next event."""
        async with self.socket() as socket:
            payload = {"query": f"subscription {{ event: {selection} }}"}
            await socket.send(json.dumps({"id": "1", "type": "subscribe", "payload": payload}))

            async def next_event():
                message = json.loads(await asyncio.wait_for(socket.recv(), 20))
                assert "errors" not in message["payload"], message
                return message["payload"]["data"]["event"]

            # The protocol does not say when a subscription has begun, and one with no `after` starts from then.
            await asyncio.sleep(0 if "after" in selection else 0.5)
            yield next_event


class Sandbox:
    """An operator, a distribution company `dc`, suppliers a, b and c, and one point that `a` serves."""

    @classmethod
    async def open(cls, anyone, profile="naesb-ra", now=MONDAY):
        self = cls()
        self.zone = "America/New_York" if profile == "new-york" else "America/Chicago"
        self.has_agent = profile in ("naesb-ra", "texas")
        account = {"distributionCompany": DC, "number": "0000000001", "commodity": "ELECTRIC"}
        self.point = {"esiId": ESI_ID} if self.has_agent else {"account": account}
        at = moment(now, self.zone).isoformat()
        issued = await anyone.call("createSandbox", "SandboxInput", "key participant { duns }", profile=profile, now=at)
        self.operator = Party(anyone.http, anyone.url, issued["key"], issued["participant"]["duns"], self.point)
        self.dc = await self.register(DC, "DISTRIBUTION_COMPANY")
        self.a, self.b, self.c = [await self.register(duns, "SUPPLIER") for duns in (A, B, C)]
        await self.dc.call("scheduleMeterReads", "ReadScheduleInput", "cycle", cycle="07", dates=READS)
        name = {"esiId": ESI_ID} if self.has_agent else {"accountNumber": account["number"]}
        assert await self.add_points(name) == []
        return self

    async def register(self, duns, role, **fields):
        given = {"duns": duns, "name": f"Company {duns}", "role": role} | fields
        issued = await self.operator.call("registerParticipant", "ParticipantInput", "key", **given)
        return Party(self.operator.http, self.operator.url, issued["key"], duns, self.point)

    async def add_points(self, *points, reference=None):
        """Each is like the first point, but for what it gives. Returns the problems."""
        usual = {
            "commodity": "ELECTRIC",
            "address": ADDRESS,
            "customer": customer(),
            "premise": {"type": "SMALL_NON_RESIDENTIAL", "readCycle": "07", "peakDemandKw": "120"},
            "meters": [{"number": "M1"}],
            "supplier": A,
            "supplierSince": "2026-01-01",
        }
        batch = {"reference": reference or f"R{next(_references)}", "points": [usual | point for point in points]}
        selection = "problems { row field }"
        return (await self.dc.call("registerServicePoints", "RegisterServicePointsInput", selection, **batch))[
            "problems"
        ]

    async def advance(self, local):
        await self.operator.call(
            "advanceClock", "AdvanceClockInput", "market { now }", to=moment(local, self.zone).isoformat()
        )

    async def schedule(self, decision, day=None):
        """The distribution company confirms the order. Returns the order's id."""
        assert decision["accepted"], decision
        order = decision["request"]["id"]
        asked = next(each for each in await self.dc.feed() if each["request"] == {"id": order})
        assert (await self.dc.confirm(asked, day))["accepted"]
        return order

    async def status(self, request_id):
        return (await self.operator.ask("query($id: ID!) { request(id: $id) { status } }", id=request_id))["request"][
            "status"
        ]
