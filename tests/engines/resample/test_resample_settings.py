import json

import numpy as np
import pytest

import texstudio as ts


def test_every_form_of_a_context_gives_the_same_settings():
    settings = ts.Resample(context={(0, -1): 1, (-2, 1): 1})
    stored = json.loads(json.dumps(settings.context))
    for form in ([(-2, 1), (0, -1)], np.array([[0, -1], [-2, 1]]), settings.context, stored):
        assert {ts.Resample(context=form)} == {settings}


@pytest.mark.parametrize(
    ("context", "complaint"),
    [
        ([], "give"),
        (5, "give"),
        ("ab", "give"),
        ([(1, 2, 3)], "give"),
        ([(0, 0)], "half plane"),
        ([(0, 1), (1, -1), (-1, 0)], "half plane"),
        ([(0.5, 1)], "whole numbers"),
        ([(0, -64)], "whole numbers"),
        ([(0, 1), (0, 1)], "twice"),
        ({(0, 1): 0}, "above 0"),
        ({(0, 1): float("nan")}, "above 0"),
    ],
)
def test_a_bad_context_is_refused(context, complaint):
    with pytest.raises(ts.InputError, match=complaint):
        ts.Resample(context=context)
