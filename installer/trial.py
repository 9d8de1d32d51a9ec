"""Install what was built in a fresh Wine prefix, use it as a person would, and uninstall it.

It needs an X display of 1280 x 720 to itself, which .ci/windows gives it. It leaves screenshots.
"""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pillow_heif

import texstudio as ts
from installer import runtime
from installer.places import BUILD, INSTALLER, PACKAGES, remove
from installer.wine import Wine, as_windows, desktop, fresh_prefix
from installer.wine.desktop import choose_file, go_to, press, until
from texstudio.files.samples import sample_path

SCREENSHOTS = BUILD / "screenshots"
_MAIN = "– Texture Studio$"
_MODIFIED = r"\* " + _MAIN


@dataclass(frozen=True)
class Computer:
    wine: Wine
    home: Path

    @property
    def program(self) -> Path:
        return self.home / "AppData/Local/Programs/Texture Studio"

    @property
    def data(self) -> Path:
        return self.home / "AppData/Local/texture-studio"

    @property
    def shortcut(self) -> Path:
        return self.home / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Texture Studio.lnk"

    @property
    def work(self) -> Path:
        return self.home / "Documents/Ángel's work"

    def double_click(self, file: Path) -> subprocess.Popen[str]:
        return self.wine.start("start", "/wait", as_windows(file))

    def command(self, *words: str) -> subprocess.Popen[str]:
        return self.wine.start(self.program / "runtime/texstudio.exe", *words, cwd=self.work)

    def registry(self) -> str:
        keys = r"HKCU\Software\Classes", r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall"
        return "".join(self.wine.start("reg", "query", key, "/s").communicate()[0] for key in keys)


def check(is_so: object, claim: str) -> None:
    if not is_so:
        raise SystemExit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def photograph(name: str) -> None:
    desktop.settle()
    desktop.photograph(SCREENSHOTS / f"{name}.png")


@contextmanager
def window_of(computer: Computer, file: Path, title: str) -> Iterator[None]:
    """Open by a double click, and closed by Ctrl+Q."""
    process = computer.double_click(file)
    go_to(title)
    yield
    go_to(_MAIN)
    press("ctrl+q")
    until("the window to close", lambda: process.poll() is not None and not desktop.window_called(_MAIN))


def install(computer: Computer) -> None:
    computer.wine.run(INSTALLER, "/S")
    computer.wine.learn_file_types()
    check(computer.shortcut.is_file(), "there is a Start entry")
    check("TextureStudio" in computer.registry(), "it is listed among the user's own programs")
    check("LGPL" in (computer.program / "licences/README.txt").read_text("utf-8"), "the licences are listed")
    check(any(computer.program.rglob("*.pyc")), "bytecode comes compiled")
    computer.work.mkdir()


def paint_and_export(computer: Computer) -> None:
    with window_of(computer, computer.shortcut, _MAIN):
        photograph("started")
        before = desktop.screen()
        desktop.drag((300, 500), (700, 200))
        go_to(_MODIFIED)
        changed = (desktop.screen() != before).any(axis=2)[200:500, 300:700]
        check(changed.mean() > 0.05, "a stroke changes the picture")
        photograph("painted")

        press("ctrl+s")
        choose_file("^Save As$", as_windows(computer.work / "garden"))
        go_to(f"^garden {_MAIN}")
        press("ctrl+e")
        go_to("^Export$")
        photograph("exporting")
        press("Return")
        choose_file("^Export Image$", as_windows(computer.work / "garden.png"))
        until("the export", (computer.work / "garden.png").exists)
        photograph("exported")

        check(computer.wine.start(INSTALLER, "/S").wait(), "it is not installed again while it runs")
    material = ts.read_material(computer.work / "garden.png")
    check({"height", "normal"} <= set(material.kinds) and material.colour.std() > 10, "it exports a material")


