"""Reads variables and arguments. Only sound input is read here: the words for a fault are graphql-core's."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import graphql
from graphql import GraphQLField, GraphQLInputObjectType, GraphQLSchema, Undefined
from graphql.execution.values import VariableValues, get_argument_values, get_variable_values
from graphql.utilities.coerce_input_value import coerce_default_value, coerce_input_literal

_Read = Callable[[Any], Any]


def variables_reader(
    schema: GraphQLSchema, operation: graphql.OperationDefinitionNode
) -> Callable[[Any], VariableValues | None]:
    declared = operation.variable_definitions or ()
    readers = {each.variable.name.value: _reader(graphql.type_from_ast(schema, each.type)) for each in declared}

    def read(given: Any) -> VariableValues | None:
        try:
            return VariableValues({}, {name: read_value(given[name]) for name, read_value in readers.items()})
        except Exception:
            # One is left out, or it is not as expected.
            found = get_variable_values(schema, declared, given or {}, 1)
            return None if isinstance(found, list) else found

    return read


def arguments_reader(field: GraphQLField, node: graphql.FieldNode) -> Callable[[VariableValues], dict[str, Any]]:
    read_written = _parts_reader(field.args, node.arguments or ())

    def read(variables: VariableValues) -> Any:
        try:
            return read_written(variables.coerced)
        except Exception:
            # There is a list, a null, or a variable that was left out.
            return get_argument_values(field, node, variables)

    return read


def _parts_reader(declared: dict[str, Any], written: Iterable[Any]) -> _Read:
    """From the variables to the arguments of a field, or to the fields of an object that the query spells out."""
    defaults = _defaults(declared)
    readers = [(each.name.value, _literal_reader(declared[each.name.value].type, each.value)) for each in written]
    return lambda variables: defaults | {name: read(variables) for name, read in readers}


def _literal_reader(expected: Any, node: Any) -> _Read:
    """From the variables to one value that the query writes. It raises at what it leaves to graphql-core."""
    inner: Any = graphql.get_nullable_type(expected)
    if isinstance(node, graphql.VariableNode):
        return lambda variables: _present(variables[node.name.value])
    if isinstance(node, graphql.ObjectValueNode) and graphql.is_input_object_type(inner):
        read_fields = _parts_reader(inner.fields, node.fields)
        return lambda variables: inner.out_type(read_fields(variables))
    is_plain = graphql.is_leaf_type(inner) and not isinstance(node, graphql.ListValueNode | graphql.ObjectValueNode)
    constant = coerce_input_literal(node, expected) if is_plain else None
    return lambda _: _present(constant)


def _present(value: Any) -> Any:
    if value is None:
        raise TypeError
    return value


def _defaults(declared: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, each in declared.items() if (value := coerce_default_value(each)) is not Undefined}


def keywords_builder(field: GraphQLField) -> Callable[[dict[str, Any]], dict[str, Any]]:
    """From a field's arguments, as graphql-core gives them, to what its Python function takes."""
    keywords = [each.python_name for each in field.extensions["strawberry-definition"].arguments]
    builders = {
        name: (keyword, _builder(argument.type))
        for keyword, (name, argument) in zip(keywords, field.args.items(), strict=True)
    }
    return lambda given: {keyword: build(given[name]) for name, (keyword, build) in builders.items() if name in given}


def _reader(expected: Any) -> _Read:
    """From JSON to what graphql-core would make of it. It raises at anything unusual."""
    read_present, may_be_null = _present_reader(expected), graphql.is_nullable_type(expected)

    def read(value: Any) -> Any:
        if value is not None:
            return read_present(value)
        if not may_be_null:
            raise TypeError
        return None

    return read


def _present_reader(expected: Any) -> _Read:
    inner: Any = graphql.get_nullable_type(expected)
    if graphql.is_list_type(inner):
        return _list_reader(_reader(inner.of_type))
    if graphql.is_enum_type(inner):
        return {name: inner.coerce_input_value(name) for name in inner.values}.__getitem__
    return _object_reader(inner) if graphql.is_input_object_type(inner) else inner.coerce_input_value


def _list_reader(read_item: _Read) -> _Read:
    return lambda given: [read_item(each) for each in (given if isinstance(given, list) else [given])]


@cache
def _object_reader(expected: GraphQLInputObjectType) -> _Read:
    readers = {name: _present_reader(field.type) for name, field in expected.fields.items()}
    nullable = {name for name, field in expected.fields.items() if graphql.is_nullable_type(field.type)}
    required = {name for name, field in expected.fields.items() if graphql.is_required_input_field(field)}
    defaults = _defaults(expected.fields)

    def read(given: dict[str, Any]) -> Any:
        if not required <= given.keys():
            raise KeyError
        values = defaults.copy()
        for name, value in given.items():
            if value is None and name not in nullable:
                raise TypeError
            values[name] = None if value is None else readers[name](value)
        return expected.out_type(values)

    return read


def _builder(expected: Any) -> _Read:
    """From that to the hub's own value. Every input type has a `from_input`, from `structs.declare_input`."""
    inner: Any = graphql.get_nullable_type(expected)
    if graphql.is_list_type(inner):
        build_item = _builder(inner.of_type)
        return lambda items: None if items is None else [build_item(each) for each in items]
    if graphql.is_input_object_type(inner):
        from_input = inner.extensions["strawberry-definition"].from_input
        return lambda given: None if given is None else from_input(None, given, None)
    return lambda value: value
