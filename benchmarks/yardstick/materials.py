"""Grow real materials through the command line, and score their colour and their height.

A seamless material, simply repeated, has no flaw. Scores are multiples of what that gets, so 1 is perfect.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

import numpy as np
from PIL import Image

import texstudio
from benchmarks.yardstick.features import features
from benchmarks.yardstick.scores import Scores, largest_copy, unit

Pair = tuple[np.ndarray, np.ndarray]  # 8-bit colour, and height from 0 to 1
SCALE = 0.3  # as seen from a step back
LEVELS = (2, 3)
PERIOD = 54  # source pixels in one cell of the coarsest features
# The part of the source that is given, and the size asked for. "cut" no longer tiles, as a scan would not.
CASES = {"whole": (np.s_[:, :], (2048, 2048)), "cut": (np.s_[90:890, 60:940], (1536, 1792))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tools", default="texstudio", help="comma-separated; texstudio, gmic")
    parser.add_argument("--data", type=Path, required=True, help="a folder with a folder for each material")
    parser.add_argument("--only", default="", help="only cases whose name contains this")
    parser.add_argument("--out", type=Path, default=Path(tempfile.gettempdir()) / "yardstick")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)

    rows: dict[str, list[Scores]] = {}
    for folder in sorted(path for path in args.data.iterdir() if path.is_dir()):
        cases = [case for case in CASES if args.only in f"{folder.name}-{case}"]
        if not cases:
            continue
        colour, height = material = read(folder)
        judge = judge_of(material)
        for case in cases:
            part, shape = CASES[case]
            for tool in args.tools.split(","):
                made = TOOLS[tool]((colour[part], height[part]), shape)
                scores = judge(made, tool == "texstudio")
                rows.setdefault(f"{case} {tool}", []).append(scores)
                show(f"{folder.name} {case} {tool}", scores)
                sheet(made, height).save(args.out / f"{folder.name}-{case}-{tool}.png")
    table = {key: {name: fmean(row[name] for row in each) for name in each[0]} for key, each in rows.items()}
    for key, row in table.items():
        show(f"mean {key}", row)
        for half, name in enumerate(("odd", "even")[: len(rows[key]) // 2 * 2]):
            show(
                f"  {name} materials",
                {score: fmean(each[score] for each in rows[key][half::2]) for score in row},
            )
    (args.out / "materials.json").write_text(json.dumps(table, indent=1))


def show(name: str, scores: Scores) -> None:
    print(f"{name:42}", *(f"{score} {value:6.2f} " for score, value in scores.items()), flush=True)


def read(folder: Path) -> Pair:
    def find(*words: str) -> Path:
        return next(path for path in folder.iterdir() if any(word in path.name.lower() for word in words))

    return np.array(Image.open(find("_color", "_diff")).convert("RGB")), read_height(find("_disp"))


def read_height(path: Path) -> np.ndarray:
    pixels = np.atleast_3d(texstudio.read_image(path).pixels)[..., 0]
    return pixels.astype(np.float32) / (1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max)


def grow(material: Pair, shape: tuple[int, int]) -> Pair:
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(material[0]).save(f"{folder}/in_color.png", compress_level=1)
        Image.fromarray(np.uint16(material[1] * 65535 + 0.5)).save(
            f"{folder}/in_height.png", compress_level=1
        )
        words = f"-m texstudio grow in_color.png -o out.png --tile --size {shape[1]}x{shape[0]}"
        subprocess.run([sys.executable, *words.split()], cwd=folder, check=True)
        return np.array(Image.open(f"{folder}/out.png")), read_height(Path(folder, "out-height.png"))


def grow_with_gmic(material: Pair, shape: tuple[int, int]) -> Pair:
    """Height goes in as a fourth channel. The result does not tile, so its wrap is not scored."""
    import gmic

    stack = gmic.ImageList([gmic.Image.from_yxc(np.dstack([material[0], material[1] * 255]))])
    gmic.run(f"v -99 srand 1 syntexturize_matchpatch {shape[1]},{shape[0]} cut 0,255", stack)
    made = np.array(stack[0].yxc)
    return made[..., :3].round().astype(np.uint8), made[..., 3] / 255


TOOLS = {"texstudio": grow, "gmic": grow_with_gmic}


def judge_of(material: Pair) -> Callable[[Pair, bool], Scores]:
    steepness = _slopes(_reduced(material[1])).std()

    def looks(pair: Pair, before: tuple[int, int], after: tuple[int, int]) -> dict[str, list[np.ndarray]]:
        """The features of the colour and of the lit height, carried on round the wrap."""
        margins = list(zip(before, after, strict=True))
        colour, height = (_reduced(np.pad(x, margins + [(0, 0)] * (x.ndim - 2), "wrap")) for x in pair)
        lit = np.uint8(128 + 127 * np.tanh(_slopes(height) / (4 * steepness)))
        seen = {"colour": features(colour), "relief": features(lit)}
        return {name: [_cells(maps[level]) for level in LEVELS] for name, maps in seen.items()}

    shifts = [(PERIOD * y // 4, PERIOD * (4 * x + y) // 16) for y in range(4) for x in range(4)]
    views = [looks(material, shift, (PERIOD - shift[0], PERIOD - shift[1])) for shift in shifts]
    reals = {
        name: list(map(np.concatenate, zip(*(view[name] for view in views), strict=True)))
        for name in views[0]
    }

    def worst(pair: Pair, wraps: bool) -> Scores:
        """How unlike the source the worst twentieth of the places are."""
        margin = (67, 71) if wraps else (0, 0)
        return {
            name: fmean(
                _top(1 - (fake @ real.T).max(1)) for fake, real in zip(levels, reals[name], strict=True)
            )
            for name, levels in looks(pair, margin, margin).items()
        }

    floor = worst((np.tile(material[0], (2, 2, 1)), np.tile(material[1], (2, 2))), True)

    def judge(made: Pair, wraps: bool) -> Scores:
        return {
            **{name: value / floor[name] for name, value in worst(made, wraps).items()},
            "depth": float(_slopes(_reduced(made[1])).std() / steepness),
            "copied": 100 * largest_copy(_reduced(material[0]), _reduced(made[0]), 24),
        }

    return judge


def sheet(made: Pair, source_height: np.ndarray) -> Image.Image:
    """Colour beside height, rolled so that the wrap runs through the middle."""
    height = np.uint8(np.interp(made[1], np.percentile(source_height, (0.1, 99.9)), (0, 255)))
    halves = height.shape[0] // 2, height.shape[1] // 2
    both = [np.roll(x, halves, (0, 1)) for x in (made[0], np.dstack([height] * 3))]
    return Image.fromarray(np.hstack(both)).reduce(2)


def _reduced(image: np.ndarray) -> np.ndarray:
    rows, columns = (int(side * SCALE) for side in image.shape[:2])
    box = 0, 0, min(columns / SCALE, image.shape[1]), min(rows / SCALE, image.shape[0])
    return np.array(Image.fromarray(np.ascontiguousarray(image)).resize((columns, rows), Image.LANCZOS, box))


def _slopes(height: np.ndarray) -> np.ndarray:
    down, right = np.gradient(height)
    return np.dstack([right, down, 0.7 * (right - down)])


def _cells(feature_map: np.ndarray) -> np.ndarray:
    return unit(feature_map[1:-1, 1:-1].reshape(-1, feature_map.shape[2]))


def _top(values: np.ndarray) -> float:
    return float(np.sort(values)[-len(values) // 20 :].mean())


if __name__ == "__main__":
    main()
