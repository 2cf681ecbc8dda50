import json
from pathlib import Path

import pytest

from tests.support.node import SCRIPTS, node

ROOT = Path(__file__).parents[2]


async def test_the_graphql_http_audit_passes_in_full(stack):
    results = json.loads(await node(SCRIPTS / "audit.mjs", SWITCHGEAR_URL=f"{stack.url}/graphql"))
    assert len(results) > 50
    assert [each for each in results if each["status"] != "ok"] == []


@pytest.mark.parametrize("released", sorted(ROOT.glob("tests/released/**/*.graphql")), ids=lambda path: path.stem)
async def test_the_schema_breaks_nothing_that_was_released(released):
    assert json.loads(await node(SCRIPTS / "breaking.mjs", released, ROOT / "schema.graphql")) == []


async def test_the_guard_finds_a_break(tmp_path):
    renamed = tmp_path / "schema.graphql"
    renamed.write_text((ROOT / "schema.graphql").read_text().replace("  hasMore:", "  more:"))
    (found,) = json.loads(await node(SCRIPTS / "breaking.mjs", ROOT / "schema.graphql", renamed))
    assert "hasMore" in found


async def test_a_dashboard_on_another_site_may_call_it(anyone):
    preflight = await anyone.http.options(f"{anyone.url}/graphql", headers={"Origin": "https://dashboard.example"})
    assert "Authorization" in preflight.headers["access-control-allow-headers"]
    assert "access-control-allow-credentials" not in preflight.headers
