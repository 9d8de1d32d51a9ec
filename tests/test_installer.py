"""What the installer takes and refuses. .ci/windows builds it and tries it."""

from importlib.metadata import distribution

import pytest
from packaging.requirements import Requirement

from installer import licences, runtime
from installer.places import PROJECT


def test_it_takes_the_projects_own_dependencies_less_the_gpls(monkeypatch):
    monkeypatch.setitem(PROJECT, "dependencies", [*PROJECT["dependencies"], "newcomer>=2"])
    names = {Requirement(each).name for each in runtime.requirements()}
    assert {"newcomer", "numba", "OpenEXR", "pi-heif"} <= names and "pillow-heif" not in names


@pytest.mark.parametrize(
    "licence", ["GPL-2.0-or-later", "MIT AND AGPL-3.0", "GNU General Public License v2", ""]
)
def test_a_package_under_the_gpl_or_under_nothing_stops_the_build(licence, tmp_path):
    with pytest.raises(SystemExit, match="newcomer"):
        licences.refuse_gpl([licences.Part("newcomer", "2", licence, ())], tmp_path)


def test_qts_choice_of_licences_passes_but_a_hidden_encoder_does_not(tmp_path):
    parts = [
        licences.part_of(distribution(name)) for name in ("PySide6-Essentials", "pyvips-binary", "numpy")
    ]
    assert "LGPL" in parts[0].licence and any("LICENSE" in each.name for each in parts[2].texts)
    licences.refuse_gpl(parts, tmp_path)
    (tmp_path / "innocent.dll").write_bytes(b"MZ\0x265_api_get_215\0")
    with pytest.raises(SystemExit, match="x265"):
        licences.refuse_gpl(parts, tmp_path)
