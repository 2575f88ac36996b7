import pytest

from reliability.stops import Stops


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"start": [0, 5], "end": [1, 4]}, "index 1 ends before it starts"),
        ({"start": [0], "end": [4], "repair_start": [5]}, "index 0 has a repair start outside"),
        ({"start": [0], "end": [4], "kind": [7]}, "no known kind"),
        ({"start": [0, 1], "end": [4]}, "one length"),
    ],
)
def test_an_impossible_stop_is_refused_with_its_index(columns, cause):
    with pytest.raises(ValueError, match=cause):
        Stops.of(**columns)
