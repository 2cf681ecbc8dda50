"""A market with some of everything in it, and strangers of every role, inside it and in another."""

import itertools

from tests.support.client import Sandbox, customer
from tests.support.data import DC, ZIP, A
from tests.support.demand_response import FIRM, FIRMS_BANK, PROVIDERS_BANK, Casework, Q, id_of

# Each is in the market somewhere, and none may reach a stranger.
SECRETS = (
    "Old Occupant",
    "Secret Newcomer",
    "2145550100",
    "SECRET-REFERENCE",
    "Secret terms",
    "Scan 17",
    "SECRET-METER",
)
BANK_NUMBERS = (FIRMS_BANK["accountNumber"], PROVIDERS_BANK["accountNumber"])
_references = itertools.count(1)


class Scene:
    @classmethod
    async def open(cls, anyone, profile):
        self = cls()
        m = self.m = await Sandbox.open(anyone, profile)
        work = await Casework.open(m)
        meter = {"servicePoint": m.point, "zip": ZIP, "reason": "METER", "effectiveDate": "2027-03-01"}
        id_of(
            await m.dc.submit(
                "requestPremiseChange", "PremiseChangeInput", meterAdded={"number": "SECRET-METER"}, **meter
            )
        )
        await work.form("Secret terms")
        document = (await work.look("openDocument { id }"))["openDocument"]["id"]
        await work.answer(), await work.ask(), await work.assess()
        await work.step("decideDrViability", "DrViabilityInput", viable=True)
        payment = id_of(await work.bill())
        await work.forward(payment), await work.contract(), await work.answer(), await work.enroll()
        order = await self._place_orders()
        await m.a.reject(loss := await m.a.last("DROP_REQUEST"))
        query = "query($a: Duns) { letters { nodes { id } } followUps { nodes { id } } keys(participant: $a) { id } }"
        lists = await m.operator.ask(query, a=A)
        self.letter, follow_up = (lists[name]["nodes"][0]["id"] for name in ("letters", "followUps"))
        self.ids = {
            **{"requestId": order, "inReplyTo": loss["id"], "documentId": document, "ids": self.letter},
            **{"assessmentId": work.assessment, "paymentId": payment, "id": order},
        }
        self.nodes = [
            *dict.fromkeys(
                [*self.ids.values(), follow_up, work.case, lists["keys"][0]["id"], (await m.a.look("id"))["id"]]
            )
        ]
        self.insiders = {
            "operator": m.operator,
            "company": m.dc,
            "supplier": m.a,
            "provider": work.provider,
            "firm": work.firm,
        }
        self.strangers = {
            "company": await m.register("007700002", "DISTRIBUTION_COMPANY"),
            "supplier": await m.register("880000004", "SUPPLIER"),
            "provider": await m.register(Q, "DR_PROVIDER"),
            "firm": await m.register("880000022", "ENGINEERING_FIRM"),
        }
        self.read_only = {
            role: party.using(key=(await party.call("issueKey", "IssueKeyInput", "key", readOnly=True))["key"])
            for role, party in self.insiders.items()
        }
        self.nobody = m.a.using()
        self.nobody.key = None
        self.foreigners = await self._namesakes_elsewhere(anyone, profile)
        return self

    async def _place_orders(self):
        """Returns the id of the one that `b` sent, which `a` must not see."""
        m, secret = self.m, {"reference": "SECRET-REFERENCE"}
        if not m.has_agent:
            return id_of(await m.b.switch(customer=customer(contactName="Secret Newcomer"), **secret))
        await m.schedule(await m.c.switch("2027-03-10"))
        return await m.schedule(await m.b.move_in("2027-03-15", customer=customer("Secret Newcomer"), **secret))

    async def _namesakes_elsewhere(self, anyone, profile):
        """They have the insiders' DUNS numbers, in an empty market."""
        elsewhere = Sandbox()
        elsewhere.point = self.m.point
        made = await anyone.call("createSandbox", "SandboxInput", "key", profile=profile, now="2027-03-01T15:00:00Z")
        elsewhere.operator = anyone.using(key=made["key"])
        others = {}
        for role, party in self.insiders.items():
            if role != "operator":
                others[role] = await elsewhere.register(party.duns, (await party.ask("{ me { role } }"))["me"]["role"])
        return others | {"operator": elsewhere.operator}

    def choose(self, name, expected):
        """Aims each argument at the insiders' business."""
        if expected.name == "ServicePointKey":
            return self.m.point
        if name == "reference":
            return f"WALK-{next(_references)}"
        if expected.name == "BankAccountInput":
            return FIRMS_BANK | {"accountNumber": "12345678"}
        known = {
            "zip": ZIP,
            "program": "PEAK",
            "text": "12 Example",
            "firm": FIRM,
            "distributionCompany": DC,
            "profile": "texas",
        }
        return self.ids.get(name) if expected.name == "ID" else known.get(name)
