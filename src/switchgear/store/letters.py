"""Letters to customers, as the desk keeps them."""

from uuid import UUID

import msgspec

from switchgear.market.outcome import Letter
from switchgear.store.database import Db, queries

sql = queries("letters")
_letter = msgspec.json.Decoder(Letter).decode


async def by_link(db: Db, market_id: int, secret: UUID) -> Letter | None:
    body = await db.fetchval(sql.by_link, market_id, secret)
    return _letter(body) if body else None
