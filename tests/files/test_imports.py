from datetime import date

import pytest

from switchgear.hub.admin import verification
from switchgear.hub.intake.bulk import CHUNK_SIZE
from tests.support.client import Sandbox
from tests.support.command import switchgear
from tests.support.data import DC, ESI_ID, ZIP, A, B
from tests.support.files import as_text, counts, export, faults, filled_in, from_text, send, table, warned, workbook
from tests.support.histories import id_of

NEW = "10443720000000002"
VACANT = {"esi_id": NEW, "address": "7 Example Rd", "city": "Dallas", "state": "TX", "zip": ZIP}
POINT = VACANT | {"read_cycle": "7", "customer": "Ana Example", "supplier": A, "supplier_since": "1/15/2026"}
SWITCH = {
    "type": "switch", "esi_id": ESI_ID, "zip": ZIP, "requested_date": "3/15/2027", "customer_name": "Old Occupant",
    "contact_name": "Old Occupant", "phone": "2145550100", "special_needs": "no", "billing_type": "supplier",
    "billing_calculator": "supplier",
}  # fmt: skip


async def test_a_register_brings_its_book_of_business_once(m):
    gas = VACANT | {"esi_id": "", "account_number": "0042", "commodity": "Gas", "meter_numbers": "G1|G2"}
    rows = table(POINT | {"distribution_company": DC.lstrip("0")}, gas)
    assert counts(await send(m.operator, "points", rows, dryRun="true")) == (2, 0, 0, 0)
    assert await m.dc.look("status", {"esiId": NEW}) is None
    assert counts(await send(m.operator, "points", rows)) == (2, 0, 0, 0)
    assert counts(await send(m.dc, "points", rows)) == (0, 0, 2, 0)
    assert await m.a.look("customer { name } premise { readCycle } supplyHistory { start }", {"esiId": NEW}) == {
        "customer": {"name": "Ana Example"},
        "premise": {"readCycle": "07"},
        "supplyHistory": [{"start": "2026-01-15"}],
    }
    account = {"account": {"distributionCompany": DC, "number": "0042", "commodity": "GAS"}}
    assert await m.dc.look("meters { number }", account) == {"meters": [{"number": "G1"}, {"number": "G2"}]}
    assert await m.a.kinds() == ["BOOK_NOTICE"] * 2


async def test_a_register_fills_in_an_unused_point_and_never_moves_a_customer(m, hub):
    await send(m.dc, "points", table(VACANT))
    assert counts(await send(m.dc, "points", table(POINT))) == (0, 1, 0, 0)
    for change in ({"supplier": B}, {"supplier_since": "2026-02-01"}, {"customer": "Another"}):
        assert counts(await send(m.dc, "points", table(POINT | change))) == (0, 0, 0, 1)
    assert faults(await send(m.dc, "points", table(VACANT | {"status": "Inactive"}))) == [(2, "status")]
    assert counts(await send(m.dc, "points", table(VACANT | {"address": "9 Example Rd"}))) == (0, 1, 0, 0)
    other = await m.register("007700002", "DISTRIBUTION_COMPANY")
    assert faults(await send(other, "points", table(VACANT))) == [(2, "esi_id")]
    assert await m.a.look("supplier { duns } address { line1 }", {"esiId": NEW}) == {
        "supplier": {"duns": A},
        "address": {"line1": "9 Example Rd"},
    }
    await m.schedule(await m.b.switch("2027-03-15", servicePoint={"esiId": NEW}))
    assert (await verification.verify(hub, await id_of(m))).listed == []


async def test_what_may_have_been_lost_is_a_warning(m):
    report = await send(m.dc, "points", workbook(table(VACANT | {"Account": 42, "Notes": "call first"})))
    unknown, numeric = report["warnings"]
    assert (report["added"], unknown["message"]) == (1, "These columns are passed over: 'Notes'.")
    assert (numeric["column"], "leading zeros" in numeric["message"]) == ("Account", True)


async def test_a_point_listed_twice_is_found_across_chunks(m):
    rows = [VACANT | {"esi_id": f"1044372{number:010}"} for number in range(CHUNK_SIZE + 1)]
    report = await send(m.dc, "points", table(*rows, rows[0] | {"city": "Plano"}))
    assert (counts(report), faults(report)) == ((CHUNK_SIZE + 1, 0, 0, 1), [(CHUNK_SIZE + 3, "esi_id")])
    assert len(from_text((await export(m.dc, "book.csv")).text)) == CHUNK_SIZE + 2


