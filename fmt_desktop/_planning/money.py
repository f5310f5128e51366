"""What a plan costs and earns at the scenario's prices."""

from typing import NamedTuple

from fmt_desktop._scenario.model import Prices

HOW_TO_PRICE = "To see cost and subsidy, enter prices in the Rules tab: per vehicle-hour, km and kWh, and the fare."


class Money(NamedTuple):
    currency: str
    for_hours: float
    for_km: float
    for_energy: float
    fares: float
    carried: float

    @property
    def cost(self) -> float:
        return self.for_hours + self.for_km + self.for_energy

    @property
    def subsidy(self) -> float:
        """Negative where the fares more than pay."""
        return self.cost - self.fares

    @property
    def cost_per_passenger(self) -> float | None:
        return self.cost / self.carried if self.carried else None

    @property
    def subsidy_per_passenger(self) -> float | None:
        return self.subsidy / self.carried if self.carried else None


def money_of(
    prices: Prices | None, paid_s: float, distance_m: float, energy_kwh: float | None, carried: float
) -> Money | None:
    """None while nothing has a price: a fare alone would pass for a profit."""
    if prices is None or not (prices.per_vehicle_hour or prices.per_km or prices.per_kwh):
        return None
    return Money(
        prices.currency,
        prices.per_vehicle_hour * paid_s / 3600,
        prices.per_km * distance_m / 1000,
        prices.per_kwh * (energy_kwh or 0),
        prices.fare * carried,
        carried,
    )
