"""The patch engine's settings."""

from dataclasses import dataclass

from texstudio.core.settings import Settings, clump_size_setting, setting


@dataclass(frozen=True, kw_only=True)
class Patch(Settings):
    """The default method: a coarse-to-fine MRF over overlapping patches."""

    feature_size: float = setting(
        0.5,
        "Feature size",
        "How much of a source's width stays in one piece. Raise it to keep large shapes whole.",
        limits=(0.1, 0.8),
    )
    variety: float = setting(
        0.1,
        "Variety",
        "Higher repeats less; lower makes the pieces fit more exactly.",
        limits=(0.0, 1.0),
    )
    clump_size: int = clump_size_setting()
    edge_roughness: int = setting(
        12,
        "Edge roughness",
        "How far the edge between two textures may wander to run round their features.",
        limits=(0, 48),
        unit="px",
    )
    mirror: bool = setting(
        False, "Allow mirroring", "Also use the sources flipped. Leave it off for text and side lighting."
    )
    rotate: bool = setting(
        False,
        "Allow turning",
        "Also use the sources turned by quarter turns. Leave it off for bricks, planks and grain.",
        advanced=True,
    )
