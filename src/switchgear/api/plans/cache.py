"""Keeps checked documents and their plans, up to a size. Whatever it lacks is made off the event loop."""

from collections.abc import Container
from typing import Any, NamedTuple

import graphql
import msgspec
from cachetools import LRUCache
from graphql import GraphQLSchema
from graphql.execution.values import VariableValues
from strawberry.types.graphql import OperationType

from switchgear.api import limits
from switchgear.api.context import Context
from switchgear.api.plans import Plan, inputs
from switchgear.api.plans.shapes import Operation
from switchgear.market.model.vocabulary import Role

LONG_CHARACTERS = 20_000
"""A longer query needs a key, and is not kept. Longer variables are read off the event loop."""
# A character of a parsed query takes about 100 bytes, and a field of a plan ten times that.
_CAPACITY, _CHARACTERS_A_FIELD = 400_000, 10
_MOST_PLANS = 16


class Document:
    """A checked query, with a plan for each operation and each setting of its `@include` and `@skip` conditions."""

    def __init__(self, schema: GraphQLSchema, query: str) -> None:
        self._schema, self._characters = schema, len(query)
        self.checked = limits.check(schema, query)
        self._conditions = _condition_variables(self.checked.document) if "@" in query else []
        self._plans: dict[object, Plan] = {}

    def __len__(self) -> int:
        """Its size, in characters' worth of memory."""
        return self._characters + _CHARACTERS_A_FIELD * self.checked.fields * max(len(self._plans), 1)

    def known_plan(self, name: str | None, given: dict[str, Any]) -> Plan | None:
        return self._plans.get(self._key(name, given))

    def plan(self, name: str | None, given: dict[str, Any]) -> tuple[Plan, VariableValues] | tuple[None, None]:
        """None where the operation or its variables are at fault. Strawberry has the words for that."""
        if plan := self.known_plan(name, given):
            return (plan, variables) if (variables := plan.read_variables(given)) else (None, None)
        node = None if self.checked.faults else graphql.get_operation_ast(self.checked.document, name)
        if node is None or not (variables := inputs.variables_reader(self._schema, node)(given)):
            return None, None
        is_single_use = self._characters > LONG_CHARACTERS
        plan = Plan(Operation(self._schema, self.checked.document, node, variables, is_single_use=is_single_use))
        if len(self._plans) >= _MOST_PLANS:
            self._plans = {}
        self._plans[self._key(name, given)] = plan
        return plan, variables

    def _key(self, name: str | None, given: dict[str, Any]) -> object:
        if not self._conditions:
            return name
        settings = (given.get(each, ...) for each in self._conditions)
        return name, *(each if isinstance(each, bool) else type(each) for each in settings)


class Prepared(NamedTuple):
    document: Document | None = None
    plan: Plan | None = None
    variables: VariableValues | None = None

    def only_for(self, allowed: Container[OperationType] | None) -> "Prepared":
        """Any other kind of operation is left to Strawberry, which refuses it."""
        return self if self.plan is None or allowed is None or self.plan.kind in allowed else Prepared()


_documents: LRUCache[str, Document] = LRUCache(_CAPACITY, getsizeof=len)
# A query is kept from its second use. One-off queries would fill the cache, and lengthen each garbage collection.
_hashes_seen: LRUCache[int, bool] = LRUCache(10_000)


async def prepare(schema: GraphQLSchema, context: Context, query: object, name: object, given: object) -> Prepared:
    """Also leaves in the context what Strawberry needs, should the operation fall to it."""
    given = {} if given is None else given
    if not (query and isinstance(query, str) and isinstance(name, str | None) and isinstance(given, dict)):
        return Prepared()
    if prepared := _at_hand(context, query, name, given):
        return prepared
    queue = context.hub.queues.parsing
    async with queue.turn(context.who):
        if prepared := _at_hand(context, query, name, given):
            return prepared
        await context.check_still_wanted()
        prepared = await queue.in_thread(_make, schema, context, _documents.get(query), query, name, given)
    if prepared.document and len(query) <= LONG_CHARACTERS:
        if query in _documents or hash(query) in _hashes_seen:
            _documents[query] = prepared.document
        _hashes_seen[hash(query)] = True
    return prepared


def are_long(variables: object) -> bool:
    try:
        return len(msgspec.json.encode(variables)) > LONG_CHARACTERS
    except (ValueError, RecursionError):
        return True


def _at_hand(context: Context, query: str, name: str | None, given: dict[str, Any]) -> Prepared | None:
    document = _documents.get(query)
    if document is None or (plan := document.known_plan(name, given)) is None or are_long(given):
        return None
    context.checked = document.checked
    return Prepared(document, plan, plan.read_variables(given))


def _make(
    schema: GraphQLSchema, context: Context, known: Document | None, query: str, name: str | None, given: dict[str, Any]
) -> Prepared:
    with context.metered():
        try:
            if len(query) > LONG_CHARACTERS:
                # Introspection needs no key, but it is short. Nobody without one gets to keep the parser busy.
                context.caller.require(*Role, to_write=False)
            document = known or Document(schema, query)
        except Exception as error:
            context.checked = error
            return Prepared()
        context.checked = document.checked
        try:
            return Prepared(document, *document.plan(name, given))
        except graphql.GraphQLError:
            return Prepared(document)


def _condition_variables(document: graphql.DocumentNode) -> list[str]:
    names: set[str] = set()

    class Collector(graphql.Visitor):
        def enter_directive(self, node: graphql.DirectiveNode, *_: Any) -> None:
            values = (argument.value for argument in node.arguments or ())
            names.update(value.name.value for value in values if isinstance(value, graphql.VariableNode))

    graphql.visit(document, Collector())
    return list(names)
