"""A cached plan and Strawberry give the same data, errors and privacy, for queries drawn at random from the schema."""

import json
import random
from contextlib import aclosing

import graphql
import msgspec
import pytest
import strawberry
from graphql import get_named_type, is_abstract_type, is_enum_type, is_leaf_type, is_required_argument
from graphql.execution.values import VariableValues, get_argument_values, get_variable_values
from strawberry.types.arguments import convert_arguments

from switchgear.api.context import Visitor
from switchgear.api.plans import cache, inputs
from switchgear.api.schema import _begin, schema
from switchgear.errors import BadInput
from switchgear.hub.watcher import Watcher
from tests.access.documents import ROOTS, operation, values
from tests.access.test_fuzz import leaves
from tests.support.client import Party, Sandbox
from tests.support.data import DC, ESI_ID, A

TYPES = schema._schema
QUERIES_A_VIEWER = 60


def in_brackets(parts):
    return f"({' '.join(parts)})" if parts else ""


class Drawing:
    """One document, with aliases, repeated fields, fragments, variables, and arguments both good and bad."""

    def __init__(self, seed, ids, field=None):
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
        if field:
            kind, body = "subscription", f"{{ {field} {self.selection(TYPES.type_map['Transaction'], 3)} }}"
        else:
            kind, body = "query", self.selection(TYPES.query_type, 4, most=2)
        self.query = f"{kind}{in_brackets(self.declared)} {body} {' '.join(self.fragments)}"

    def selection(self, parent, depth, most=6):
        names = [name for name, field in parent.fields.items() if self.can_ask(field, depth)]
        parts = [self.field(parent, name, depth) for name in self.chance.choices(names, k=most if names else 0)]
        if not parts or self.chance.random() < 0.3:
            parts.append("__typename")
        for kind in TYPES.get_possible_types(parent) if is_abstract_type(parent) and depth else ():
            if kind.name in ("Enrollment", "ServicePoint", "Transaction") or self.chance.random() < 0.1:
                parts.append(f"... on {kind} {self.condition()} {self.selection(kind, depth - 1, most=3)}")
        if self.chance.random() < 0.2:
            self.fragments.append(f"fragment F{len(self.fragments)} on {parent} {{ {parts[0]} }}")
            parts.append(f"...F{len(self.fragments) - 1} {self.condition()}")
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
        return f"{alias}: {name}{in_brackets(given)} {self.condition()} {below}"

    def condition(self):
        if self.chance.random() > 0.1:
            return ""
        name = f"v{len(self.declared)}"
        self.declared.append(f"${name}: Boolean!")
        self.variables[name] = self.chance.random() < 0.5
        return f"@{self.chance.choice(['include', 'skip'])}(if: ${name})"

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
    # Enough for lists to be written a column at a time, and unlike each other.
    unserved = {"supplier": None, "supplierSince": None, "customer": None, "status": "DE_ENERGIZED"}
    assert not await m.add_points(
        {"accountNumber": "42", "esiId": "00000042"} | unserved,
        *({"esiId": f"{number:08}", "supplierAccountNumber": f"S{number}"} for number in range(9)),
        {"accountNumber": "42", "commodity": "GAS", "premise": None, "meters": []},
    )
    for number in range(9):
        await m.b.switch("2027-03-16", servicePoint={"esiId": f"{number:08}"})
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


def is_planned(query, variables=None):
    return cache.Document(TYPES, query).plan(None, variables or {})[0] is not None


def shown(result):
    errors = sorted(json.dumps(error.formatted) for error in result.errors or ())
    return json.dumps(msgspec.to_builtins(result.data)), errors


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
        planned += is_planned(drawn.query, drawn.variables)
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
    assert is_planned(query)
    data, errors = await by_plan(hub, busy.b.key, query, {})
    assert errors
    assert (data, errors) == await by_strawberry(hub, busy.b.key, query, {})


