"""Webhooks."""

import strawberry

from switchgear.api.structs import publish, represents
from switchgear.store.webhooks import Webhook, WebhookDelivery
from switchgear.webhooks.management import IssuedSecret

publish(Webhook, WebhookDelivery)


@represents(IssuedSecret)
@strawberry.type
class WebhookSecretPayload:
    """A webhook with its new signing secret."""

    webhook: Webhook
    """As it is now."""
    secret: str
    """For any Standard Webhooks library. It is shown only this once."""


@strawberry.type
class WebhookPayload:
    """The result of a change to a webhook."""

    webhook: Webhook
    """As it is now; or if it was deleted, as it was."""
