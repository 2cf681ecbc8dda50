"""Writes that go as one statement, and the connections that a process opens ahead of need."""

import secrets
from urllib.parse import urlsplit

from switchgear.store import database
from switchgear.store.writes import together


async def test_each_of_several_writes_gets_its_own_columns(hub):
    sums = " + ".join(f"(${number}::integer[])[1]" for number in range(2, 13))
    async with hub.transaction() as db:
        await db.execute("CREATE TEMPORARY TABLE written (market integer, value text) ON COMMIT DROP")
        async with together(db, 7) as writes:
            writes.add("-- A comment.\nINSERT INTO written SELECT $1, * FROM unnest($2::text[]);", [("a",), ("$2",)])
            writes.add("INSERT INTO no_such_table SELECT $1, * FROM unnest($2::text[]);", [])
            writes.add(f"INSERT INTO written SELECT $1, {sums};", [range(11)])
        assert {tuple(row) for row in await db.fetch("TABLE written")} == {(7, "a"), (7, "$2"), (7, "55")}


async def test_a_server_that_allows_fewer_connections_does_not_stop_a_process_from_starting(hub):
    password, url = secrets.token_hex(), urlsplit(hub.settings.database_url)
    await hub.db.execute(f"CREATE ROLE rationed LOGIN PASSWORD '{password}' CONNECTION LIMIT 2")
    rationed = url._replace(netloc=f"rationed:{password}@{url.hostname}:{url.port}")
    pool = await database.open_pool(rationed.geturl(), size=10)
    try:
        await database.open_connections(pool, 5)
        assert pool.get_idle_size() == 2
        assert await pool.fetchval("SELECT 1") == 1
    finally:
        await pool.close()
        await hub.db.execute("DROP ROLE rationed")
