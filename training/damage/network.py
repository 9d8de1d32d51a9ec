"""The network as PyTorch trains it. texstudio/restoration/damage/network.py runs it without PyTorch."""

from pathlib import Path

import numpy as np
import torch
from safetensors.torch import load_file
from torch import Tensor, nn
from torch.nn.functional import interpolate, max_pool2d, pixel_shuffle, relu
from torch.nn.utils import fuse_conv_bn_eval

_MEAN, _DEVIATION = 114, 58  # of ImageNet's pixels


class Normed(nn.Sequential):
    """A convolution and its batch norm, which become one convolution on export."""

    def __init__(self, inputs: int, outputs: int, side: int, stride: int = 1) -> None:
        padding = (side - 1) // 2
        super().__init__(
            nn.Conv2d(inputs, outputs, side, stride, padding, bias=False), nn.BatchNorm2d(outputs)
        )

    def take(self, weights: dict[str, Tensor], convolution: str, norm: str) -> None:
        for part, name in zip(self, (convolution, norm), strict=True):
            part.load_state_dict({key: weights[f"{name}.{key}"] for key in part.state_dict()})


class Block(nn.Module):
    """The first residual block of a stage of ResNet-18."""

    def __init__(self, inputs: int, outputs: int, weights: dict[str, Tensor], name: str) -> None:
        super().__init__()
        stride = outputs // inputs
        self.first, self.second = Normed(inputs, outputs, 3, stride), Normed(outputs, outputs, 3)
        self.first.take(weights, f"{name}.conv1", f"{name}.bn1")
        self.second.take(weights, f"{name}.conv2", f"{name}.bn2")
        self.skip: nn.Module = nn.Identity()
        if stride > 1:
            self.skip = Normed(inputs, outputs, 1, stride)
            self.skip.take(weights, f"{name}.downsample.0", f"{name}.downsample.1")

    def forward(self, x: Tensor) -> Tensor:
        return relu(self.second(relu(self.first(x))) + self.skip(x))


class Join(nn.Module):
    """Brings coarse features up to the size of finer ones, and mixes the two."""

    def __init__(self, coarse: int, fine: Normed, outputs: int) -> None:
        super().__init__()
        self.coarse, self.fine, self.mix = Normed(coarse, outputs, 1), fine, Normed(outputs, outputs, 3)

    def forward(self, coarse: Tensor, fine: Tensor) -> Tensor:
        return relu(self.mix(relu(interpolate(self.coarse(coarse), scale_factor=2) + self.fine(fine))))


class Network(nn.Module):
    """From RGB between 0 and 255 to two log-odds a pixel: that it is damaged, and that the mark is dark."""

    def __init__(self, resnet: Path) -> None:
        super().__init__()
        weights = load_file(resnet)
        stem = Normed(3, 64, 7, 2)
        stem.take(weights, "conv1", "bn1")
        self.stem = fuse_conv_bn_eval(*stem.eval()).requires_grad_(False)  # frozen, which saves a third
        self.down4 = Block(64, 64, weights, "layer1.0")
        self.down8 = Block(64, 128, weights, "layer2.0")
        self.down16 = Block(128, 256, weights, "layer3.0")
        self.up8 = Join(256, Normed(128, 64, 1), 64)
        self.up4 = Join(64, Normed(64, 32, 1), 32)
        self.up2 = Join(32, Normed(3, 24, 6, 2), 24)
        self.head = nn.Conv2d(24, 8, 3, padding=1)
        nn.init.constant_(self.head.bias[:4], -3)  # damage is rare

    def forward(self, pixels: Tensor) -> Tensor:
        x = (pixels - _MEAN) / _DEVIATION
        at4 = self.down4(relu(max_pool2d(self.stem(x), 3, 2, 1)))
        at8 = self.down8(at4)
        at2 = self.up2(self.up4(self.up8(self.down16(at8), at8), at4), x)
        return pixel_shuffle(self.head(at2), 2)


def export(network: Network, path: Path) -> None:
    """Write each convolution's weights, as (rows, columns, inputs, outputs), and its biases."""
    network.eval()
    layers = {
        name: fuse_conv_bn_eval(*each) for name, each in network.named_modules() if type(each) is Normed
    }
    arrays = {}
    for name, layer in {**layers, "stem": network.stem, "head": network.head}.items():
        arrays[f"{name}.weights"] = layer.weight.detach().permute(2, 3, 1, 0).to(torch.float16).numpy()
        arrays[f"{name}.biases"] = layer.bias.detach().numpy()
    np.savez_compressed(path, **arrays)
