"""Against values that another program proved, on the reference instances."""

import json

import pytest

from solver import solve
from tests.benchmarks.instances import in_folder


@pytest.mark.parametrize("method", ["hga", "exact"])
@pytest.mark.parametrize("pattern", ["small-*", "large-0[1-6]", "tight-02"])
def test_the_proved_optimum_is_found_and_proved_again(shared, pattern, method):
    reference = json.loads((shared / "instances" / "reference.json").read_text())
    instances = in_folder(shared / "instances", pattern)
    assert instances
    for name, problem, _ in instances:
        result = solve(problem, seconds=60, method=method)
        assert result.optimal
        assert result.evaluation.total_travel_s == result.lower_bound_s == reference[name]["bound_s"]