@pytest.mark.parametrize("viewer", ["operator", "dc", "a", "b"])
@pytest.mark.parametrize("wanted", [None, {"supplier": A}, {"commodity": "GAS"}])
async def test_a_book_that_is_read_in_parts_gives_what_whole_points_do(hub, busy, viewer, wanted):
    fields = TYPES.type_map["ServicePoint"].fields
    parts = [f"{name} {whole(field.type)}" for name, field in fields.items()]
    plain = [part for part in parts if not part.startswith(("supplyHistory", "drEnrollments", "available"))]
    for selection in (*parts, " ".join(plain), "__typename", "... on Node { id }", 'supplier(on: "2027-03-20") { id }'):
        query = f"query($f: ServicePointFilter) {{ servicePoints(filter: $f) {{ nodes {{ {selection} }} }} }}"
        found = await by_plan(hub, getattr(busy, viewer).key, query, {"f": wanted})
        assert found == (await by_strawberry(hub, getattr(busy, viewer).key, query, {"f": wanted}))
        assert found[1] == []


def whole(expected):
    named = get_named_type(expected)
    if is_leaf_type(named):
        return ""
    return f"{{ {' '.join(name for name, each in named.fields.items() if is_leaf_type(get_named_type(each.type)))} }}"


@pytest.mark.parametrize("viewer", ["dc", "a", "b", "nobody"])
async def test_a_subscriptions_events_and_refusals_are_the_same(hub, busy, viewer):
    async def first_events(stream):
        async with aclosing(await stream) as results:
            return [(type(result).__name__, shown(result)) async for result in first_few(results)]

    async def first_few(results):
        for _ in range(2):
            if result := await anext(results, None):
                yield result

    key = getattr(busy, viewer).key if viewer != "nobody" else "sg_unknown"
    field = "allTransactions" if viewer == "dc" else "transactions(after: 0)"
    for number in range(10):
        drawn = Drawing(f"{viewer}{number}", busy.ids, field=field)
        assert is_planned(drawn.query, drawn.variables)
        visitor = Visitor(hub, Watcher(hub), key)
        planned = schema.stream(drawn.query, variable_values=drawn.variables, context_value=visitor)
        context = await _begin(visitor)
        plain = strawberry.Schema.stream(schema, drawn.query, variable_values=drawn.variables, context_value=context)
        assert await first_events(planned) == await first_events(plain) != [], drawn.query


@pytest.mark.parametrize(("root", "name"), [(root, name) for root in ROOTS for name in ROOTS[root].fields])
def test_variables_and_arguments_are_read_as_graphql_core_and_strawberry_read_them(root, name):
    chance, field = random.Random(name), TYPES.type_map[root].fields[name]
    declared = graphql.parse(operation(root, name, in_full=False)).definitions[0]
    for _ in range(20):
        given = values(
            field.args,
            lambda name, _: {"state": "TX"}.get(name),
            wants=lambda _, required: required or chance.random() < 0.7,
        )
        if (spots := list(leaves(given, field.args))) and chance.random() < 0.7:
            holder, place, _ = chance.choice(spots)
            holder[place] = chance.choice([None, None, 1, 1.5, "x", True, [], ["x"], {}])
        expected = get_variable_values(TYPES, declared.variable_definitions or (), given)
        found = inputs.variables_reader(TYPES, declared)(given)
        assert (found and found.coerced) == (None if isinstance(expected, list) else expected.coerced), given
        if found:
            arguments = field.extensions["strawberry-definition"].arguments
            converted = outcome(
                convert_arguments, found.coerced, arguments, schema.schema_converter.scalar_registry, schema.config
            )
            assert outcome(inputs.keywords_builder(field), found.coerced) == converted


