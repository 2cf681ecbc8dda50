import pytest

from tests.support.client import customer, refusal


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"servicePoint": {"esiId": 10443720000000999}}, "as a string"),
        ({"servicePoint": {"esiId": "1.04437E+16"}}, "8 to 36 digits"),
        ({"servicePoint": {}}, "exactly one"),
        ({"requestedDate": "03/15/2027"}, "YYYY-MM-DD"),
        ({"requestedDate": "2027-02-30"}, "requestedDate"),
        ({"requestedDate": "9999-12-31"}, "1900 to 2199"),
        ({"reference": ""}, "1 to 64"),
        ({"reference": "x" * 65}, "1 to 64"),
        ({"customer": customer("A\x00B")}, "customer.name holds a NUL"),
        ({"customer": customer(phone="\ud800")}, "customer.phone"),
        ({"supplierAccountNumber": "x" * 10_001}, "10,000 characters"),
        ({"authorization": {"method": "WRITTEN", "obtainedAt": "2027-03-01T09:00:00"}}, "with its offset"),
        ({"billing": {"type": "\ud800", "calculator": "DUAL"}}, "BillingParty"),
    ],
)
async def test_bad_input_names_its_cause_and_stores_nothing(m, fields, words):
    refused = await refusal(m.b.switch(**fields))
    assert (refused.code, words in refused.message) == ("BAD_INPUT", True), refused.message
    assert await m.b.feed() == []


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("{ me {", "BAD_INPUT"),
        ("{ nonsense }", "BAD_INPUT"),
        ("{ servicePoint(key: {esiId: 10443720000000999}) { id } }", "BAD_INPUT"),
        ('{ requests(after: "nonsense") { nodes { id } } }', "BAD_INPUT"),
        ("{ feed(after: -1) { head } }", "BAD_INPUT"),
        ("{ ...F } fragment F on Query { ...F }", "BAD_INPUT"),
        ("{ requests(first: 101) { nodes { id } } }", "LIMIT_EXCEEDED"),
        ("{ requests { nodes {" + "transactions { request {" * 10 + "id" + "}" * 23, "LIMIT_EXCEEDED"),
        ("{ " + " ".join(f"a{n}: __typename" for n in range(1001)) + "}", "LIMIT_EXCEEDED"),
        ("{a" * 5000 + "}" * 5000, "LIMIT_EXCEEDED"),
    ],
    ids=lambda value: value[:30],
)
async def test_a_bad_query_has_a_code(anyone, query, code):
    assert (await refusal(anyone.ask(query))).code == code


async def test_a_body_that_is_not_json_gets_an_error_in_json(anyone):
    reply = await anyone.http.post(f"{anyone.url}/graphql", content=b"{", headers={"Content-Type": "application/json"})
    assert (reply.status_code, reply.json()["errors"][0]["extensions"]) == (400, {"code": "BAD_INPUT"})


async def test_one_bad_mutation_in_a_batch_spoils_only_itself(m):
    query = """mutation($bad: SwitchInput!, $good: SwitchInput!) {
        bad: requestSwitch(input: $bad) { replayed } good: requestSwitch(input: $good) { replayed } }"""
    result = await m.b.post(query, bad=m.b.switch_input(zip="\x00"), good=m.b.switch_input())
    assert result["data"] == {"bad": None, "good": {"replayed": False}}
