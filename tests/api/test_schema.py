from pathlib import Path

from graphql import build_client_schema, build_schema, get_introspection_query

from switchgear.api.schema import schema

COMMITTED = Path(__file__).parents[2] / "schema.graphql"


def test_the_committed_schema_is_current():
    assert COMMITTED.read_text() == schema.as_str() + "\n", "Run: switchgear schema > schema.graphql"


def test_every_type_field_and_enum_value_has_a_description():
    missing = []
    for name, named in build_schema(schema.as_str()).type_map.items():
        members = getattr(named, "fields", None) or getattr(named, "values", {})
        parts = {name: named} | {f"{name}.{key}": member for key, member in members.items()}
        missing += [path for path, part in parts.items() if not part.description and not name.startswith("__")]
    assert missing == []


async def test_introspection_needs_no_key(anyone):
    anyone.key = None
    assert "requestSwitch" in build_client_schema(await anyone.ask(get_introspection_query())).mutation_type.fields
