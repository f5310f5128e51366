"""Overruling a shift by hand: when a vehicle charges, and when it rests."""

from dataclasses import replace

from fmt_desktop._errors import UserError
from fmt_desktop._planning.earlier_plan import plan_of_outcome
from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.hand_moves import by_hand
from fmt_desktop._planning.offers import Offer
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref
from fmt_desktop._scenario.shift import Break
from solver._whatif import Pauses

Span = tuple[int, int]


class HandPause:
    """A charge or a break of one vehicle, on its way to another time. Without `old` it is a new one."""

    def __init__(self, ground: Ground, outcome: Outcome, vehicle: str, kind: str, old: Span | None = None) -> None:
        self._ground, self.outcome, self.vehicle, self.kind, self.old = ground, outcome, vehicle, kind, old
        named = ground.named
        if not outcome.is_shift:
            raise UserError("A plan of one trip for each vehicle has no charges or breaks.")
        if kind == "charge" and old is None and not any(charger.plugs for charger in named.problem.chargers):
            raise UserError("There is no charger with a plug. Place one on the map first.")
        self._number = named.vehicle_index[vehicle]
        self._pauses = Pauses(named.problem, plan_of_outcome(named, outcome), self._number)

    def offer(self, new: Span | None) -> Offer:
        """None takes it out."""
        named = self._ground.named
        if self.kind == "charge":
            option = self._pauses.with_charge(self.old, new)
        else:
            option = self._pauses.with_breaks(self._swapped(list(named.problem.vehicles[self._number].breaks_s), new))
        return Offer(self.vehicle, option, is_shift=True, request_ids=named.request_ids)

    def put_down(self, new: Span | None) -> tuple[Ground, Outcome] | None:
        """Returns None if nothing changes."""
        if new == self.old:
            return None
        ground, option = self._ground, self.offer(new).option
        if not option.has_road:
            raise UserError(f"{self.vehicle} has no road to a charger.")
        if self.kind == "break":
            ref = Ref("vehicle", self.vehicle)
            spans = self._swapped([(one.start_s, one.end_s) for one in ground.scenario.find(ref).breaks], new)
            try:
                breaks = [Break(start_s=start_s, end_s=end_s) for start_s, end_s in sorted(spans)]
                ground = ground.with_pins_of(edits.update(ground.scenario, {ref: {"breaks": breaks}}))
            except ValueError:
                raise UserError(f"{self.vehicle} cannot have one more break, or one at that time.") from None
        outcome = by_hand(ground, self._pauses.plan_with(option))
        if self.kind == "charge" and outcome.report.events == self.outcome.report.events:
            raise UserError(f"{self.vehicle} cannot get to a charger in time for that.")
        charged = {
            (vehicle, time_s)
            for vehicle, time_s in self.outcome.charged_by_hand
            if outcome.charge_at(vehicle, time_s) is not None
        }
        if self.kind == "charge" and new is not None:
            own = (one for one in outcome.events[self.vehicle] if one.kind == "charging")
            charged |= {
                (self.vehicle, (one.start_s + one.end_s) // 2)
                for one in own
                if one.start_s < new[1] and new[0] < one.end_s
            }
        return ground, replace(outcome, placed=self.outcome.placed, charged_by_hand=frozenset(charged))

    def _swapped(self, spans: list[Span], new: Span | None) -> list[Span]:
        if self.old in spans:
            spans.remove(self.old)
        return spans if new is None else [*spans, new]