async def test_bad_rows_come_back_as_a_file_to_correct_and_send_again(m, tmp_path):
    file, hub = tmp_path / "register.csv", {"SWITCHGEAR_URL": m.dc.url, "SWITCHGEAR_KEY": m.dc.key}
    file.write_text(as_text(table(POINT, POINT | {"esi_id": "1.04437E+16", "customer": "=Odd; Name"}), delimiter=";"))
    done = await switchgear("import", "points", file, **hub)
    assert (done.returncode, done.stdout) == (1, "2 rows: 1 added, 0 updated, 0 unchanged, 1 refused.\n")
    assert "Line 3, esi_id: A spreadsheet has rounded" in done.stderr
    refused = tmp_path / "register.refused.csv"
    (row,) = from_text(refused.read_text(), delimiter=";")
    assert (row["problem"][:21], row["customer"]) == ("esi_id: A spreadsheet", "'=Odd; Name")
    await switchgear("import", "points", refused, **hub)
    assert (tmp_path / "register.refused-2.csv").read_text() == refused.read_text()
    corrected = as_text(table(row | {"esi_id": "10443720000000003"}))
    assert counts(await send(m.dc, "points", corrected)) == (1, 0, 0, 0)
    assert await m.dc.look("customer { name }", {"esiId": "10443720000000003"}) == {"customer": {"name": "=Odd; Name"}}


async def test_a_rounded_id_stays_refused_when_its_row_is_sent_back_as_text(m):
    first = await send(m.dc, "points", workbook(table(VACANT | {"esi_id": (int(NEW), "0")})))
    again = await send(m.dc, "points", first["corrections"])
    assert (faults(again), again["corrections"]) == ([(2, "esi_id")], first["corrections"])


async def test_a_read_schedule_adds_each_date_once(m):
    book = workbook([["Read cycle", "Read date"], [7, date(2027, 3, 10)], [7, date(2027, 8, 9)], [7, "soon"]])
    for options, expected in (({"dryRun": "true"}, (1, 0, 1, 1)), ({}, (1, 0, 1, 1)), ({}, (0, 0, 2, 1))):
        assert counts(await send(m.dc, "reads", book, **options)) == expected
    schedule = await m.dc.call("scheduleMeterReads", "ReadScheduleInput", "dates", cycle="07", dates=["2027-03-10"])
    assert schedule["dates"][-1] == "2027-08-09"


async def test_a_row_without_a_reference_has_one_effect_however_the_file_is_saved_again(m):
    preview = await send(m.b, "requests", table(SWITCH), dryRun="true")
    assert preview["previews"] == [{"line": 2, "date": "2027-03-15"}]
    assert await m.dc.kinds() == []
    assert counts(await send(m.b, "requests", table(SWITCH))) == (1, 0, 0, 0)
    resaved = workbook([["Orders"], *table(SWITCH | {"requested_date": date(2027, 3, 15), "zip": int(ZIP)})])
    for options in ({"dryRun": "true"}, {}):
        assert counts(await send(m.b, "requests", resaved, **options)) == (0, 0, 1, 0)
    assert await m.dc.kinds() == ["ENROLLMENT_REQUEST"]


async def test_a_row_is_the_same_command_as_its_mutation(m):
    assert (await m.a.move_out("2027-03-20", reference="R-1"))["accepted"]
    row = {"reference": "R-1", "type": "Move-out", "esi_id": ESI_ID, "zip": ZIP, "date": "2027-03-20"}
    row |= {"customer_name": "Old Occupant", "reason": "customer moved"}
    for options in ({"dryRun": "true"}, {}):
        report = await send(m.a, "requests", table(row, row | {"date": "2027-03-21"}), **options)
        assert (counts(report), faults(report)) == ((0, 0, 1, 1), [(3, "reference")])


async def test_the_rules_reasons_are_given_by_row_and_column(m):
    rows = table(SWITCH | {"zip": "75202"}, SWITCH | {"phone": ""}, SWITCH | {"type": "Move In"})
    for options in ({"dryRun": "true"}, {}):
        report = await send(m.b, "requests", rows, **options)
        assert [(each["line"], each["column"], each["code"]) for each in report["problems"]] == [
            (2, "zip", "ZIP_MISMATCH"),
            (3, "phone", "MISSING_ELEMENT"),
            (4, "notification_name", "MISSING_ELEMENT"),
            (4, "notification_line1", "MISSING_ELEMENT"),
        ]


def hiding_line_3(sheet):
    sheet.set_row(2, None, None, {"hidden": True})


async def test_a_hidden_row_sends_no_request_and_is_otherwise_read_with_a_warning(m):
    points = await send(m.dc, "points", workbook(table(VACANT, VACANT | {"esi_id": f"{NEW}1"}), then=hiding_line_3))
    assert (counts(points), warned(points)) == ((2, 0, 0, 0), [(3, None)])
    orders = await send(m.b, "requests", workbook(table(SWITCH, SWITCH | {"esi_id": NEW}), then=hiding_line_3))
    assert (counts(orders), "hidden" in orders["problems"][0]["message"]) == ((1, 0, 0, 1), True)
    assert await m.dc.kinds() == ["ENROLLMENT_REQUEST"]


async def test_accounts_that_differ_only_in_their_dashes_get_a_warning(m):
    rows = [VACANT | {"esi_id": "", "Account": number, "commodity": "GAS"} for number in ("77-01", "7701", "7702")]
    assert warned(await send(m.dc, "points", table(*rows))) == [(3, "Account")]


