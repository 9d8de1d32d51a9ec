import numpy as np
import pytest

import texstudio as ts
from tests.document.repair.spots import LEFT, RIGHT, SHAPE, mark, spotted
from texstudio.document.areas import Area
from texstudio.document.repair import proposals
from texstudio.document.repair.damage_settings import DamageSettings

SPECK, CORNER = np.s_[60:63, 10:13], np.s_[:4, :4]


@pytest.fixture
def dusty():
    """With an infrared plane that shows both spots and a speck."""
    infrared = np.full(SHAPE, 220, np.uint8)
    infrared[LEFT] = infrared[RIGHT] = infrared[SPECK] = 30
    return spotted(infrared=infrared)


def test_the_proposal_follows_its_settings_with_one_survey_and_keeps_what_was_done_by_hand(
    dusty, monkeypatch
):
    survey, surveys = proposals.survey_damage, []
    monkeypatch.setattr(
        proposals, "survey_damage", lambda *args, **keys: surveys.append(1) or survey(*args, **keys)
    )
    marks = dusty.photo.marks
    mark(dusty, CORNER)
    assert proposals.find_damage(dusty, DamageSettings())
    assert marks[LEFT].all() and marks[RIGHT].all() and marks[SPECK].all()
    proposals.find_damage(dusty, DamageSettings(max_width=12))
    assert not marks[25, 25] and marks[SPECK].all()
    proposals.find_damage(dusty, DamageSettings())
    proposals.drop(dusty, (25, 25))
    proposals.protect(dusty, Area(RIGHT, np.ones((10, 10), bool)))
    for sensitivity in (0.7, 0.9):
        proposals.find_damage(dusty, DamageSettings(sensitivity=sensitivity))
    assert not marks[15:35, 15:35].any() and not marks[RIGHT].any()
    assert marks[SPECK].all() and marks[CORNER].all() and len(surveys) == 1

    names = []
    while name := dusty.history.undo_name:
        names.append(name)
        dusty.history.undo()
    assert names[names.index("Protect") :] == ["Protect", "Drop Mark", "Find Damage", "Mark"]
    assert names.index("Protect") <= 1


def test_dust_that_was_healed_is_not_proposed_again_even_after_extending(dusty):
    proposals.find_damage(dusty, DamageSettings())
    dusty.heal_marks()
    dusty.extend((3, 0, 0, 5))
    assert not proposals.find_damage(dusty, DamageSettings())


def test_an_infrared_plane_of_another_size_is_refused():
    with pytest.raises(ts.InputError, match=r"ir\.tif is 9 × 9 px but the photo is 96 × 72"):
        proposals.set_infrared(spotted(), np.zeros((9, 9), np.uint8), "ir.tif")
