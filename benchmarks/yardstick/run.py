"""Score and time texstudio beside its peers on the same work, and draw a contact sheet."""

import argparse
import json
import os
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean, geometric_mean

import numpy as np
from PIL import Image, ImageDraw

from benchmarks.yardstick import cases, scores

Tool = Callable[..., np.ndarray]
HOLES = {"fill": cases.fill_cases, "buildings": cases.building_cases, "scenes": cases.scene_cases}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=("grow", *HOLES))
    parser.add_argument("--tools", default="all", help="comma-separated, e.g. texstudio,gmic")
    parser.add_argument("--data", type=Path, help="a folder of textures or photos; else the bundled ones")
    parser.add_argument("--only", default="", help="only cases whose name contains this")
    parser.add_argument("--out", type=Path, default=Path(tempfile.gettempdir()) / "yardstick")
    args = parser.parse_args()
    if args.job == "scenes" and args.data is None:
        parser.error("scenes needs --data")
    args.out.mkdir(parents=True, exist_ok=True)

    tools = load_tools(args.job, args.tools, args.data)
    rows: dict[str, list[scores.Scores]] = defaultdict(list)
    strips = []
    for group, inputs, judge in work(args.job, args.data, args.only):
        pictures = {"input": inputs[0]}
        for name, tool in tools.items():
            if not strips:
                tool(*(x.copy() if isinstance(x, np.ndarray) else x for x in inputs))  # warm up
            fresh = [x.copy() if isinstance(x, np.ndarray) else x for x in inputs]
            time.sleep(0.15)  # lets the judge's BLAS threads go idle
            start = time.perf_counter()
            pictures[name] = tool(*fresh)
            seconds = time.perf_counter() - start
            rows[f"{group} {name}"].append({**judge(pictures[name]), "seconds": seconds})
        strips.append(pictures)
    if not strips:
        parser.error("no case matches")

    table = {key: means(results) for key, results in sorted(rows.items())}
    for key, results in sorted(rows.items()):
        if len(results) > 1:
            table[f"{key}, odd"], table[f"{key}, even"] = means(results[::2]), means(results[1::2])
    print()  # G'MIC leaves its progress line unfinished
    for key, row in table.items():
        print(f"{key:28}", *(f"{m} {value:8.3f} " for m, value in row.items()))
    (args.out / f"{args.job}.json").write_text(json.dumps(table, indent=1))
    for number, pictures in enumerate(strips):
        sheet(pictures).save(args.out / f"{args.job}-{number:02}.png")
    print(f"{len(strips)} cases on {os.cpu_count()} cores; sheets and figures are in {args.out}")


def means(results: list[scores.Scores]) -> scores.Scores:
    return {m: (geometric_mean if m == "seconds" else fmean)(r[m] for r in results) for m in results[0]}


def load_tools(job: str, wanted: str, data: Path | None) -> dict[str, Tool]:
    names = wanted.split(",")
    tools: dict[str, Tool] = {}
    if wanted == "all" or "texstudio" in names:
        import texstudio

        call = texstudio.synthesize if job == "grow" else texstudio.fill
        tools["texstudio"] = lambda *inputs: call(*inputs).image
    if job == "scenes":  # its time here is a look-up, and means nothing
        published = cases.published_results(data)
        tools["migan"] = lambda _, hole: published[hole.tobytes()]
    elif names != ["texstudio"]:
        from benchmarks.yardstick import peers

        known = peers.GROW if job == "grow" else peers.FILL
        tools |= known if wanted == "all" else {n: known[n] for n in names if n != "texstudio"}
    return tools


def work(job: str, folder: Path | None, only: str) -> Iterator[tuple[str, tuple, scores.Judge]]:
    if job == "grow":
        for name, source, shape in cases.grow_cases(folder):
            if only in name:
                yield "grow", (source, shape), scores.grow_judge(source)
    else:
        for name, photo, hole in HOLES[job](folder):
            if only in name:
                yield name.rsplit("-")[-1], (photo * ~hole[..., None], hole), scores.fill_judge(photo, hole)


def sheet(pictures: dict[str, np.ndarray]) -> Image.Image:
    height, width = (max(p.shape[axis] for p in pictures.values()) for axis in (0, 1))
    columns = len(pictures) if width < 500 else 2
    page = Image.new("RGB", (columns * (width + 4), -(-len(pictures) // columns) * (height + 16)), "white")
    for index, (name, picture) in enumerate(pictures.items()):
        x, y = index % columns * (width + 4), index // columns * (height + 16)
        page.paste(Image.fromarray(np.ascontiguousarray(picture)), (x, y + 16))
        ImageDraw.Draw(page).text((x + 2, y + 2), name, "black")
    return page


if __name__ == "__main__":
    main()
