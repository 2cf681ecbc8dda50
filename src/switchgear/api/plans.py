"""Runs a query or a mutation from a plan that is worked out once for each document.

graphql-core works out anew, for every value, which fields are selected, how to call the resolver and what type to
expect. A plan remembers that. It has no rules of its own: the document is checked by `limits`, variables and arguments
are coerced by graphql-core, and the resolvers, guards and scalars are the schema's. What it does not handle is left to
Strawberry: subscriptions, introspection, directives, and every request that is refused before it runs.

Under a plan, a resolver's `info` offers only `context`.
"""

import asyncio
from collections.abc import Awaitable, Callable
from functools import lru_cache
from operator import attrgetter
from types import NoneType
from typing import Any, NamedTuple

import graphql
from graphql import FieldNode, GraphQLError, GraphQLField, GraphQLObjectType, GraphQLSchema
from graphql.execution.collect_fields import FieldDetails, FragmentDetails, collect_fields, collect_subfields
from graphql.execution.values import VariableValues, get_argument_values, get_variable_values
from strawberry.types import ExecutionResult
from strawberry.types.graphql import OperationType

from switchgear.api import limits
from switchgear.api.context import Context
from switchgear.errors import HubError

_NO_VARIABLES = VariableValues({}, {})
_WRITTEN_AS_IS = {"String": str, "ID": str, "EsiId": str, "Duns": str, "Boolean": bool}

# Where a value goes: the place above, the dict or list, the key in it, and what is expected there.
_Place = tuple["_Place | None", Any, str | int, "_Shape"]
# A field of one type: its key in the result, its attribute or else its resolver, and what is expected of it.
_Step = tuple[str, Callable[[Any], Any] | None, Callable[[Any, "_Run"], Any], "_Shape"]


def find(schema: GraphQLSchema, query: str | None, operation_name: str | None) -> "Plan | None":
    if not query or len(query) > limits.MAX_CACHED_CHARACTERS or not isinstance(operation_name, str | None):
        return None
    return _plan(schema, query, operation_name)


@lru_cache(maxsize=1000)
def _plan(schema: GraphQLSchema, query: str, operation_name: str | None) -> "Plan | None":
    if any(mark in query.replace("__typename", "") for mark in ("@", "__schema", "__type")):
        return None
    try:
        document, faults = limits.check(schema, query)
    except (GraphQLError, HubError):
        return None
    operation = None if faults else graphql.get_operation_ast(document, operation_name)
    if operation is None or operation.operation is graphql.OperationType.SUBSCRIPTION:
        return None
    return Plan(schema, document, operation)


class Plan:
    def __init__(
        self, schema: GraphQLSchema, document: graphql.DocumentNode, operation: graphql.OperationDefinitionNode
    ) -> None:
        self.schema = schema
        self.operation = operation
        self.kind = OperationType(operation.operation.value)
        self.fragments = {
            each.name.value: FragmentDetails(each)
            for each in document.definitions
            if isinstance(each, graphql.FragmentDefinitionNode)
        }
        root = schema.get_root_type(operation.operation)
        assert root
        selected = collect_fields(schema, self.fragments, _NO_VARIABLES, root, operation).grouped_field_set
        steps = [self.step(root, key, details) for key, details in selected.items()]
        self._shape = _Shape(self, root, [], root.name)
        self._turns = [[step] for step in steps] if self.kind is OperationType.MUTATION else [steps]

    async def run(self, context: Context, given: dict[str, Any] | None) -> ExecutionResult | None:
        """None if the variables do not fit, and then nothing has run. Errors are not yet classified."""
        variables = get_variable_values(self.schema, self.operation.variable_definitions or (), given or {}, 1)
        if isinstance(variables, list):
            return None
        run = _Run(context, variables)
        result: dict[str, Any] = {"data": {}}
        for steps in self._turns:
            if result["data"] is not None:
                run.fill(None, steps, result["data"], (None, result, "data", self._shape))
                await run.finish()
        return ExecutionResult(result["data"], run.errors or None)

    def step(self, parent: GraphQLObjectType, key: str, details: list[FieldDetails]) -> _Step:
        node = details[0].node
        field = self.schema.get_field(parent, node.name.value)
        assert field
        shape = _Shape(self, field.type, details, f"{parent.name}.{node.name.value}")
        declared = field.extensions.get("strawberry-definition")
        if declared is None:
            return key, None, lambda *_: parent.name, shape
        resolve = _through_strawberry(parent, field, node)
        # Root fields are never called directly, since the schema's guard is around them.
        is_root = parent in (self.schema.query_type, self.schema.mutation_type)
        if is_root or node.arguments or declared.extensions:
            return key, None, resolve, shape
        if declared.base_resolver is None:
            return key, attrgetter(declared.python_name), resolve, shape
        return key, None, _directly(declared.base_resolver) or resolve, shape


class _Info(NamedTuple):
    context: Context
    field_name: str
    parent_type: GraphQLObjectType


