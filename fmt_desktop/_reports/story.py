"""The case for the service, in the few points that Present shows and the report begins with."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from fmt_desktop._planning.figures import Figures
from fmt_desktop._planning.money import HOW_TO_PRICE
from fmt_desktop._planning.one_more import OneMore
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.yardstick import has_transit
from fmt_desktop._results import kind_name
from fmt_desktop._scenario.days import day_text
from fmt_desktop._tables.results.columns import MINUTE
from fmt_desktop._tables.results.figures import FIGURE, paid_text
from fmt_desktop._units import amount, counted, difference_s, minutes, nth


class Point(NamedTuple):
    topic: str
    headline: str
    words: str


def day_of(outcome: Outcome) -> date | None:
    """A live shift happens on the day it began, whatever date its scenario was last planned for."""
    if outcome.mode == "live" and outcome.run is not None:
        return outcome.run.started.astimezone().date()
    return outcome.scenario.service_date


def subtitle(outcome: Outcome) -> str:
    kind = kind_name(outcome.mode, is_shift=True) if outcome.is_shift else "One trip for each vehicle"
    day, is_proved = day_of(outcome), outcome.standing.startswith("Proved")
    parts = [kind, day_text(day) if day else "", " to ".join(map(MINUTE.text, outcome.title_span_s))]
    return " · ".join(filter(None, [*parts, outcome.standing * (is_proved or outcome.by_hand)]))


def story_of(outcome: Outcome, one_more: OneMore | None = None) -> list[Point]:
    """A point that the plan has nothing to say on is left out."""
    figures = outcome.figures
    return [
        _carried(outcome),
        *_time(outcome),
        *_trains(figures),
        _cost(figures),
        *([one_more_point(one_more.at(outcome.scenario.prices))] if one_more else []),
    ]


def _carried(outcome: Outcome) -> Point:
    figures = outcome.figures
    if not figures.asked:
        return Point("Who is carried", "Nobody yet", "There are no requests.")
    is_everyone = figures.carried == figures.asked
    headline = f"{'' if is_everyone else f'{figures.carried:,} of '}{counted(figures.asked, 'passenger')}"
    trips = counted(sum(vehicle.trips for vehicle in outcome.vehicles), "trip")
    sentences = [
        "Nobody is refused." if not figures.refused else f"{figures.refused:,} {_are(figures.refused)} refused.",
        f"{figures.wheelchairs:,} {_are(figures.wheelchairs)} carried in a wheelchair." * bool(figures.wheelchairs),
        f"It takes {counted(figures.vehicles_used, 'vehicle')} and {trips}." * bool(figures.carried),
    ]
    if outcome.is_generated:
        sentences.append("The requests are invented.")
    if broken := sum(row.is_broken_limit for row in outcome.report.violations):
        sentences.append(f"The plan breaks {counted(broken, 'limit')}.")
    return Point("Who is carried", headline, " ".join(filter(None, sentences)))


def _are(count: int) -> str:
    return "is" if count == 1 else "are"


def _time(outcome: Outcome) -> Iterator[Point]:
    figures, saving = outcome.figures, outcome.figures.saving
    if saving is not None:
        gain_s = difference_s(saving.transit_s, saving.travel_s)
        who = "A passenger takes" if saving.passengers == figures.carried else "To the station, a passenger takes"
        words = f"{who} {minutes(saving.travel_s)}, against {minutes(saving.transit_s)} today by bus or on foot."
        if saving.passengers < figures.carried or saving.losers:
            words += f" Of the {saving.passengers:,} compared, {saving.losers or 'none'} would be quicker today."
        yield Point("Against the bus", f"{minutes(abs(gain_s))} {'saved' if gain_s >= 0 else 'lost'}", words)
    elif figures.carried:
        wait, ride, total = (FIGURE[f"Mean {name}"].text(figures) for name in ("wait", "ride", "time"))
        hint = "None has a way to the station by today's bus."
        hint = hint if has_transit(outcome.scenario) else "To compare with the bus, add today's transit."
        yield Point("Travel time", f"{total} each", f"That is {wait} of waiting and {ride} aboard. {hint}")


def _trains(figures: Figures) -> Iterator[Point]:
    if asked := figures.connections_asked:
        words = "Passengers who catch their train or are fetched from it, of those who named one."
        yield Point("Trains caught", f"{figures.connections_made:,} of {asked:,}", words)


def _cost(figures: Figures) -> Point:
    if (money := figures.money) is None:
        return Point("Cost", "No prices yet", HOW_TO_PRICE)
    sentences = [f"That is {FIGURE['Per passenger'].text(figures)} a passenger."] * bool(figures.carried)
    if money.fares:
        left = FIGURE["Subsidy"].written(figures) or 0
        rest = f"{'a subsidy' if left >= 0 else 'a surplus'} of {amount(abs(left), money.currency)}"
        sentences.append(f"Fares bring {FIGURE['Fares'].text(figures)}, which leaves {rest}.")
    else:
        sentences.append("No fares are taken, so all of it is subsidy.")
    sentences += [f"{paid_text(figures)}."] * bool(money.for_hours)
    return Point("Cost of the shift" if figures.is_shift else "Cost", FIGURE["Cost"].text(figures), " ".join(sentences))


def one_more_topic(fleet: int) -> str:
    """Of the vehicle after the last of `fleet`."""
    return f"What {nth(fleet + 1)} vehicle buys"


def one_more_point(one_more: OneMore) -> Point:
    gain = one_more.gain
    return Point(one_more_topic(one_more.before.fleet), gain.headline, f"It {gain.sentence}")
