"""Whatever is sent, a reader gives rows or a refusal. Set FUZZ_ROUNDS for a longer run."""

import io
import os
import random
import zipfile
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from switchgear.errors import HubError
from switchgear.files import cells, extract, layouts, sheets, tables, writing
from switchgear.files.layouts import Kind
from switchgear.files.writing import Format
from switchgear.hub.text import check_text
from tests.support.files import as_text, workbook, zipped

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 150))
SPLINTERS = (
    *(b'"', b",", b";", b"\n", b"\r", b"\x00", b"\xff", b"\xff\xfe", b"-", b"9" * 30, b"E+999", b"<", b"/", b":"),
    *(b"_xD800_", b"NaN", b' t="s"', b' t="b"', b' s="1"', b"<row>", b"<c>", "²٣İſ".encode(), b"T25:61+99"),
)


def mangled(content, chance):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(content) + 1)
        splinter = chance.choice((*SPLINTERS, chance.randbytes(1), chance.randbytes(4)))
        content = content[:at] + splinter + content[at + chance.choice((0, len(splinter), len(splinter), 9)) :]
    return content


def with_a_mangled_part(content, chance):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as target:
        victim = chance.choice([name for name in source.namelist() if name.startswith("xl/") and "theme" not in name])
        for name in source.namelist():
            target.writestr(name, mangled(source.read(name), chance) if name == victim else source.read(name))
    return out.getvalue()


def read(content, kind):
    return list(sheets.open_sheet(tables.open_tables(io.BytesIO(content)), layouts.LAYOUTS[kind]).rows())


@pytest.mark.parametrize("kind", [Kind.POINTS, Kind.REQUESTS])
def test_a_mangled_file_gives_storable_rows_or_a_refusal(kind):
    header, rows = layouts.template(kind, date(2027, 3, 1))
    text, book = as_text([header, *rows]), workbook([header, *rows, [1.5, date(2027, 3, 1), True, (7, "000")]])
    sources = (text.encode(), text.encode("utf-16"), zipped(text), book)
    chance, readable = random.Random(kind), 0
    for _ in range(ROUNDS):
        content = (
            mangled(chance.choice(sources), chance) if chance.random() < 0.7 else with_a_mangled_part(book, chance)
        )
        try:
            found = read(content, kind)
        except HubError:
            continue
        readable += 1
        check_text([row.values for row in found])
    assert 0 < readable < ROUNDS


def test_a_mangled_cell_gives_a_value_or_a_refusal():
    readers = {column.read for layout in layouts.LAYOUTS.values() for column in layout.columns}
    samples = (b"2027-03-04T09:30:00-05:00", b"3/4/27 1:05 PM", b"4-Sep-27", b"46450.5", b"1,200.50", b"75201-1234")
    chance, values = random.Random(1), 0
    for _ in range(ROUNDS * 5):
        cell = mangled(chance.choice(samples), chance).decode(errors="ignore")
        for reader in readers:
            with suppress(cells.BadCell):
                values += reader(cells.tidy(cell)) is not None
        with suppress(cells.BadCell):
            extract.read_row(1, [cell] * 9 + ["Active"] + [""] * 12, {cell})
    assert values


@settings(max_examples=ROUNDS // 5, derandomize=True, deadline=None, database=None)
@given(st.lists(st.text("=+-@'\",;\t\n<>&/_xr0A é", min_size=1, max_size=9), max_size=5), st.sampled_from(Format))
def test_what_is_written_reads_back_the_same(names, format):
    out = io.BytesIO()
    with writing.writer(out, format, ("reference", "type", "esi_id", "customer_name")) as add:
        add(("R", "SWITCH", "00443720000000002", name) for name in names)
    (found,) = tables.open_tables(out)
    rows = [row for _, row in found.rows()][1:]
    assert [writing.unguarded(row[3]).strip() if row[3:] else "" for row in rows] == [
        (name if format is Format.CSV else writing.unguarded(name.strip())).strip() for name in names
    ]
    assert all(row[2] == "00443720000000002" for row in rows)
    if format is Format.CSV:
        assert not any(row[3].startswith(tuple("=+-@")) for row in rows)