@pytest.mark.parametrize(("root", "name"), [(root, name) for root in ROOTS for name in ROOTS[root].fields])
def test_arguments_that_a_query_spells_out_are_read_as_graphql_core_reads_them(root, name):
    chance, field = random.Random(name), TYPES.type_map[root].fields[name]

    def spelled(value, expected):
        """Any part may be a variable, which may be null or left out."""
        if chance.random() < 0.3:
            variable = f"v{chance.getrandbits(32)}"
            if chance.random() < 0.9:
                variables[variable] = value if chance.random() < 0.9 else None
            return f"${variable}"
        inner = graphql.get_nullable_type(expected)
        if isinstance(value, list):
            return f"[{' '.join(spelled(each, inner.of_type) for each in value)}]"
        if graphql.is_input_object_type(inner):
            return f"{{{' '.join(f'{key}: {spelled(each, inner.fields[key].type)}' for key, each in value.items())}}}"
        if inner is expected and chance.random() < 0.1:
            return "null"
        return value if is_enum_type(inner) else json.dumps(value)

    for _ in range(20):
        variables = {}
        given = values(field.args, lambda *_: None, wants=lambda _, required: required or chance.random() < 0.7)
        written = in_brackets([f"{key}: {spelled(value, field.args[key].type)}" for key, value in given.items()])
        (node,) = graphql.parse(f"{{ {name}{written} }}").definitions[0].selection_set.selections
        known = VariableValues({}, variables)
        found = outcome(inputs.arguments_reader(field, node), known, refusal=graphql.GraphQLError)
        assert found == outcome(get_argument_values, field, node, known, refusal=graphql.GraphQLError), written


def outcome(convert, *arguments, refusal=BadInput):
    try:
        return convert(*arguments)
    except refusal as error:
        return str(error)


def test_every_resolver_takes_its_object_and_then_info_as_a_plan_passes_them():
    for named in filter(graphql.is_object_type, TYPES.type_map.values()):
        for field in named.fields.values():
            declared = field.extensions.get("strawberry-definition")
            if resolver := declared and declared.base_resolver:
                taken = list(resolver.signature.parameters)[named.name not in ROOTS :]
                assert (taken[:1] in ([], ["info"]), declared.extensions) == (True, []), (named, declared.name)


async def test_a_mutation_gives_the_same(hub, busy):
    query = """mutation($input: SwitchInput!) { requestSwitch(input: $input) {
        reference receivedAt replayed decision { accepted reasons { code message } request { id status } } } }"""
    variables = {"input": busy.a.switch_input("2020-01-01")}
    await busy.a.ask(query, **variables)
    for key in (busy.a.key, busy.dc.key, None):
        assert await by_plan(hub, key, query, variables) == await by_strawberry(hub, key, query, variables)


async def test_each_setting_of_a_condition_has_its_own_plan(hub, busy):
    query = """query($all: Boolean = true) { servicePoints { nodes { esiId ...More @include(if: $all) } } }
    fragment More on ServicePoint { supplier { duns } status @skip(if: $all) }"""
    for variables in [{"all": False}, {"all": True}, {}, {"all": None}, {"all": 1}, {"all": []}] * 2:
        assert await by_plan(hub, busy.a.key, query, variables) == await by_strawberry(
            hub, busy.a.key, query, variables
        )


PAGE = "servicePoints { nodes { esiId supplier { duns } pendingEnrollments { id transactions { kind } } } }"


@pytest.mark.parametrize(
    "query",
    [
        graphql.get_introspection_query(specified_by_url=True, input_value_deprecation=True),
        '{ me { id } __type(name: "Request") { possibleTypes { name } } none: __type(name: "None") { name } }',
        "{" + " ".join(f"page{number}: {PAGE}" for number in range(40)) + "}",
        '{ servicePoint(key: {esiId: "00000042"}) { esiId } }' + " " * cache.LONG_CHARACTERS,
    ],
    ids=["introspection", "mixed", "in slices", "single use"],
)
async def test_introspection_and_large_operations_give_the_same(hub, busy, query):
    assert is_planned(query)
    data, errors = await by_plan(hub, busy.dc.key, query, {})
    assert (data, errors) == await by_strawberry(hub, busy.dc.key, query, {})
    assert errors == []


@pytest.mark.parametrize("query", ["{ me { noSuchField } }", "query A { me { id } } query B { me { id } }"])
def test_the_rest_is_left_to_strawberry(query):
    assert not is_planned(query)
