"""These need the training extra."""

import numpy as np
import pytest

from tests.textures import blobs
from texstudio.restoration.damage import network as shipped

torch = pytest.importorskip("torch")
pytest.importorskip("cv2")
safetensors = pytest.importorskip("safetensors.torch")

from training.damage import train  # noqa: E402
from training.damage.examples import make_example  # noqa: E402
from training.damage.network import Network, Normed  # noqa: E402

PHOTO = np.dstack([blobs((128, 144), seed) for seed in range(3)])
OUTLINES = [np.array([[-6.0, -5], [7, -3], [0, 8]])]


@pytest.fixture
def untrained(tmp_path):
    """Makes the same network each time, on a random stand-in for ResNet-18."""
    parts = {("conv1", "bn1"): Normed(3, 64, 7)}
    for stage, (inputs, outputs) in enumerate([(64, 64), (64, 128), (128, 256)], 1):
        name = f"layer{stage}.0"
        parts[f"{name}.conv1", f"{name}.bn1"] = Normed(inputs, outputs, 3)
        parts[f"{name}.conv2", f"{name}.bn2"] = Normed(outputs, outputs, 3)
        parts[f"{name}.downsample.0", f"{name}.downsample.1"] = Normed(inputs, outputs, 1)
    weights = {}
    for names, layers in parts.items():
        for name, layer in zip(names, layers, strict=True):
            weights |= layer.state_dict(prefix=f"{name}.")
    safetensors.save_file(weights, tmp_path / "resnet")

    def make():
        torch.manual_seed(0)
        network = Network(tmp_path / "resnet")
        torch.nn.init.zeros_(network.head.bias)  # so that there are false alarms to mine
        return network

    threads = torch.get_num_threads()
    torch.set_num_threads(1)  # as in training
    yield make
    torch.set_num_threads(threads)


def test_the_label_marks_what_the_damage_changed():
    for seed in range(20):
        kinds = seed % 3
        example = make_example(np.random.default_rng(seed), PHOTO[:112, :112], OUTLINES, seed % 2, kinds)
        moved = np.abs(example.scan / 255 - example.sound).mean(2) > 0.25  # more than grain and JPEG do
        assert example.damaged[moved].all()
        assert kinds or not example.damaged.any()


def test_training_resumes_exactly_and_exports_what_the_product_runs(untrained, tmp_path, monkeypatch):
    for name, value in {"CHECKPOINT_STEPS": 2, "MINING_STEPS": 1, "HARD_STEP": 1, "BATCH": 2}.items():
        monkeypatch.setattr(train, name, value)
    whole, resumed = untrained(), untrained()
    for network in whole, resumed:  # the second starts from the first's checkpoint, and takes one step
        train.train([PHOTO], OUTLINES, network, tmp_path, steps=3, seed=0)
    torch.testing.assert_close(resumed.state_dict(), whole.state_dict(), rtol=0, atol=0)

    with np.load(tmp_path / "damage.npz") as stored:
        weights = {name: array.astype(np.float32) for name, array in stored.items()}
    monkeypatch.setattr(shipped, "_weights", lambda: weights)
    expected = (
        whole(torch.from_numpy(PHOTO).permute(2, 0, 1)[None].float())[0].permute(1, 2, 0).detach().numpy()
    )
    np.testing.assert_allclose(shipped.log_odds(PHOTO), expected, atol=2e-3)