async def test_text_from_a_mac_is_shown_as_it_was_read_and_can_be_named(m, tmp_path):
    file = tmp_path / "mac.csv"
    file.write_bytes(as_text(table(VACANT | {"customer": "María Peña"})).encode("mac-roman"))
    (warning,) = (await send(m.dc, "points", file.read_bytes(), dryRun="true"))["warnings"]
    assert "María Peña".encode("mac-roman").decode("cp1252") in warning["message"]
    assert "is one of" in (await send(m.dc, "points", file.read_bytes(), encoding="zip"))["errors"][0]["message"]
    done = await switchgear("import", "points", file, "--encoding", "mac-roman", "--url", m.dc.url, "--key", m.dc.key)
    assert (done.returncode, done.stderr) == (0, "")
    assert await m.dc.look("customer { name }", {"esiId": NEW}) == {"customer": {"name": "María Peña"}}


@pytest.mark.parametrize("blank_lines", [0, 100_000])
async def test_a_file_that_is_not_in_its_named_encoding_is_told_so(m, blank_lines):
    header, row = as_text(table(VACANT | {"customer": "María Peña"})).splitlines()
    content = "\n".join([header, *[""] * blank_lines, row]).encode("cp1252")
    (error,) = (await send(m.dc, "points", content, encoding="utf-8"))["errors"]
    assert "or later is not utf-8. Save it as CSV UTF-8" in error["message"]


async def test_a_read_date_may_be_for_several_cycles_and_a_grid_is_named(m):
    rows = [["cycle", "date"], ["1, 41, 7", "2027-08-09"], ["2/42", "2027-08-10"], ["n/a", "2027-08-11"]]
    assert counts(await send(m.dc, "reads", rows)) == (2, 0, 0, 1)
    cycles = (await m.dc.ask("{ meterReadCycles { cycle } }"))["meterReadCycles"]
    assert {each["cycle"] for each in cycles} == {"1", "41", "07", "2", "42"}
    for header in (["Cycle", "Jan", "Feb"], ["Cycle", "Read Date", "Read Date"]):
        assert "grid" in (await send(m.dc, "reads", [header, ["01", "1/4/2027", "2/2/2027"]]))["errors"][0]["message"]


async def test_a_cell_that_is_not_for_its_type_is_named_once(m):
    rows = [SWITCH | {"Priority": "02", "reference": reference} for reference in "AB"]
    assert warned(await send(m.b, "requests", table(*rows), dryRun="true")) == [(2, "Priority")]


async def test_a_row_whose_order_was_rejected_since_says_that_it_is_not_sent_again(m):
    await send(m.b, "requests", table(SWITCH))
    assert (await send(m.b, "requests", table(SWITCH)))["warnings"] == []
    await m.dc.reject(await m.dc.last("ENROLLMENT_REQUEST"))
    (warning,) = (await send(m.b, "requests", table(SWITCH)))["warnings"]
    assert "sent before and then rejected" in warning["message"]


async def test_the_refused_rows_come_as_a_workbook_that_can_be_sent_again(m):
    report = await send(m.dc, "points", as_text(table(VACANT | {"state": "Atlantis"}), delimiter=";"))
    url = f"{m.dc.url}/files/refused.xlsx"
    book = (await m.dc.http.post(url, content=report["corrections"], headers=m.dc.headers)).content
    assert counts(await send(m.dc, "points", filled_in(book, {"state": "Texas"}))) == (1, 0, 0, 0)


async def test_who_may_send_what(m):
    reader = m.b.using(key=(await m.b.call("issueKey", "IssueKeyInput", "key", readOnly=True))["key"])
    for party, kind, options, code in (
        (m.b, "reads", {}, "FORBIDDEN"),
        (m.operator, "reconcile", {}, "FORBIDDEN"),
        (reader, "requests", {}, "FORBIDDEN"),
        (m.b, "requests", {"dry_run": "true"}, "BAD_INPUT"),
    ):
        assert (await send(party, kind, table(SWITCH), **options))["errors"][0]["extensions"]["code"] == code


async def test_the_templates_load_as_they_are(m):
    for kind, party in (("points", m.dc), ("reads", m.dc)):
        template = await m.dc.http.get(f"{m.dc.url}/files/templates/{kind}.xlsx")
        assert counts(await send(party, kind, template.content)) == (2, 0, 0, 0)
    report = await send(m.b, "requests", (await switchgear("template", "requests")).stdout)
    # Its points are those of the sample market.
    assert [each["column"] for each in report["problems"] if each["code"] != "DATE_OUT_OF_RANGE"] == [
        *["esi_id"] * 3,
        "distribution_company",
    ]


async def test_a_drop_by_account_in_a_utilitys_market(anyone):
    m = await Sandbox.open(anyone, "new-york")
    row = {"Type": "Drop", "Account": "0000000001", "Commodity": "electric", "Customer": "Old Occupant"}
    report = await send(m.a, "requests", table(row | {"Reason": "Customer request"}, row | {"Commodity": ""}))
    assert (counts(report), faults(report)) == ((1, 0, 0, 1), [(3, "Commodity")])
    assert await m.a.look("pendingDrops { dropReason }") == {"pendingDrops": [{"dropReason": "CUSTOMER_REQUEST"}]}
