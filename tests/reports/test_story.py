"""One van drives 1 km empty, takes two at S2 and one at S1, and is at the station after 300 s. It unloads for 60 s."""

import pytest

from fmt_desktop._planning.figures import figures_of
from fmt_desktop._planning.ground import prepare
from fmt_desktop._planning.money import HOW_TO_PRICE
from fmt_desktop._planning.one_more import one_more_vehicle
from fmt_desktop._planning.yardstick import saving_in_words
from fmt_desktop._reports.export import export
from fmt_desktop._reports.story import story_of
from fmt_desktop._results import PassengerRow, Report
from fmt_desktop._scenario.model import Prices, Request
from fmt_desktop._tables.results.columns import titled
from fmt_desktop._tables.results.figures import FIGURE, headline
from fmt_desktop._tables.results.plan_columns import PASSENGERS
from fmt_desktop._units import nth
from tests.reports.outcomes import KINDS, outcome_of, pdf_text, workbook
from tests.towns import riders, sketch, stop, vehicle

PRICES = Prices(currency="CHF", per_vehicle_hour=600, per_km=2, per_kwh=10, fare=4)


def town(prices=PRICES):
    requests = [Request(id="R1", stop="S2", party=2), Request(id="R2", stop="S1")]
    scenario = sketch([stop("S1", 1000), stop("S2", 2000)], [vehicle("V1", 3000)], requests)
    return scenario.changed(chargers=(), prices=prices)


@pytest.mark.parametrize(("kind", "paid_s"), [("one trip", 300), ("planned", 360), ("simulated", 360)])
def test_money_worked_out_on_paper(kind, paid_s):
    figures = outcome_of(town(), kind).figures
    assert (figures.paid_s, figures.empty_s, figures.service_s) == (paid_s, 100, paid_s - 100)
    assert (figures.empty_m, figures.service_m) == (1000, 2000)
    cost, money = paid_s / 6 + 3 * 2 + 0.9 * 10, figures.money
    assert (money.cost, money.cost_per_passenger, money.subsidy) == pytest.approx((cost, cost / 3, cost - 12))


def test_a_shift_pays_for_a_vehicle_that_stands_idle_but_one_trip_does_not():
    scenario = town().changed(vehicles=[vehicle("V1", 3000), vehicle("V2", 20_000)])
    assert [outcome_of(scenario, kind).figures.paid_s for kind in ("one trip", "planned")] == [300, 720]


def test_the_report_and_the_workbook_have_the_money(qapp):
    outcome = outcome_of(town(), "planned")
    text = pdf_text(export("report", outcome))
    assert "75 CHF That is 25.00 CHF a passenger. Fares bring 12 CHF, which leaves a subsidy of 63 CHF." in text
    book = workbook(outcome)
    assert {"Figure": "Subsidy", "Value": "63", "Unit": "CHF"} in book["Figures"]
    assert book["Vehicles"][0]["Cost"] == "75"


@pytest.mark.parametrize("prices", [Prices(), Prices(fare=3)])
def test_without_prices_there_are_no_zeros_but_advice(prices):
    outcome = outcome_of(town(prices), "planned")
    assert outcome.figures.money is None and story_of(outcome)[-1].words == HOW_TO_PRICE
    assert "Cost" not in [figure.name for figure in headline(outcome.figures)]


@pytest.mark.parametrize("kind", KINDS)
def test_nine_headline_figures_fit_every_kind_of_plan(kind):
    figures = outcome_of(town(Prices()), kind).figures
    texts = {figure.name: figure.text(figures) for figure in headline(figures)}
    assert len(texts) == 9 and "–" not in texts.values() and ("Total time" in texts) == (kind == "one trip")


def test_a_difference_is_that_of_the_numbers_as_written():
    """16.26 less 10.24 min is 6.02, and 10.24 less 4.16 is 6.08."""
    times = {"wait_s": 250, "ride_s": 364, "travel_s": 614, "transit_s": 976, "direct_s": 300}
    row = PassengerRow(request="R1", place="S1", party=1, requested_s=0, limit_s=None, vehicle="V1", **times)
    shown = titled(PASSENGERS, *(f"{name} (min)" for name in ("Wait", "Ride", "Total", "Transit", "Saved")))
    assert [column.text(row) for column in shown] == ["4.2", "6.0", "10.2", "16.3", "+6.1"]
    figures = figures_of(Report((row,), (), ()), is_shift=False)
    names = "Mean wait", "Mean ride", "Mean time", "Saved vs bus"
    assert [FIGURE[name].number(figures) for name in names] == ["4.2", "6.0", "10.2", "6.1"]
    assert "save 6.1 min" in saving_in_words([row])


def test_costs_add_up_as_written():
    figures = outcome_of(town(Prices(per_vehicle_hour=124.8, per_km=1.8, per_kwh=0.4, fare=1.2)), "one trip").figures
    names = "Cost of hours", "Cost of km", "Cost of energy", "Cost", "Fares", "Subsidy"
    assert [FIGURE[name].written(figures) for name in names] == [10, 6, 0, 16, 4, 12]  # 10.4 + 5.4 + 0.36 less 3.6


@pytest.mark.parametrize("kind", KINDS)
def test_a_second_van_carries_those_whom_one_cannot(kind, qapp):
    """They wait 3 km east and west of the station, and none may take over 11 minutes."""
    stops, fleet = [stop("S1", 3000), stop("S2", -3000)], [vehicle("V1", 0, range_km=90)]
    scenario = sketch(stops, fleet, riders(R1="S1", R2="S1", R3="S2"), max_travel_min=11)
    outcome = outcome_of(scenario.changed(prices=Prices(currency="CHF", per_km=2)), kind)
    one_more = one_more_vehicle(outcome)
    assert (one_more.before.carried, one_more.after.carried) == (2, 3)
    point = story_of(outcome, one_more)[-1]
    assert point == (
        "What a second vehicle buys",
        "1 more passenger",
        "It carries 1 more passenger. It costs 12 CHF more, or 12 CHF for each further passenger.",
    )
    text = pdf_text(export("report", outcome, one_more=one_more))
    assert " ".join(point) in text and "a copy of V1" in text and "Carried 2 3 +1" in text


def test_a_van_is_not_credited_with_what_more_search_finds():
    ground = prepare(town())
    poor = ground.outcome_of(ground.named.plan_of({"V1": ("R2",)}), by_hand=True)
    one_more = one_more_vehicle(poor)
    assert (poor.figures.carried, one_more.before.carried, one_more.gain.passengers) == (1, 3, 0)


def test_without_a_vehicle_there_is_none_to_copy():
    outcome = outcome_of(town().changed(vehicles=()), "one trip")
    assert one_more_vehicle(outcome) is None and story_of(outcome)[0].headline == "0 of 3 passengers"


def test_ordinals():
    assert list(map(nth, (6, 8, 11, 22, 83, 112))) == [
        "a sixth",
        "an eighth",
        "an 11th",
        "a 22nd",
        "an 83rd",
        "a 112th",
    ]
