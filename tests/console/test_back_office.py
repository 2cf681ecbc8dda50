"""A distribution company's and a demand response provider's paths through the console, to the stored result."""

import asyncio

from playwright.async_api import expect

from tests.support.client import Sandbox
from tests.support.console import under
from tests.support.data import ADDRESS, DC, ESI_ID, A
from tests.support.demand_response import FIRMS_BANK, PROVIDERS_BANK, Casework

OWED = "query($filter: AwaitingFilter) { awaitingMyAnswer(filter: $filter) { totalCount } }"


async def owed(party, **wanted):
    return (await party.ask(OWED, filter=wanted))["awaitingMyAnswer"]["totalCount"]


async def fill_the_desk(m, count, *, on_hold=0):
    keys = [{"esiId": f"1044372000888{number:04}"} for number in range(count)]
    assert await m.add_points(*(key | {"premise": {"switchHold": n < on_hold}} for n, key in enumerate(keys))) == []
    await asyncio.gather(*(m.b.switch("2027-03-20", servicePoint=key) for key in keys))


async def test_all_that_match_are_answered_across_pages_and_holds_are_warned_of(m, console):
    await fill_the_desk(m, 108, on_hold=3)
    await m.c.move_in("2027-03-25")
    await console.visit(m.dc, "work")
    await console.main.get_by_label("Process").select_option("SWITCH")
    await console.press("Select all 108 that match")
    await expect(console.main).to_contain_text("108 selected")
    await console.start("Confirm selected")
    await expect(console.dialog).to_contain_text("3 of these are at a point with a switch hold")
    await console.page.keyboard.press("Escape")

    await console.main.get_by_label("Flags").select_option("clear")
    await console.press("Select all 105 that match")
    await expect(console.main).to_contain_text("105 selected")
    await console.send("Confirm selected")
    await expect(console.dialog).to_contain_text("105 of 105 went through", timeout=90_000)
    assert [await owed(m.dc), await owed(m.dc, switchHold=True), await owed(m.dc, process="MOVE_IN")] == [4, 3, 1]


async def test_a_run_that_is_closed_stops_and_reports_and_an_emptied_page_gives_way(m, console):
    await fill_the_desk(m, 58)
    await console.visit(m.dc, "work")
    await console.follow("Next page")
    await expect(console.main.get_by_role("row")).to_have_count(9)
    await console.page.get_by_label("Select this page").check()

    released = asyncio.Event()

    async def hold_answers(route):
        if "confirmRequest(" in route.request.post_data:
            await released.wait()
        await route.continue_()

    await console.page.route("**/graphql", hold_answers)
    await console.send("Confirm selected")
    await expect(console.dialog).to_contain_text("0 of 8 sent")
    await console.page.keyboard.press("Escape")
    released.set()
    await expect(console.dialog).to_contain_text("4 of 8 went through. The run was stopped")
    assert await owed(m.dc) == 54
    await console.press("Send the rest")
    await expect(console.main.get_by_role("row")).to_have_count(51)
    await expect(console.dialog).to_contain_text("4 of 4 went through")


async def test_one_refused_answer_spoils_no_other_and_a_suppliers_no_is_shown(m, console):
    await m.b.switch("2027-03-20")
    move_in = (await m.c.move_in("2027-03-25"))["request"]["id"]
    await console.visit(m.dc, "work")
    await console.page.get_by_label("Select all").check()
    await console.send("Require inspections for selected", {"inspectingParty": "City of Dallas"})
    await expect(console.dialog).to_contain_text("1 of 2 went through. 1 did not.")
    await console.page.keyboard.press("Escape")
    switch = console.main.get_by_role("row").filter(has_text="Switch")
    await console.send("Reject", {"reason": "SWITCH_HOLD", "description": "On hold"}, within=switch)
    assert [(await party.kinds())[-1] for party in (m.b, m.c)] == ["ENROLLMENT_REJECTION", "INSPECTION_REQUIRED"]

    await console.visit(m.c, "work")
    await console.send("Answer the notice", {"accepted": False})
    await console.visit(m.dc, f"requests/{move_in}")
    await expect(console.card("Messages")).to_contain_text("The supplier does not accept")


async def test_a_meter_is_exchanged_with_readings_as_people_type_them(m, console):
    await console.open(m.dc)
    await console.search(ESI_ID)
    readings = {"endRead": "48,211", "startRead": "0", "newMeter.number": "M2"}
    await console.send("Exchange a meter", under("meterExchange", readings))
    assert await m.dc.look("meters { number } formerMeters { number endRead }") == {
        "meters": [{"number": "M2"}],
        "formerMeters": [{"number": "M1", "endRead": "48211"}],
    }
    await console.send("Change the rate, cycle or load", {"rateClass": "GS", "peakDemandKw": ""})
    premise = (await m.dc.look("premise { rateClass peakDemandKw readCycle }"))["premise"]
    assert premise == {"rateClass": "GS", "peakDemandKw": None, "readCycle": "07"}

    await console.visit(m.a, "work")
    await console.follow("Premise change")
    await expect(console.card("What changes")).to_contain_text("Meter M1In placeNone")


