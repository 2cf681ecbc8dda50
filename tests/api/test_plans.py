"""A cached plan and Strawberry give the same data, errors and privacy, for queries drawn at random from the schema."""

import json
import random

import pytest
import strawberry
from graphql import get_named_type, is_abstract_type, is_enum_type, is_leaf_type, is_required_argument

from switchgear.api import plans
from switchgear.api.context import Visitor
from switchgear.api.schema import _begin, schema
from switchgear.hub.watcher import Watcher
from tests.support.client import Party, Sandbox
from tests.support.data import DC, ESI_ID

TYPES = schema._schema
QUERIES_A_VIEWER = 60


def in_brackets(parts):
    return f"({' '.join(parts)})" if parts else ""


class Drawing:
    """One document, with aliases, repeated fields, fragments, variables, and arguments both good and bad."""

    def __init__(self, seed, ids):
        self.chance = random.Random(seed)
        self.fragments, self.declared, self.variables = [], [], {}
        self.by_name = {
            "id": [*ids, "req_none", "spt_0"],
            "reference": ["won", "unused", "nul\x00"],
            "first": [1, 2, 50, 50, 50, 0, 101, -1],
            "waitSeconds": [0, 0, 61],
        }
        account = {"distributionCompany": DC, "number": "42", "commodity": "ELECTRIC"}
        self.by_type = {
            "ServicePointKey": [{"esiId": ESI_ID}, {"esiId": ESI_ID}, {"esiId": "1" * 17}, {"account": account}],
            "Date": ["2027-03-01", "2027-03-20", "2025-01-01"],
            "Sequence": [0, 1],
        }
        body = self.selection(TYPES.query_type, 4, most=2)
        self.query = f"query{in_brackets(self.declared)} {body} {' '.join(self.fragments)}"

    def selection(self, parent, depth, most=6):
        names = [name for name, field in parent.fields.items() if self.can_ask(field, depth)]
        parts = [self.field(parent, name, depth) for name in self.chance.choices(names, k=most if names else 0)]
        if not parts or self.chance.random() < 0.3:
            parts.append("__typename")
        for kind in TYPES.get_possible_types(parent) if is_abstract_type(parent) and depth else ():
            if kind.name in ("Enrollment", "ServicePoint", "Transaction") or self.chance.random() < 0.1:
                parts.append(f"... on {kind} {self.selection(kind, depth - 1, most=3)}")
        if self.chance.random() < 0.2:
            self.fragments.append(f"fragment F{len(self.fragments)} on {parent} {{ {parts[0]} }}")
            parts.append(f"...F{len(self.fragments) - 1}")
        return f"{{ {' '.join(parts)} }}"

    def can_ask(self, field, depth):
        needed = (self.values(name, each) for name, each in field.args.items() if is_required_argument(each))
        return (depth > 0 or is_leaf_type(get_named_type(field.type))) and all(needed)

    def values(self, name, argument):
        named = get_named_type(argument.type)
        return list(named.values) if is_enum_type(named) else self.by_type.get(named.name) or self.by_name.get(name)

    def field(self, parent, name, depth):
        field, given = parent.fields[name], []
        for argument_name, argument in field.args.items():
            values = self.values(argument_name, argument)
            if values and (is_required_argument(argument) or self.chance.random() < 0.4):
                given.append(f"{argument_name}: {self.value(argument, self.chance.choice(values))}")
        named = get_named_type(field.type)
        below = "" if is_leaf_type(named) else self.selection(named, depth - 1, most=4)
        # A field that is asked for twice under one key is merged.
        alias = f"a{self.chance.getrandbits(32)}" if given else f"{parent}_{name}"
        return f"{alias}: {name}{in_brackets(given)} {below}"

    def value(self, argument, value):
        if isinstance(value, int) and self.chance.random() < 0.5:
            return value
        name = f"v{len(self.declared)}"
        self.declared.append(f"${name}: {argument.type}")
        self.variables[name] = value
        return f"${name}"


