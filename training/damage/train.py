"""Train the network that finds damage. docs/methods/damage-model.md gives the command, and names the data."""

import argparse
import time
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from training.damage.decoys import with_hard_decoy
from training.damage.examples import Example, make_example
from training.damage.marks import read_outlines
from training.damage.network import Network, export
from training.damage.photos import cut, read_photos, some_printed_hard
from training.noise import spread
from training.optimiser import optimisers_for

SIDE, BATCH = 112, 8
COOLING_STEPS = 9000  # over the last so many, the learning rate falls to nothing
MINING_STEPS = 1500  # how often false alarms are sought
HARD_STEP = 3750  # from here come harder decoys, and smaller faces
CHECKPOINT_STEPS = 250
RATE = 2e-3
SURROUNDS = 9, 31  # the sides of the squares against which a pixel's contrast is measured
CELL = 16  # the side of the squares in which false alarms are counted


@dataclass(frozen=True)
class Places:
    """Where to cut crops: rows of (photo, row, column), and the running total of their weights."""

    places: np.ndarray
    totals: np.ndarray

    def pick(self, rng: Generator) -> np.ndarray:
        return self.places[np.searchsorted(self.totals, rng.random() * self.totals[-1])]


def weighted_places(weights: list[np.ndarray]) -> Places:
    """From a weight for each cell of each photo."""
    places = [
        np.insert(np.argwhere(each > 0) * CELL + CELL // 2, 0, index, 1) for index, each in enumerate(weights)
    ]
    return Places(np.vstack(places), np.hstack([each[each > 0] for each in weights]).cumsum(dtype=float))


def detail(picture: np.ndarray) -> np.ndarray:
    """The contrast that filling each pixel of a uint8 picture would erase, from 0 to 1."""
    grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY)
    return sum(cv2.absdiff(grey, cv2.blur(grey, (side, side))) * np.float32(0.5 / 255) for side in SURROUNDS)


def cell_means(values: np.ndarray) -> np.ndarray:
    rows, columns = np.array(values.shape) // CELL
    return values[: rows * CELL, : columns * CELL].reshape(rows, CELL, columns, CELL).mean((1, 3))


def detailed_places(photos: list[np.ndarray]) -> Places:
    """Detail teaches more than sky does, and a small photo nearly as much as a large one."""
    cells = [cell_means(detail(photo)) for photo in photos]
    return weighted_places([(0.045 + each) / each.size**0.4 for each in cells])


@torch.no_grad()
def false_alarms(network: Network, photos: list[np.ndarray], search: int) -> Places:
    """The places where the network would harm the sound photos. Each search takes another quarter of them."""
    network.eval()
    weights = [np.zeros((0, 0))] * len(photos)
    for index in range(search % min(4, len(photos)), len(photos), 4):
        rows, columns = np.array(photos[index].shape[:2]) // CELL * CELL
        photo = np.ascontiguousarray(photos[index][:rows, :columns])
        chance = odds_for(network, [photo])[0, 0].sigmoid().numpy()
        harm = np.sqrt(cell_means(chance * (chance > 0.25) * detail(photo) ** 2))
        weights[index] = harm / np.sqrt(0.05 + harm.sum())  # lest one photo of stars take every crop
    return weighted_places(weights)


def draw_example(
    rng: Generator,
    photos: list[np.ndarray],
    outlines: list[np.ndarray],
    usual: Places,
    mined: Places | None,
    hard: bool,
) -> Example:
    is_mined = mined is not None and rng.random() < 0.3
    index, *middle = (mined if is_mined else usual).pick(rng)
    old = rng.random() < (0.35 if is_mined else 0.55)
    zoom = spread(rng, 0.55 if hard else 0.8, 2.2) if old and not is_mined else 1
    crop = cut(rng, photos[index], middle + rng.integers(-36, 37, 2), SIDE, zoom)
    if hard and not is_mined and rng.random() < 0.16:
        crop = with_hard_decoy(rng, crop)
    kinds = rng.choice(4, p=[0.12, 0.43, 0.3, 0.15] if old else [0.22, 0.4, 0.26, 0.12])
    return make_example(rng, crop, outlines, old, kinds)


def odds_for(network: Network, pictures: list[np.ndarray]) -> Tensor:
    with torch.autocast("cpu", torch.bfloat16):  # twice as fast, on a processor that has such sums
        return network(torch.from_numpy(np.stack(pictures)).permute(0, 3, 1, 2).float()).float()