def repair(computer: Computer) -> None:
    clean = ts.read_image(sample_path("coffee")).pixels
    rows, columns = np.indices(clean.shape[:2])
    dust = (rows % 90 - 45) ** 2 + (columns % 110 - 55) ** 2 < 8
    dust &= clean.max(axis=2) < 200
    ts.write_image(computer.work / "scan.tif", np.where(dust[..., None], np.uint8(255), clean))
    with window_of(computer, computer.work / "garden.tstudio", f"^garden {_MAIN}"):
        for key, name in ("alt+3", "blend"), ("alt+4", "structure"):
            press(key)
            photograph(name)
        press("alt+2", "ctrl+shift+o")
        choose_file("^Open Photo$", as_windows(computer.work / "scan.tif"))
        go_to(f"^scan {_MAIN}")
        press("ctrl+f")
        go_to(_MODIFIED)
        photograph("found")
        press("ctrl+shift+Return")
        until("the photo's project", (computer.work / "scan.tstudio").exists)
        photograph("repaired")
    error = abs(ts.read_image(computer.work / "scan-repaired.tif").pixels.astype(int) - clean)[dust].mean()
    check(error < (255 - clean[dust]).mean() / 4, "it repairs a photo")


def use_commands(computer: Computer) -> None:
    def said(*words: str) -> tuple[str, int]:
        process = computer.command(*words)
        return process.communicate()[0], process.returncode

    work = computer.work
    check(said("render", "garden.tstudio", "-o", "again.png")[1] == 0, "a command renders the project")
    again, exported = (ts.read_image(work / name).pixels for name in ("again.png", "garden.png"))
    check(np.array_equal(again, exported), "it gives what the window exported")
    pillow_heif.encode("RGB", (96, 96), exported[:96, :96, :3].tobytes(), work / "phone.heic", quality=90)
    check(
        said("grow", "phone.heic", "--size", "64x64", "-o", "a.exr")[1] == 0, "it reads HEIC, and writes EXR"
    )
    film = said("simulate", "phone.heic", "phone.heic", "--sweep", "-o", "film.mp4")
    check("winget install" in film[0], "an MP4 says what to install")
    shipped, cached = computer.program / "runtime" / PACKAGES, computer.data / "Cache"
    compiled = {each.name for each in cached.rglob("*.nbc")} - {each.name for each in shipped.rglob("*.nbc")}
    check(any(cached.rglob("*.nbc")) and not compiled, f"no kernel had to be compiled {compiled or ''}")
    check(not any(computer.data.rglob("*.log")), "no fault was logged")


def fail_to_open(computer: Computer) -> None:
    process = computer.wine.start(
        "start", "/wait", as_windows(computer.program / "runtime/Texture Studio.exe"), "gone.png"
    )
    go_to("^Texture Studio$")
    photograph("no-such-file")
    press("Return")
    check(process.wait() == 2, "with no console, a file that is missing gets a message")


def update(computer: Computer) -> None:
    (stale := computer.program / "runtime/of an older version.py").touch()
    computer.wine.run(INSTALLER, "/S")
    check(not stale.exists() and not computer.command("--help").wait(), "it installs over itself")


def uninstall(computer: Computer) -> None:
    unsaved = computer.data / "recovery/0123456789abcdef/work.tstudio"
    unsaved.parent.mkdir(parents=True)
    for place in unsaved, computer.program:
        shutil.copy(computer.work / "garden.tstudio", place)
    computer.wine.run(computer.program / "Uninstall Texture Studio.exe", "/S")
    until(
        "the uninstaller to end",
        lambda: [each.name for each in computer.program.iterdir()] == ["garden.tstudio"],
    )
    left = {each.name for each in computer.data.iterdir()}
    check(left == {"settings.json", "recovery"} and unsaved.is_file(), "only settings and work are left")
    check(not computer.shortcut.exists(), "the Start entry has gone")
    check("studio" not in computer.registry().lower(), "the file type and the listing have gone")


def main() -> None:
    remove(SCREENSHOTS)
    SCREENSHOTS.mkdir(parents=True)
    with desktop.window_manager(), fresh_prefix(BUILD / "trial", runtime.fetch_python()) as wine:
        (home,) = (each for each in wine.prefix.glob("drive_c/users/*") if each.name != "Public")
        try:
            for step in install, paint_and_export, repair, use_commands, fail_to_open, update, uninstall:
                step(Computer(wine, home))
        except SystemExit:
            desktop.photograph(SCREENSHOTS / "failed.png")
            raise


if __name__ == "__main__":
    main()
