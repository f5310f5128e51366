"""Whose sheet it is, for which day, and that nothing else gives away who rides."""

from datetime import date

import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._reports.driver_sheets import date_warning, sheets_pdf
from fmt_desktop._reports.export import export
from fmt_desktop._reports.formats import FORMATS
from fmt_desktop._scenario.days import day_text
from fmt_desktop._scenario.model import Request
from fmt_desktop._scenario.shift import Break
from fmt_desktop._tables.results.columns import MINUTE
from tests.reports.outcomes import KINDS, outcome_of, pdf_pages, pdf_text, workbook
from tests.towns import START_S, busy_hour, sketch, stop, vehicle

NAME, PHONE, DAY = "Anna <i>Meier</i>", "+423 555 01 23", date(2031, 3, 4)


def town(day=DAY):
    requests = [
        Request(id="R1", stop="S1", name=NAME, phone=PHONE),
        Request(id="R2", stop="S2", name="Beat Frick"),
        Request(id="R3", stop="S1", party=30, name=NAME, phone=PHONE),
    ]
    stops, fleet = [stop("S1", 3000, name="Post"), stop("S2", -3000)], [vehicle("V1", 3500), vehicle("V2", -3500)]
    return sketch(stops, fleet, requests).changed(service_date=day)


def readable(name, outcome, **options):
    if name == "workbook":
        return str(workbook(outcome, **options))
    data = export(name, outcome, **options)
    return pdf_text(data) if FORMATS[name].suffix == ".pdf" else data.decode(errors="replace")


@pytest.mark.parametrize("kind", KINDS)
def test_only_the_sheets_have_names_and_phones(kind, qapp):
    outcome = outcome_of(town(), kind)
    texts = {name: readable(name, outcome) for name in FORMATS if name != "map"}
    assert [name for name, text in texts.items() if "Meier" in text or "555 01" in text] == ["sheets"]
    assert f"Post ▲ Pick up {NAME} (R1)" in texts["sheets"] and PHONE in texts["sheets"]


@pytest.mark.parametrize("name", [name for name, kind in FORMATS.items() if kind.can_name])
def test_an_export_has_them_if_asked(name, qapp):
    text = readable(name, outcome_of(town(), "planned"), names=True)
    assert "Meier" in text and PHONE in text


def test_an_invented_request_does_not_take_the_name_of_a_booking_with_its_id(qapp):
    outcome = outcome_of(busy_hour(5).changed(requests=[Request(id="G1", stop="S1", name=NAME)]), "simulated")
    text = pdf_text(export("sheets", outcome))
    assert "Pick up G1" in text and "Meier" not in text


def test_one_vehicle_s_sheet_has_only_its_riders(qapp):
    outcome = outcome_of(town(), "one trip")
    (page,) = pdf_pages(export("sheets", outcome, vehicles=["V2"]))
    assert "Vehicle V2" in page and "Beat Frick" in page and "Meier" not in page
    with pytest.raises(UserError, match=r"“V9” is no vehicle in service\. There are: V1, V2"):
        export("sheets", outcome, vehicles=["V9"])


def test_every_page_has_the_vehicle_and_the_date_and_counts_from_one(qapp):
    requests = [Request(id=f"R{n}", stop="S1", time_s=START_S + 900 * n, vehicle="V1") for n in range(36)]
    scenario = town().changed(requests=requests, vehicles=[vehicle("V1", 0, range_km=500), vehicle("V2", 0)])
    pages = pdf_pages(export("sheets", outcome_of(scenario, "planned")))
    heads = [*(("V1", number) for number in range(1, len(pages))), ("V2", 1)]
    assert len(pages) > 2
    for page, (name, number) in zip(pages, heads, strict=True):
        assert f"Page {number} Vehicle {name} Tue 4 Mar 2031" in page


def test_the_time_to_leave_follows_the_break(qapp):
    requests = [Request(id=f"R{n}", stop="S1", time_s=START_S + 7200 * n) for n in range(2)]
    fleet = [vehicle("V1", 0, breaks=[Break(start_s=START_S + 1800, end_s=START_S + 3600)])]
    outcome = outcome_of(town().changed(requests=requests, vehicles=fleet), "planned")
    leave_s = max(event.start_s for event in outcome.events["V1"] if event.kind == "empty")
    assert f"Break until 08:00 {MINUTE.text(leave_s)} 09:00 Post ▲ Pick up R1" in pdf_text(export("sheets", outcome))


def test_a_date_is_never_guessed(qapp):
    undated, past = outcome_of(town(None), "one trip"), outcome_of(town(date(2020, 1, 2)), "one trip")
    assert "Date: ____" in pdf_text(export("sheets", undated)) and "no service date" in date_warning(undated)
    assert "Tue 4 Mar 2031" in pdf_text(sheets_pdf(undated, day=DAY))
    assert date_warning(past) == "The sheets are for Thu 2 Jan 2020, which has passed."
    live = outcome_of(town(), "live")
    assert f"Vehicle V1 {day_text(live.run.started.astimezone().date())}" in pdf_text(export("sheets", live))
