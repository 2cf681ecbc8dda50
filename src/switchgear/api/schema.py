"""Puts the schema together, and gives each operation its caller."""

from collections.abc import AsyncGenerator, Callable, Iterable
from contextlib import AbstractContextManager, aclosing, nullcontext
from typing import Any

import strawberry
from graphql import GraphQLEnumType, GraphQLError, GraphQLField, GraphQLInterfaceType, GraphQLObjectType, located_error
from strawberry.schema.config import StrawberryConfig
from strawberry.schema.exceptions import InvalidOperationTypeError
from strawberry.tools import create_type
from strawberry.types import ExecutionContext, ExecutionResult
from strawberry.types.execution import PreExecutionError
from strawberry.types.graphql import OperationType

from switchgear.api import customer_fields, docstrings, errors, scalars
from switchgear.api.context import Context, Visitor
from switchgear.api.fields import Access
from switchgear.api.limits import CheckedDocuments
from switchgear.api.operations.all import FIELDS
from switchgear.api.plans import cache
from switchgear.api.structs import DECLARATIONS, bind_declarations
from switchgear.errors import BadInput, LimitExceeded
from switchgear.market.model.requests import Request
from switchgear.market.processes.all import CATALOG

_DEFINITION = "strawberry-definition"
_ONE_RESULT = frozenset({OperationType.QUERY, OperationType.MUTATION})
_ROOT_DESCRIPTIONS = {
    "Query": "Reads. What the caller may not see is null, or is left out of a list.",
    "Mutation": "Writes. A call that could not be recorded is an error; one that the rules refuse is a Decision.",
    "Subscription": "Pushes, over WebSocket (graphql-transport-ws) or server-sent events.",
}


class NeedsAStream(BadInput):
    def __init__(self) -> None:
        super().__init__(
            "A subscription needs a WebSocket (graphql-transport-ws) or server-sent events (Accept: text/event-stream)."
        )


class Schema(strawberry.Schema):
    """Takes a Visitor as its context. A socket has one for life, so each operation makes a Context of its own."""

    async def execute(
        self,
        query: str | None,
        variable_values: dict[str, Any] | None = None,
        context_value: Any = None,
        root_value: Any = None,
        operation_name: str | None = None,
        allowed_operation_types: Iterable[OperationType] | None = None,
        operation_extensions: dict[str, Any] | None = None,
    ) -> ExecutionResult:
        context = await _begin(context_value)
        allowed = _ONE_RESULT.intersection(allowed_operation_types) if allowed_operation_types else _ONE_RESULT
        prepared = await cache.prepare(self._schema, context, query, operation_name, variable_values)
        _, plan, variables = prepared.only_for(allowed)
        with context.metered():
            if plan and variables:
                return self._classified(await plan.run(context, variables))
            try:
                return await super().execute(
                    query, variable_values, context, root_value, operation_name, allowed, operation_extensions
                )
            except InvalidOperationTypeError as error:
                if error.operation_type is OperationType.SUBSCRIPTION:
                    raise NeedsAStream from None
                raise

    async def stream(self, query: str | None, *args: Any, **options: Any) -> Any:
        return self._results(query, *args, **options)

    async def _results(self, query: str | None, *args: Any, **options: Any) -> AsyncGenerator[Any, None]:
        context = options["context_value"] = await _begin(options["context_value"])
        try:
            given = options.get("variable_values")
            prepared = await cache.prepare(self._schema, context, query, options.get("operation_name"), given)
            prepared = _, plan, variables = prepared.only_for(options.get("allowed_operation_types"))
            if isinstance(context.checked, Exception):
                # On a stream Strawberry would let it escape, and the client would be cut off with no error.
                yield self._classified(PreExecutionError(None, [located_error(context.checked)]))
                return
            with context.metered(), _counted(context, prepared, given):
                results: Any = (
                    plan.stream(context, variables)
                    if plan and variables
                    else await super().stream(query, *args, **options)
                )
                async with aclosing(results):
                    async for result in results:
                        yield self._classified(result)
        except LimitExceeded as error:
            yield self._classified(PreExecutionError(None, [located_error(error)]))

    def _classified(self, result: ExecutionResult) -> ExecutionResult:
        if result.errors:
            self.process_errors(result.errors)
        return result

    def process_errors(self, found: list[GraphQLError], execution_context: ExecutionContext | None = None) -> None:
        for error in found:
            errors.classify(error)


