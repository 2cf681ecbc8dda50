"""Runs an operation from a plan that is worked out once for each document.

graphql-core works out anew, for every value, which fields are selected, how to call the resolver and what type to
expect. A plan remembers that. It has no rules of its own: the document is checked by `limits`, and the resolvers,
guards and scalars are the schema's. What it does not handle is left to Strawberry: every request
that is refused before it runs.

Under a plan, a resolver's `info` offers only `context`.
"""

from collections.abc import AsyncGenerator, Awaitable
from contextlib import aclosing
from typing import Any

import graphql
from graphql import GraphQLError
from graphql.execution.values import VariableValues
from strawberry.types import ExecutionResult
from strawberry.types.execution import PreExecutionError
from strawberry.types.graphql import OperationType

from switchgear.api.context import Context
from switchgear.api.plans import inputs
from switchgear.api.plans.run import Run
from switchgear.api.plans.shapes import Operation, Shape

_MANY_ROOT_FIELDS = 8


class Plan:
    def __init__(self, operation: Operation) -> None:
        self.kind = OperationType(operation.node.operation.value)
        self.read_variables = inputs.variables_reader(operation.schema, operation.node)
        """None if they do not fit, and then Strawberry says why."""
        self._selection = operation.selection()
        self._steps = operation.root_steps()
        self._shape = Shape(operation, operation.root, [], operation.root.name)
        self._turns = [[step] for step in self._steps] if self.kind is OperationType.MUTATION else [self._steps]

    def run(self, context: Context, variables: VariableValues) -> Awaitable[ExecutionResult]:
        """A query or a mutation. Errors are not yet classified."""
        context.selection = self._selection
        is_a_query = self.kind is OperationType.QUERY
        run = Run(context, variables, may_stop=is_a_query)
        return run.complete(self._turns, self._shape, is_large=is_a_query and len(self._steps) > _MANY_ROOT_FIELDS)

    async def stream(self, context: Context, variables: VariableValues) -> AsyncGenerator[ExecutionResult, None]:
        """Any operation. A subscription has one field, whose resolver gives the events."""
        if self.kind is not OperationType.SUBSCRIPTION:
            yield await self.run(context, variables)
            return
        (step,) = self._steps
        try:
            events = step.read(None, Run(context, variables))
        except Exception as error:
            yield PreExecutionError(None, [graphql.located_error(error, step.shape.nodes, [step.key])])
            return
        turns = [[step._replace(read=_itself, is_attribute=True)]]
        try:
            async with aclosing(events):
                async for event in events:
                    yield await Run(context, variables).complete(turns, self._shape, event)
        except Exception as error:
            yield ExecutionResult(None, [GraphQLError(str(error), original_error=error)])


def _itself(event: Any) -> Any:
    return event
