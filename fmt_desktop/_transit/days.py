"""Which trips of the days before and after belong in one day's timetable."""

from fmt_desktop._units import DAY_S, LATEST_CLOCK_S

LONGEST_JOURNEY_S = 4 * 3600
"""Nobody waits all night for the first bus, and counting that would flatter the minibuses."""
DAYS_AROUND = range(-3, 3)


def starts_in_reach(starts_s: range, days_later: int, duration_s: int) -> range:
    """By the timetable's own clock, those of another day's trips that some passenger could take."""
    shift_s, step_s = days_later * DAY_S, starts_s.step
    first_s = starts_s.start + shift_s
    over_by_midnight = len(range(first_s, -duration_s, step_s))
    end_s = min(starts_s.stop + shift_s, LATEST_CLOCK_S + LONGEST_JOURNEY_S + 1)
    return range(first_s + over_by_midnight * step_s, end_s, step_s)