def _counted(context: Context, prepared: cache.Prepared, variables: object) -> AbstractContextManager[None]:
    """Counts an operation on a socket or an event stream, which no connection of its own stands for."""
    limits, who = context.hub.rate_limits, context.who
    if not (who and prepared.document and prepared.plan):
        return nullcontext()
    if prepared.plan.kind is not OperationType.SUBSCRIPTION:
        return limits.holding(who, "calls on sockets")
    if cache.are_long(variables):
        raise LimitExceeded(f"A subscription's variables have at most {cache.LONG_CHARACTERS:,} bytes.")
    return limits.subscribed_with(who, prepared.document)


async def _begin(visitor: Visitor) -> Context:
    context = Context(visitor)
    if caller := await context.try_to_authenticate():
        scalars.market_zone.set(caller.market.rules.calendar.zone)
    return context


def _build() -> Schema:
    represented = bind_declarations()
    _check_requests_have_types()
    roots = {
        name.lower(): create_type(name, [each.field for each in FIELDS if each.root == name], description=text)
        for name, text in _ROOT_DESCRIPTIONS.items()
    }
    built = Schema(
        query=roots["query"],
        mutation=roots["mutation"],
        subscription=roots["subscription"],
        types=represented,
        extensions=[CheckedDocuments],
        config=StrawberryConfig(scalar_map=scalars.SCALARS),
    )
    for named in built._schema.type_map.values():
        if _DEFINITION not in named.extensions:
            continue
        if isinstance(named, GraphQLEnumType):
            _describe_enum(named)
        elif isinstance(named, GraphQLObjectType | GraphQLInterfaceType):
            _finish_type(named)
    return built


def _check_requests_have_types() -> None:
    """A request of a class with no type of its own would fail only when someone came to read it."""
    for kind in CATALOG.requests:
        if not any(base in DECLARATIONS and base is not Request for base in kind.__mro__):
            raise TypeError(f"No GraphQL type represents the request {kind.__name__}.")


def _describe_enum(named: GraphQLEnumType) -> None:
    declared = named.extensions[_DEFINITION].wrapped_cls
    named.description = docstrings.of_class(declared)
    for name, value in named.values.items():
        value.description = docstrings.of_member(declared, name)


def _finish_type(named: GraphQLObjectType | GraphQLInterfaceType) -> None:
    definition = named.extensions[_DEFINITION]
    origin = (definition.concrete_of or definition).origin
    declared = DECLARATIONS.get(origin, origin)
    named.description = named.description or docstrings.of_class(declared)
    if isinstance(named, GraphQLInterfaceType):
        named.resolve_type = lambda value, *_: value.__strawberry_definition__.name
    else:
        named.is_type_of = None
    for name, field in named.fields.items():
        source = field.extensions[_DEFINITION]
        field.description = field.description or docstrings.of_member(declared, source.python_name)
        if named.name in _ROOT_DESCRIPTIONS:
            _guard(field, source.metadata["access"])
        elif field.resolve and customer_fields.holds_details(named.name, name, field):
            field.resolve = customer_fields.gated(named.name, name, field, field.resolve)


def _guard(field: GraphQLField, access: Access) -> None:
    step = "subscribe" if field.subscribe else "resolve"
    proceed: Callable[..., Any] = getattr(field, step)

    def guarded(root: object, info: Any, **arguments: Any) -> Any:
        access.admit(info.context, arguments)
        return proceed(root, info, **arguments)

    setattr(field, step, guarded)


schema = _build()