def _through_strawberry(parent: GraphQLObjectType, field: GraphQLField, node: FieldNode) -> Callable[..., Any]:
    resolve, name = field.resolve, node.name.value
    assert resolve
    return lambda source, run: resolve(
        source, _Info(run.context, name, parent), **get_argument_values(field, node, run.variables)
    )


def _directly(resolver: Any) -> Callable[..., Any] | None:
    """With no arguments to convert, a resolver that takes its object and then `info` needs no wrapper."""
    call = getattr(resolver.wrapped_func, "__func__", resolver.wrapped_func)
    source = resolver.self_parameter or resolver.parent_parameter or resolver.root_parameter
    order = list(resolver.signature.parameters.values())
    if source is None or order[0] != source:
        return None
    if resolver.info_parameter is None:
        return lambda source, _: call(source)
    return call if order[1] == resolver.info_parameter else None


class _Shape:
    """What the document expects at one place: a leaf, a list, or an object."""

    __slots__ = ("_plan", "_type", "as_is", "details", "is_required", "item", "label", "serialize", "steps")

    def __init__(self, plan: Plan, expected: Any, details: list[FieldDetails], label: str) -> None:
        self._plan, self.details, self.label = plan, details, label
        self._type: Any = graphql.get_nullable_type(expected)
        self.steps: dict[type, list[_Step]] = {}
        self.is_required = graphql.is_non_null_type(expected)
        self.item = _Shape(plan, self._type.of_type, details, label) if graphql.is_list_type(self._type) else None
        self.serialize = self._type.coerce_output_value if graphql.is_leaf_type(self._type) else None
        self.as_is = {_WRITTEN_AS_IS.get(str(self._type)), None if self.is_required else NoneType}

    def steps_for(self, value: Any) -> list[_Step]:
        """An interface has steps for each class that turns up."""
        if (steps := self.steps.get(type(value))) is None:
            plan, concrete = self._plan, self._type
            if graphql.is_abstract_type(concrete):
                concrete = plan.schema.type_map[value.__strawberry_definition__.name]
                if not plan.schema.is_sub_type(self._type, concrete):
                    raise TypeError(f"{self.label} cannot be a {concrete}.")
            selected = collect_subfields(
                plan.schema, plan.fragments, _NO_VARIABLES, plan.operation, concrete, self.details
            ).grouped_field_set
            steps = self.steps[type(value)] = [plan.step(concrete, key, each) for key, each in selected.items()]
        return steps


class _Run:
    """One execution. Whatever must be awaited is awaited a level at a time, so each loader fetches once a level."""

    __slots__ = ("_nulled", "_pending", "context", "errors", "variables")

    def __init__(self, context: Context, variables: VariableValues) -> None:
        self.context, self.variables = context, variables
        self.errors: list[GraphQLError] = []
        self._pending: list[tuple[Awaitable[Any], _Place]] = []
        self._nulled: set[tuple[str | int, ...]] = set()

    def fill(self, source: Any, steps: list[_Step], result: dict[str, Any], place: _Place) -> None:
        for key, attribute, resolve, shape in steps:
            try:
                value = attribute(source) if attribute else resolve(source, self)
            except Exception as error:
                value = error
            if type(value) in shape.as_is:
                result[key] = value
            elif below := shape.steps.get(type(value)):
                result[key] = {}
                self.fill(value, below, result[key], (place, result, key, shape))
            else:
                self._put(value, (place, result, key, shape))

    async def finish(self) -> None:
        while level := self._pending:
            self._pending = []
            if len(level) > 1:
                values = await asyncio.gather(*(awaitable for awaitable, _ in level), return_exceptions=True)
            else:
                try:
                    values = [await level[0][0]]
                except Exception as error:
                    values = [error]
            for value, (_, place) in zip(values, level, strict=True):
                self._put(value, place)

    def _put(self, value: Any, place: _Place) -> None:
        _, into, key, shape = place
        into[key] = None
        try:
            if isinstance(value, BaseException):
                raise value
            if value is None:
                if shape.is_required:
                    raise TypeError(f"Cannot return null for non-nullable field {shape.label}.")
            elif hasattr(value, "__await__"):
                self._pending.append((value, place))
            elif shape.serialize:
                into[key] = shape.serialize(value)
            elif shape.item:
                items = into[key] = list(value)
                for index, item in enumerate(items):
                    self._put(item, (place, items, index, shape.item))
            else:
                into[key] = {}
                self.fill(value, shape.steps_for(value), into[key], place)
        except Exception as error:
            self._fail(error, place)

    def _fail(self, error: Exception, place: _Place) -> None:
        """Nulls the nearest place that may be null. What fails below a place already nulled is not reported."""
        nullable = place
        while nullable[3].is_required and nullable[0]:
            nullable = nullable[0]
        path = _path(nullable)
        if not any(path[:length] in self._nulled for length in range(len(path) + 1)):
            self._nulled.add(path)
            nullable[1][nullable[2]] = None
            self.errors.append(graphql.located_error(error, [each.node for each in place[3].details], _path(place)))


def _path(place: _Place) -> tuple[str | int, ...]:
    above, _, key, _ = place
    return (*_path(above), key) if above else ()
