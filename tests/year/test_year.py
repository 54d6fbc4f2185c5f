"""A plant is worked for 52 weeks, and checked at each step against a separate account."""

import pytest
from year.weeks import Year

HAPPENINGS = (
    *("as booked", "early", "before its window", "late", "in part", "never", "cancelled"),
    *("waiting", "repair", "break-in", "done, and still booked"),
    *("mid-week week", "smooth week", "silent week"),
)


@pytest.mark.parametrize(("seed", "weeks_ahead"), [(0, 1), (1, 3), (2, 1)])
def test_no_turn_is_lost_or_doubled_in_a_year(seed, weeks_ahead, tmp_path, compiled):
    seen = Year(seed, weeks_ahead, tmp_path).run()
    assert seen["turns done"] > 500
    assert [each for each in HAPPENINGS if not seen[each]] == []
