"""Requests about an order or an account."""

import strawberry

from switchgear.api.resolvers import at, computed
from switchgear.api.structs import represents
from switchgear.api.types.common import Node
from switchgear.api.types.requests import Request, load_request
from switchgear.market import requests
from switchgear.market.vocabulary import PremiseChangeReason


@represents(requests.Cancellation)
@strawberry.type
class Cancellation(Request, Node):
    """The calling off, or rescinding, of an order. The CANCEL_ transactions concern the order itself."""

    order: requests.Request | None = computed(lambda request, context: load_request(context, request.order_id))
    """What is to be called off."""


@represents(requests.AccountChange)
@strawberry.type
class AccountChange(Request, Node):
    """A change to a customer's contacts, or to a premise. Its transactions say what changes."""

    change_reason: PremiseChangeReason | None = at("elements.change_reason")
    """For a premise change: what it is mainly about."""
