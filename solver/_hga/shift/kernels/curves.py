"""The least cost of part of a route, as a function of the time at its last node.

It is convex and falls, since being later there leaves those who must arrive by a time more freedom. So it is a least
cost plus weight × (time − t) for each of some breakpoints after t, the latest first. A curve keeps three, in registers;
a fourth is merged into the third, which blurs only what lies far from the best times. The rest of a route has the same
kind of curve with time running backwards, and `join` prices the whole from the two in constant time.
"""

from solver._compiling.jit import inlined
from solver._hga.shift.kernels.layout import ENDLESS, Records

Curve = tuple[float, float, float, float, float, float, float, float]
"""The earliest time, the least cost, and three times with their weights. Unused ones are last, with no weight."""


@inlined
def read(earliest: float, record: Records) -> Curve:
    r = record
    return earliest, r.cost, r.time1, r.weight1, r.time2, r.weight2, r.time3, r.weight3


@inlined
def write(record: Records, curve: Curve) -> None:
    r = record
    _, r.cost, r.time1, r.weight1, r.time2, r.weight2, r.time3, r.weight3 = curve


@inlined
def flat(earliest: float) -> Curve:
    return earliest, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0


@inlined
def extend(curve: Curve, gap: float, opens: float, closes: float, slope: float, price: float) -> Curve:
    """By one more node. It does not fit if the new earliest time is after `closes`."""
    earliest, cost, t1, w1, t2, w2, t3, w3 = curve
    earliest, cost = max(earliest + gap, opens), cost + price
    if w1 > 0:
        t1, t2, t3 = t1 + gap, t2 + gap, t3 + gap
        if t1 > closes:
            cost += w1 * (t1 - closes) + w2 * max(0.0, t2 - closes) + w3 * max(0.0, t3 - closes)
            t1 = closes
            while w2 > 0 and t2 >= closes:
                w1, t2, w2, w3 = w1 + w2, t3, w3, 0.0
        w1, w2, w3 = w1 if t1 > earliest else 0.0, w2 if t2 > earliest else 0.0, w3 if t3 > earliest else 0.0
    if slope > 0:
        while 0 < w1 <= slope:
            cost, slope, t1, w1, t2, w2, w3 = cost + w1 * t1, slope - w1, t2, w2, t3, w3, 0.0
        cost += slope * (t1 if w1 > 0 else earliest)
        w1 = max(0.0, w1 - slope)
    elif slope < 0:
        cost += slope * closes
        if w1 > 0 and t1 == closes:
            w1 -= slope
        else:
            t3, w3 = (t2 * w2 + t3 * w3) / (w2 + w3) if w3 > 0 else t2, w2 + w3
            t1, w1, t2, w2 = closes, -slope, t1, w1
    return earliest, cost, t1, w1, t2, w2, t3, w3


@inlined
def join(head: Curve, gap: float, tail: Curve) -> float:
    """The head would be late and the tail early: each unit of weight that clashes pays for the overlap."""
    earliest, cost, t1, w1, t2, w2, t3, w3 = head
    least, rest, u1, v1, u2, v2, u3, v3 = tail
    cost += rest
    while w1 > 0 or v1 > 0:
        overlap = (t1 if w1 > 0 else earliest) + gap + (u1 if v1 > 0 else least)
        if overlap <= 0:
            break
        weight = min(w1 if w1 > 0 else ENDLESS, v1 if v1 > 0 else ENDLESS)
        cost, w1, v1 = cost + weight * overlap, w1 - weight, v1 - weight
        if w1 <= 0:
            t1, w1, t2, w2, w3 = t2, w2, t3, w3, 0.0
        if v1 <= 0:
            u1, v1, u2, v2, v3 = u2, v2, u3, v3, 0.0
    return cost


@inlined
def liked(earliest: float, record: Records) -> float:
    """The first time at which a curve is at its least."""
    return record.time1 if record.weight1 > 0 else earliest
