"""Writes a GraphQL operation for any root field, and values for its arguments, from the schema alone."""

from collections import deque

import graphql

from switchgear.api.schema import schema

SCHEMA = graphql.build_schema(schema.as_str())
ROOTS = {"Query": SCHEMA.query_type, "Mutation": SCHEMA.mutation_type, "Subscription": SCHEMA.subscription_type}
_SCALARS = {
    **{"String": "Text", "ID": "none", "Int": 5, "Float": 1, "Boolean": True, "Sequence": 0, "Decimal": "1"},
    **{"Date": "2027-03-20", "DateTime": "2027-03-20T00:00:00Z", "Duns": "880000099", "EsiId": "00000099"},
}


def operation(root, name, *, in_full=True):
    """It selects every field that can be reached, each type once."""
    field = ROOTS[root].fields[name]
    # A page whose size is a variable is costed as a full one, which is too dear with every field selected.
    fixed = {"first": 30} if in_full else {}
    variables = ", ".join(f"${key}: {argument.type}" for key, argument in field.args.items() if key not in fixed)
    arguments = ", ".join(f"{key}: {fixed.get(key, f'${key}')}" for key in field.args)
    named = graphql.get_named_type(field.type)
    if graphql.is_leaf_type(named):
        selection = ""
    elif in_full:
        selection = _everything(named)
    else:
        selection = "{ decision(waitSeconds: 30) { accepted } }" if named.name == "Submission" else "{ __typename }"
    return f"{root.lower()}{variables and f'({variables})'} {{ {name}{arguments and f'({arguments})'} {selection} }}"


def _everything(start):
    """Breadth first, so that each type is spelled out at its nearest place."""
    top, seen = {}, {start.name}
    waiting = deque([(start, top)])
    while waiting:
        named, selection = waiting.popleft()
        selection["__typename"] = None
        if graphql.is_abstract_type(named):
            for concrete in SCHEMA.get_possible_types(named):
                if concrete.name not in seen:
                    seen.add(concrete.name)
                    waiting.append((concrete, selection.setdefault(f"... on {concrete.name}", {})))
            continue
        for key, field in named.fields.items():
            inner, aliased = graphql.get_named_type(field.type), f"{named.name}_{key}: {key}"
            if graphql.is_leaf_type(inner):
                selection[aliased] = None
            elif key != "edges":
                selection[aliased] = _glimpse(inner) if inner.name in seen else {}
                if inner.name not in seen:
                    seen.add(inner.name)
                    waiting.append((inner, selection[aliased]))
    return _write(top)


def _glimpse(named):
    """Of a type that is spelled out elsewhere: the fields that would give a customer or an account away."""
    telling = {"Customer": "name", "Meter": "number", "BankAccount": "accountNumber"}
    return {telling.get(named.name, "__typename"): None}


def _write(selection):
    return "{ " + " ".join(f"{key} {_write(inner) if inner else ''}" for key, inner in selection.items()) + " }"


def values(fields, choose, *, wants=lambda name, required: required):
    """For arguments or an input's fields. `choose(name, type)` gives a value, or None to leave that to this."""
    return {
        name: _value(name, field.type, choose, wants)
        for name, field in fields.items()
        if wants(name, graphql.is_non_null_type(field.type))
    }


def _value(name, expected, choose, wants):
    expected = graphql.get_nullable_type(expected)
    if graphql.is_list_type(expected):
        return [_value(name, expected.of_type, choose, wants)]
    if (chosen := choose(name, expected)) is not None:
        return chosen
    if graphql.is_input_object_type(expected):
        return values(expected.fields, choose, wants=wants)
    return next(iter(expected.values)) if graphql.is_enum_type(expected) else _SCALARS[expected.name]


def fields_with_values(result):
    """(type, field) of each field in a result of `operation` that is neither null nor empty."""
    if isinstance(result, list):
        for item in result:
            yield from fields_with_values(item)
    elif isinstance(result, dict):
        for key, value in result.items():
            if "_" in key.strip("_") and value not in (None, []):
                yield tuple(key.split("_", 1))
            yield from fields_with_values(value)
