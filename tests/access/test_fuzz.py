"""Seeded random arguments for every query and mutation. FUZZ_ROUNDS=50 makes it a long run."""

import os
import random

import graphql
import pytest

from tests.access.documents import ROOTS, operation, values
from tests.access.test_walk import RULES, allowed, codes

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "2"))
ODD = {
    "String": ["", " ", "--", "'; DROP TABLE points; --", "=1+1", "{{ 7*7 }}", "~*>\n", "é漢🙂", "%_\\", "9" * 9000],
    "ID": ["", "spt_", "spt_" + "9" * 30, "req_é", "mkt_0"],
    "Date": ["1900-01-01", "2199-12-31", "2027-03-01", "2027-02-28", "2028-02-29"],
    "DateTime": ["1900-01-01T00:00:00+23:59", "2199-12-31T23:59:59-23:59"],
    "Decimal": ["0", "0.000000001", "9" * 15 + ".999999999"],
    "Int": [0, -1, 100, 2**31 - 1, -(2**31)],
    "Sequence": [0, 2**53 - 1],
    "Boolean": [True, False],
}
UNFIT = {
    "String": ["a\x00b", "\ud800", "x" * 200_001],
    "ID": ["\x00", "\udfff"],
    "Date": ["9999-12-31", "0001-01-01", 20270301],
    "DateTime": ["9999-12-31T23:59:59Z"],
    "Decimal": ["NaN", "Infinity", "1e400", float("nan")],
    "Int": [float("nan"), 2**31],
    "Sequence": [-1, 1.5, 2**63],
}
FIELDS = [
    (root, name)
    for root in ("Query", "Mutation")
    for name, field in ROOTS[root].fields.items()
    if field.args and "live" not in RULES[root].get(name, "")
]


def leaves(given, fields):
    """Each place that holds a scalar, with the scalar's name."""
    for key, value in given.items():
        holder, place = (value, 0) if isinstance(value, list) else (given, key)
        named = graphql.get_named_type(fields[key].type)
        if graphql.is_input_object_type(named):
            holder[place] = dict(holder[place])
            yield from leaves(holder[place], named.fields)
        else:
            yield holder, place, named.name


@pytest.mark.parametrize(("root", "name"), FIELDS)
async def test_odd_arguments_never_fail_the_hub_and_unfit_ones_are_bad_input(scene, root, name):
    arguments, query = ROOTS[root].fields[name].args, operation(root, name, in_full=False)

    def choose(key, expected):
        if graphql.is_enum_type(expected):
            return chance.choice(list(expected.values))
        return (
            chance.choice(ODD[expected.name])
            if expected.name in ODD and chance.random() < 0.2
            else scene.choose(key, expected)
        )

    def wants(key, required):
        return key != "populate" and (required or chance.random() < 0.5)

    for round in range(ROUNDS):
        chance = random.Random(f"{name} {round}")
        party = scene.insiders[chance.choice(allowed(RULES[root][name], scene))]
        given = values(arguments, choose, wants=wants)
        result = await party.post(query, **given)
        assert not codes(result) & {"INTERNAL", "UNAVAILABLE"}, (round, given)
        assert (result.get("data") or {}).get(name) != {"decision": None}, f"round {round} was set aside: {given}"
        if spots := [spot for spot in leaves(given, arguments) if spot[2] in UNFIT]:
            holder, place, scalar = chance.choice(spots)
            holder[place] = chance.choice(UNFIT[scalar])
            assert codes(await party.post(query, **given)) == {"BAD_INPUT"}, (round, place)