def harm_of_mistakes(example: Example) -> np.ndarray:
    """A miss costs the contrast of the damage, and a false alarm the contrast that it would erase."""
    erased = detail((example.sound * 255).astype(np.uint8))
    beside = cv2.dilate(example.damaged.view(np.uint8), np.ones((3, 3))) > 0  # masks are widened anyway
    return np.where(example.damaged, 0.6 + 9 * example.change, np.where(beside, 0.3, 0.6 + 18 * erased))


def loss_of(network: Network, examples: list[Example]) -> Tensor:
    damaged, dark, harm = (
        torch.from_numpy(np.stack(each)).float()
        for each in zip(
            *((each.damaged, each.dark, harm_of_mistakes(each)) for each in examples), strict=True
        )
    )
    # One speck matters more than as many pixels of a broad crack.
    crowding = torch.from_numpy(np.stack([cv2.blur(each, (15, 15)) for each in damaged.numpy()]))
    harm = harm * torch.where(damaged > 0, (0.5 / (crowding + 1e-3).sqrt()).clamp(0.6, 2.5), 1)
    odds = odds_for(network, [each.scan for each in examples])
    return cross_entropy(odds[:, 0], damaged, harm) + 0.3 * cross_entropy(odds[:, 1], dark, damaged)


def rate_at(step: int, steps: int) -> float:
    """A short rise, a plateau and a fall. So a run can be lengthened or cut short until the fall begins."""
    return RATE * min((step + 1) / 100, 1, (steps - step) / COOLING_STEPS)


def train(
    photos: list[np.ndarray], outlines: list[np.ndarray], network: Network, work: Path, steps: int, seed: int
) -> None:
    """Carries on from the checkpoint in `work`, with the same result as if it had never stopped."""
    optimisers = optimisers_for(network)
    photos = some_printed_hard(np.random.default_rng(seed), photos, 0.2)
    usual = detailed_places(photos)
    checkpoint, mined, first = work / "checkpoint.pt", None, 0
    if checkpoint.exists():
        state = torch.load(checkpoint)
        for part, stored in zip([network, *optimisers], state["parts"], strict=True):
            part.load_state_dict(stored)
        first, mined = state["step"], state["mined"] and Places(*(each.numpy() for each in state["mined"]))
    losses = []
    for step in range(first, steps):
        if step and step % MINING_STEPS == 0:
            mined = false_alarms(network, photos, step // MINING_STEPS)
        rng = np.random.default_rng([seed, step])
        examples = [
            draw_example(rng, photos, outlines, usual, mined, step >= HARD_STEP) for _ in range(BATCH)
        ]
        network.zero_grad()
        loss = loss_of(network.train(), examples)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 0.5)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate_at(step, steps)
            optimiser.step()
        losses.append(loss.item())
        done = step + 1
        if done % 50 == 0:
            print(f"step {done}: loss {np.mean(losses[-50:]):.4f}, {time.process_time():.0f} s", flush=True)
        if done % CHECKPOINT_STEPS == 0:
            state = {"parts": [part.state_dict() for part in (network, *optimisers)], "step": done}
            state["mined"] = mined and [torch.from_numpy(mined.places), torch.from_numpy(mined.totals)]
            torch.save(state, checkpoint.with_suffix(".new"))
            checkpoint.with_suffix(".new").replace(checkpoint)
            export(network, work / "damage.npz")
    export(network, work / "damage.npz")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--photos", type=Path, nargs="+", required=True, help="folders of sound photos")
    parser.add_argument("--outlines", type=Path, required=True, help="FilmDamageSimulator's scans folder")
    parser.add_argument("--resnet", type=Path, required=True, help="ResNet-18's model.safetensors")
    parser.add_argument("--work", type=Path, required=True, help="a folder for the checkpoint and damage.npz")
    parser.add_argument("--steps", type=int, required=True, help=f"of {BATCH} crops each")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    photos = read_photos(args.photos)
    outlines = read_outlines(args.outlines)
    if not (photos and outlines):
        parser.error("--photos needs PNG or JPEG files, and --outlines needs JSON files.")
    args.work.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(1)  # sums that are split between threads come out differently
    cv2.setNumThreads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(args.seed)
    network = Network(args.resnet).to(memory_format=torch.channels_last)
    train(photos, outlines, network, args.work, args.steps, args.seed)


if __name__ == "__main__":
    main()
