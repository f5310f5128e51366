"""Random numbers from the draft's own state (SplitMix64), so that a seed fixes a search on any thread."""

from typing import Any

import numpy as np

from solver._compiling.jit import helper, inlined

Draft = Any
"""Of either search: its `state` has a field `random`."""


@helper
def _next(states: Any) -> float:
    state = states[0]
    state.random += np.uint64(0x9E3779B97F4A7C15)
    bits = state.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@inlined
def uniform(draft: Draft) -> float:
    return _next(draft.state)


@inlined
def below(draft: Draft, count: int) -> int:
    return int(_next(draft.state) * count)


@inlined
def shuffle_pool(draft: Draft) -> None:
    pool = draft.pool
    for last in range(draft.state[0].pooled - 1, 0, -1):
        other = below(draft, last + 1)
        pool[last], pool[other] = pool[other], pool[last]
