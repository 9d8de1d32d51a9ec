"""The one table of workspaces, in the order of their tabs.

A workspace called `name` is a line here and two folders, whose modules are imported when first needed:

- `document/name/sample.py` has `sample_document()`, which makes the document that it starts with.
- `document/name/packing.py` has `pack(document, name)`, which gives a manifest entry and arrays, or None for
  nothing worth storing, and `unpack(entry, arrays, name, progress)`.
- `document/name/exports.py` has `render(path, document, shape, progress)`, which exports the picture as the
  window would and returns notes for the user. Another shape changes the document in memory.
- `gui/name/session.py` has `NameSession(worker, compiler)`.
- `gui/name/workspace.py` has `NameWorkspace(project)`.
"""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType


@dataclass(frozen=True)
class Entry:
    name: str  # of its folders, and of its part of a project file
    title: str
    is_lazy: bool = False  # built when first shown, as suits one that is slow to import
    opens_images_in: str = ""  # the workspace that gets an image from Open, if not this one

    def module(self, name: str) -> ModuleType:
        """From its folder in `document`."""
        return import_module(f"texstudio.document.{self.name}.{name}")


WORKSPACES = {
    each.name: each
    for each in (
        Entry("paint", "Paint", opens_images_in="repair"),
        Entry("repair", "Repair"),
        Entry("blend", "Blend", is_lazy=True),
        Entry("structure", "Structure", is_lazy=True),
    )
}
OWN_FILES = {".tsmodel": "structure", ".tsclassifier": "structure"}  # the workspace that opens each
