"""A feed as webhooks carry it. It is read through the schema itself, so its names and its privacy cannot drift."""

from inspect import isawaitable
from typing import Any

from graphql import GraphQLObjectType, execute, get_named_type, is_leaf_type, parse

from switchgear.api import scalars
from switchgear.api.context import Context, Visitor
from switchgear.api.schema import schema
from switchgear.hub.hub import Caller, Hub
from switchgear.hub.watcher import Watcher

_LEFT_OUT = ("x12",)
_NAMED_ONLY = {"Participant": "id duns name role"}


def _everything(of: GraphQLObjectType) -> str:
    """What has an id of its own is only named."""
    selections = []
    for name, field in of.fields.items():
        kind: Any = get_named_type(field.type)
        if name in _LEFT_OUT:
            continue
        if is_leaf_type(kind):
            selections.append(name)
        else:
            inner = _NAMED_ONLY.get(kind.name, "id") if "id" in kind.fields else _everything(kind)
            selections.append(f"{name} {{ {inner} }}")
    return " ".join(selections)


_transaction = schema._schema.type_map["Transaction"]
assert isinstance(_transaction, GraphQLObjectType)
SELECTION = _everything(_transaction)
_PAGE = parse(f"query($after: Sequence) {{ feed(after: $after) {{ transactions {{ {SELECTION} }} }} }}")


class _OnBehalf(Context):
    def __init__(self, hub: Hub, caller: Caller) -> None:
        super().__init__(Visitor(hub, Watcher(hub), key=None))
        self._caller = caller


async def read_feed(hub: Hub, caller: Caller, after: int) -> list[dict[str, Any]]:
    scalars.market_zone.set(caller.market.rules.calendar.zone)
    context = _OnBehalf(hub, caller)
    running = execute(schema._schema, _PAGE, context_value=context, variable_values={"after": after})
    result: Any = await running if isawaitable(running) else running
    if result.errors:
        raise result.errors[0].original_error or result.errors[0]
    transactions: list[dict[str, Any]] = result.data["feed"]["transactions"]
    return transactions
