"""Fill holes in a picture. docs/patch-engine.md gives the steps."""

from texstudio.engines.patch.fill.solve import fill_holes

__all__ = ["fill_holes"]