async def test_closing_an_account_says_whom_it_affects(anyone, console):
    m = await Sandbox.open(anyone, "new-york")
    await m.b.switch()
    await console.visit(m.dc, "letters")
    await console.send("Mark sent")
    await expect(console.main).to_contain_text("No letter waits")
    await console.search("0000000001")
    await console.start("Close the account")
    await console.proceed()
    for text in (f"Company {A} stops serving it", f"The switch to Company {m.b.duns}", "cannot be undone"):
        await expect(console.dialog).to_contain_text(text)
    await console.finish()
    assert await m.dc.look("status") == {"status": "INACTIVE"}


async def test_an_upload_reports_its_bad_rows_and_an_export_holds_the_good_ones(m, console):
    rows = "esi_id,commodity,address,city,state,zip\n10443720009990002,electric,9 Oak St,Dallas,TX,75201\n?,,,,,\n"
    await console.visit(m.dc, "files")
    await console.press("Choose a file")
    await console.dialog.get_by_label("File", exact=True).set_input_files(
        {"name": "points.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    )
    await console.press("Upload")
    await expect(console.dialog).to_contain_text("2 rows read: 1 added, 1 refused.")
    await expect(console.dialog.get_by_role("row").nth(1)).to_contain_text("3esi_id")
    await console.page.keyboard.press("Escape")
    async with console.page.expect_download() as download:
        await console.press("CSV")
    assert "9 Oak St" in (await (await download.value).path()).read_text(encoding="utf-8-sig")


async def test_the_operator_is_offered_the_upload_of_points_unless_its_key_only_reads(m, console):
    for party, count in ((m.operator, 1), (await m.operator.with_scopes("STATUS", "EXPORTS"), 0)):
        await console.visit(party, "files")
        await expect(console.main.get_by_role("button", name="Choose a file")).to_have_count(count)


async def test_a_program_is_not_overwritten_by_a_new_one_with_its_code(m, console):
    await console.visit(m.dc, "dr?show=programs")
    program = {"name": "Peak Saver", "code": "PEAK", "commodity": "ELECTRIC"}
    await console.send("Define a program", program | {"minimumPeakKw": "1,000 kW"})
    await console.start("Define a program")
    await console.fill(program | {"name": "Gas Saver", "commodity": "GAS"})
    await console.proceed()
    await expect(console.dialog).to_contain_text("Peak Saver has this code")
    await console.page.keyboard.press("Escape")
    await console.send("Edit", {"name": "Summer Saver"})
    programs = (await m.dc.ask("{ drPrograms { name commodity minimumPeakKw } }"))["drPrograms"]
    assert programs == [{"name": "Summer Saver", "commodity": "ELECTRIC", "minimumPeakKw": "1000"}]


async def test_a_bill_makes_its_round_and_the_program_gets_a_lane(m, console):
    work = await Casework.open(m)
    await work.form()
    await work.answer()
    await work.ask()
    await work.assess()
    await console.visit(m.operator, "dr")

    await console.act_as(f"Company {work.firm.duns}")
    item = {"description": "Site visit", "person": "Sample Engineer", "hours": "2.5", "hourlyRate": "$1,545.87"}
    bill = under("bill.firmAddress", ADDRESS) | under("items.0", item)
    await console.send("Send your bill", bill | under("bankAccount", FIRMS_BANK))

    await console.act_as(f"Company {work.provider.duns}")
    await console.send("Decide whether to go on", {"viable": True})
    await console.send("Issue a contract", {"terms": "One season"})
    await console.send("Record a paper answer", {"signed": True, "evidence": "Scan 18"})
    await console.send("Enroll the site", {"reductionKw": "40"})
    await console.go("My work")
    await console.send("Return to the firm", {"description": "The rate is wrong"})
    await console.act_as(f"Company {work.firm.duns}")
    await console.show("dr?show=payments")
    await console.send("Revise the bill", {"items.0.hourlyRate": "150"})
    await console.act_as(f"Company {work.provider.duns}")
    await console.send("Forward for payment", {"validation": "Done as billed"} | under("bankAccount", PROVIDERS_BANK))

    await console.act_as(f"Company {DC}")
    await console.send("Record the payment", {"paymentReference": "ACH-1"})
    await console.follow("$375.00")
    await expect(console.card("Steps")).to_contain_text("$3,864.68")
    await expect(console.card("Steps")).to_contain_text("ACH-1")
    await console.follow(ESI_ID)
    lane = console.card("Timeline").get_by_role("list", name="Peak Saver")
    await expect(lane).to_contain_text(f"Company {work.provider.duns}from Mar 3, 2027")
