"""The list of all that the installer holds, with the licences' texts. It refuses anything under the GPL."""

import json
import re
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import Distribution, distributions
from pathlib import Path

from installer.places import HERE, PACKAGES, PROJECT

_COMMON = Path("/usr/share/common-licenses")  # for the texts that some wheels leave out
_COMMON_TEXTS = (
    "LGPL-3",
    "GPL-3",
    "LGPL-2.1",
    "Apache-2.0",
    "MPL-2.0",
)  # the LGPL 3 builds on the GPL's text
_TOOLS = {"NSIS": "nsis-common", "MinGW-w64": "mingw-w64-common"}  # their Debian packages
_OF_PYTHON = (
    "python",
    "bzip2",
    "libexpat",
    "libffi",
    "liblzma",
    "libzlib",
    "openssl",
    "vc14_runtime",
    "vcomp14",
)
_UNSTATED = {"openexr": "BSD-3-Clause"}  # in its metadata; its text is there
_TEXT_NAME = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_COPYLEFT = re.compile(r"\bA?GPL|GNU (Affero )?General Public", re.IGNORECASE)
_GPL_CODE = re.compile(rb"x264_encoder_open|x265_api_get|--enable-gpl|fftw_plan_dft")


@dataclass(frozen=True)
class Part:
    name: str
    version: str
    licence: str
    texts: tuple[Path, ...]


def write(runtime: Path, python: Path, folder: Path) -> None:
    """Fill `folder` with README.txt, and a folder of texts for each part."""
    parts = [*_of_python(python), *map(part_of, distributions(path=[str(runtime / PACKAGES)]))]
    parts = sorted(
        (each for each in parts if each.name != PROJECT["name"]), key=lambda each: each.name.lower()
    )
    refuse_gpl(parts, runtime)
    folder.mkdir()
    for part in parts:
        for number, text in enumerate(part.texts, 1):
            (folder / part.name).mkdir(exist_ok=True)
            shutil.copy(text, folder / part.name / f"{number}-{text.stem}.txt")
    for name in _COMMON_TEXTS:
        shutil.copy(_COMMON / name, folder / f"{name}.txt")
    for name, package in _TOOLS.items():
        shutil.copy(Path("/usr/share/doc", package, "copyright"), folder / f"{name}.txt")
    shutil.copy(runtime / PACKAGES / "texstudio/resources/CREDITS.md", folder / "Samples.txt")
    versions = {re.sub(r"\W", "_", each.name.lower()): each.version for each in parts}
    table = "\n".join(f"{each.name:22}{each.version:16}{each.licence}" for each in parts)
    notice = (HERE / "notice.txt").read_text(encoding="utf-8").format(table=table, **versions)
    (folder / "README.txt").write_text(notice, encoding="utf-8", newline="\r\n")


def part_of(package: Distribution) -> Part:
    stated = package.metadata.json
    classed = [
        each.rpartition(" :: ")[2] for each in stated.get("classifier", ()) if each.startswith("License")
    ]
    # The field License often holds a whole text, so it comes last.
    licence = stated.get("license_expression") or ", ".join(classed) or stated.get("license", "")
    folder = Path(
        str(package.locate_file(next(each for each in package.files or () if each.name == "METADATA")))
    )
    files = (each for each in sorted(folder.parent.rglob("*")) if each.is_file())
    texts = (each for each in files if _TEXT_NAME.search(str(each.relative_to(folder.parent))))
    # Qt's wheels hold only the terms of its commercial licence, which are not ours.
    texts = (each for each in texts if "Commercial" not in each.name)
    licence = str(licence).partition("\n")[0] or _UNSTATED.get(package.name.lower(), "")
    return Part(package.name, package.version, licence, tuple(texts))


def refuse_gpl(parts: list[Part], runtime: Path) -> None:
    """By what each part says of itself, and by looking for the GPL's usual stowaways in the libraries."""
    for part in parts:
        if not part.licence:
            sys.exit(f"{part.name} states no licence; look it up, and add it to {__file__}.")
        if all(_COPYLEFT.search(choice) for choice in part.licence.split(" OR ")):
            sys.exit(f"{part.name} is under the GPL ({part.licence}); leave it out, or replace it.")
    for file in runtime.rglob("*"):
        if file.suffix in (".dll", ".exe", ".pyd") and (found := _GPL_CODE.search(file.read_bytes())):
            sys.exit(f"{file} holds code under the GPL ({found[0].decode()}); leave it out, or replace it.")


def _of_python(python: Path) -> Iterator[Part]:
    records = (json.loads(each.read_bytes()) for each in python.glob("conda-meta/*.json"))
    by_name = {each["name"]: each for each in records}
    for name in _OF_PYTHON:
        record = by_name[name]
        texts = sorted(Path(record["extracted_package_dir"], "info/licenses").iterdir())
        plain = tuple(each for each in texts if each.suffix.lower() not in (".rtf", ".docx"))
        yield Part(name, record["version"], record["license"].removeprefix("LicenseRef-"), plain)
