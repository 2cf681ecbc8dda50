"""Who really sent an input, or carried out an administrative act."""

from switchgear.market.model.base import Value
from switchgear.market.model.ids import Duns, Id


class Actor(Value):
    """Whoever acted in a participant's name."""

    key_id: Id | None = None
    name: str | None = None
    """A member of staff, or what acted without a key: the command line, a customer's link, or the hub itself."""
    staff_id: Id | None = None
    participant: Duns | None = None
    """Whose key or member of staff it is. None: that of the participant whose record this is."""
    client: Duns | None = None
    """For a service provider: the participant that it acted for."""

    def __str__(self) -> str:
        return self.key_id or self.name or ""

    def for_the_log(self) -> dict[str, str]:
        fields = {"actor": actor} if (actor := str(self)) else {}
        if self.staff_id and self.name:
            fields["staff"] = self.name
        if self.client and self.participant:
            fields["delegate"] = self.participant
        return fields