@pytest.fixture(scope="module")
async def busy(stack, http):
    """A point with a confirmed switch, its loser told, a rival's rejected switch, and an order not yet answered."""
    m = await Sandbox.open(Party(http, stack.url, stack.key))
    await m.add_points({"accountNumber": "42"})
    await m.schedule(await m.b.switch("2027-03-15", reference="won"))
    await m.c.switch("2027-03-15")
    await m.c.move_in("2027-03-25")
    seen = await m.operator.ask(
        "{ market { id } me { id } servicePoints { nodes { id } } requests { nodes { id transactions { id } } } }"
    )
    requests = seen["requests"]["nodes"]
    nodes = [seen["market"], seen["me"], *seen["servicePoints"]["nodes"], *requests, *requests[-1]["transactions"]]
    m.ids = [node["id"] for node in nodes]
    return m


def shown(result):
    errors = sorted(json.dumps(error.formatted) for error in result.errors or ())
    return json.dumps(result.data), errors


async def by_plan(hub, key, query, variables):
    return shown(await schema.execute(query, variable_values=variables, context_value=Visitor(hub, Watcher(hub), key)))


async def by_strawberry(hub, key, query, variables):
    context = await _begin(Visitor(hub, Watcher(hub), key))
    return shown(await strawberry.Schema.execute(schema, query, variable_values=variables, context_value=context))


@pytest.mark.parametrize("viewer", ["operator", "dc", "a", "b", "c", "nobody"])
async def test_generated_queries_give_the_same(hub, busy, viewer):
    key = getattr(busy, viewer).key if viewer != "nobody" else "sg_unknown"
    planned = 0
    for number in range(QUERIES_A_VIEWER):
        drawn = Drawing(f"{viewer}{number}", busy.ids)
        planned += plans.find(TYPES, drawn.query, None) is not None
        data, errors = await by_plan(hub, key, drawn.query, drawn.variables)
        expected_data, expected_errors = await by_strawberry(hub, key, drawn.query, drawn.variables)
        assert data == expected_data, drawn.query
        if data == "null":
            # Which of several failures ends an operation first is a race, in either.
            assert errors, drawn.query
        else:
            assert errors == expected_errors, drawn.query
    assert planned > 0.8 * QUERIES_A_VIEWER


@pytest.mark.parametrize(
    "query",
    [
        "{ me { name } servicePoints(first: 101) { nodes { id } } }",
        '{ submission(reference: "won") { reference decision(waitSeconds: 61) { accepted } } }',
        "mutation { deleteSandbox { marketId } acknowledge(input: {through: 1}) { acknowledgedThrough } }",
        "mutation { a: acknowledge(input: {through: 999}) { __typename } b: acknowledge(input: {through: 0}) "
        "{ acknowledgedThrough } }",
    ],
)
async def test_a_failure_nulls_the_same_place_with_the_same_error(hub, busy, query):
    assert plans.find(TYPES, query, None)
    data, errors = await by_plan(hub, busy.b.key, query, {})
    assert errors
    assert (data, errors) == await by_strawberry(hub, busy.b.key, query, {})


async def test_a_mutation_gives_the_same(hub, busy):
    query = """mutation($input: SwitchInput!) { requestSwitch(input: $input) {
        reference receivedAt replayed decision { accepted reasons { code message } request { id status } } } }"""
    variables = {"input": busy.a.switch_input("2020-01-01")}
    await busy.a.ask(query, **variables)
    for key in (busy.a.key, busy.dc.key, None):
        assert await by_plan(hub, key, query, variables) == await by_strawberry(hub, key, query, variables)


@pytest.mark.parametrize(
    "query",
    [
        "{ me { name @skip(if: true) } }",
        "{ __schema { queryType { name } } }",
        "subscription { transactions { id } }",
        "{ me { noSuchField } }",
        "{ me {",
        "query A { me { id } } query B { me { id } }",
    ],
)
def test_the_rest_is_left_to_strawberry(query):
    assert plans.find(TYPES, query, None) is None
