"""Find and mend damage with no help: on real film scans, and on photos that have none."""

import argparse
import json
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import texstudio
from benchmarks.yardstick import cases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="holds film/, photos/ and buildings/")
    parser.add_argument("--out", type=Path, default=Path(tempfile.gettempdir()) / "yardstick")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)

    table = {}
    for path in sorted((args.data / "film").glob("*-retouched.jpg")):
        name = path.name.split("-")[0]
        scan, retouched = (np.array(Image.open(each)) for each in (path.with_stem(name), path))
        published = Image.open(path.with_name(f"{name}-unet.png")).convert("L").resize(scan.shape[1::-1])
        masks = {"texstudio": texstudio.find_damage(scan, marks="both"), "unet": np.array(published) > 127}
        mended = {tool: texstudio.fill(scan, mask).image for tool, mask in masks.items()}
        table[name] = {tool: psnr(image, retouched) - psnr(scan, retouched) for tool, image in mended.items()}
        pictures = [tinted(scan, masks["texstudio"]), mended["texstudio"]]
        Image.fromarray(np.hstack(pictures)).save(args.out / f"scan-{name}.png")
    for folder in "photos", "buildings":
        flagged, errors = [], []
        for _, photo in cases.images(args.data / folder, ()):
            mask = texstudio.find_damage(photo, marks="both")
            flagged.append(100 * mask.mean())
            errors.append(squared_error(texstudio.fill(photo, mask).image, photo))
        table[f"sound {folder}"] = {"flagged": float(np.mean(flagged)), "harm": float(np.mean(errors))}
    for name, row in table.items():
        print(f"{name:18}", *(f"{score} {value:7.2f} " for score, value in row.items()))
    (args.out / "scans.json").write_text(json.dumps(table, indent=1))


def squared_error(image: np.ndarray, truth: np.ndarray) -> float:
    return float(np.mean((image.astype(float) - truth) ** 2))


def psnr(image: np.ndarray, truth: np.ndarray) -> float:
    return float(10 * np.log10(255**2 / squared_error(image, truth)))


def tinted(image: np.ndarray, mask: np.ndarray) -> np.ndarray:
    return np.where(mask[..., None], np.uint8([255, 0, 255]), image)


if __name__ == "__main__":
    main()
