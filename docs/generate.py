"""Write the pages of the reference that come from the code: functions, settings and options.

python docs/generate.py

They are committed, so that they can be read in the repository. tests/test_manual.py fails when one is stale.
"""

import inspect
import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import typer

import texstudio as ts
from texstudio.cli.app import build_app
from texstudio.core.settings import Setting, Settings, describe
from texstudio.jobs.blend.simulating import Simulation
from texstudio.jobs.structure.classifying import Classifier
from texstudio.structure.findings import Confusion
from texstudio.structure.model import TextureModel
from texstudio.tiles.tile_set import TileSet

REFERENCE = Path(__file__).parent / "reference"
NOTICE = "<!-- Written by docs/generate.py. Edit the code, and run that. -->"

# Public objects that only a function makes, so that `ts` has no name for them.
RETURNED = {each.__name__: each for each in (Simulation, TextureModel, Classifier, Confusion, TileSet)}
TOPICS = {
    "Growing and mixing": "synthesize mix Result Result.apply",
    "Materials": "Material read_material write_material",
    "Layers": "compose Layer Rule Decal",
    "Painting": "Mixer Mixer.update Mixer.reroll Mixer.steer Mixer.revert",
    "Tiles": "grow_variants make_variants make_tiles TileSet TileSet.random_map TileSet.draw write_tiles",
    "Repairing": "fill find_damage clone replace refine_edge unfade descreen remove_stain find_prints",
    "Blending by ratio": "simulate Simulation polish universal_class_bits universal_sample",
    "Studying structure": "conditional_entropy entropy_map learn TextureModel TextureModel.context "
    "TextureModel.border_classes TextureModel.log_likelihood TextureModel.sample TextureModel.surprise "
    "TextureModel.flaws TextureModel.plot save_model load_model",
    "Telling textures apart": "train_classifier Classifier Classifier.rank Classifier.segment "
    "Classifier.confusion Confusion save_classifier load_classifier split",
    "Scores": "score bootstrap",
    "Methods": "Patch Mrf Resample Universal Universal.basic",
    "Files and errors": "read_image write_image InputError Cancelled",
}
NAMES = " ".join(TOPICS.values()).split()


def pages() -> dict[Path, str]:
    parts = {"functions": functions_page(), "settings": settings_page(), "options": options_page()}
    return {REFERENCE / f"{name}.md": "\n\n".join([NOTICE, *each]) + "\n" for name, each in parts.items()}


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows]
    return "\n".join(f"| {' | '.join(cell.replace('|', '&#124;') for cell in line)} |" for line in lines)


def link(name: str) -> str:
    return f"[`{name}`](#{name.lower().replace('.', '')})"


def named(name: str) -> Any:
    owner, _, member = name.partition(".")
    thing = RETURNED.get(owner) or getattr(ts, owner)
    return getattr(thing, member) if member else thing


def is_called(thing: Any) -> bool:
    """Whether people call it, and so need its arguments."""
    return thing not in (*RETURNED.values(), ts.Result, ts.InputError, ts.Cancelled)


def has_settings(thing: Any) -> bool:
    return inspect.isclass(thing) and issubclass(thing, Settings)


def arguments_of(thing: Any) -> list[inspect.Parameter]:
    """Without those that the page of settings lists."""
    listed = ["self", *(each.name for each in (describe(thing) if has_settings(thing) else ()))]
    return [each for each in inspect.signature(thing).parameters.values() if each.name not in listed]


def sections_of(thing: Any) -> dict[str, str]:
    """A docstring in NumPy's style, by heading. What comes before the first is under ""."""
    parts = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(thing) or "")
    return dict(zip(["", *parts[1::2]], parts[::2], strict=True))


def entries_of(section: str) -> list[tuple[list[str], str]]:
    """The names on each line that is not indented, with the text beneath them."""
    found = re.findall(r"^(\S.*)\n((?: +.*\n?)+)", section, re.MULTILINE)
    return [(names.split(", "), " ".join(text.split())) for names, text in found]


def functions_page() -> list[str]:
    parts = [
        "# Python functions",
        "Every public name, with its arguments and an example. [Using Python](api.md) is the introduction.\n"
        "The examples follow `import numpy as np` and `import texstudio as ts`.",
        table(
            ["Topic", "Names"],
            [
                (topic, ", ".join(link(name) for name in names.split() if "." not in name))
                for topic, names in TOPICS.items()
            ],
        ),
    ]
    for topic, names in TOPICS.items():
        parts += [f"## {topic}", *(part for name in names.split() for part in _entry(name))]
    return parts


def _entry(name: str) -> list[str]:
    thing = named(name)
    sections = sections_of(thing)
    parts = [f"### {name}", *([f"```python\n{_call(name)}\n```"] if is_called(thing) else [])]
    for heading, text in sections.items():
        if heading in ("Parameters", "Attributes"):
            rows = [(", ".join(f"`{each}`" for each in names), about) for names, about in entries_of(text)]
            parts.append(table([heading[:-1], "Meaning"], rows))
        elif heading == "Returns":
            parts += [f"**Returns** `{kinds[0]}`. {about}" for kinds, about in entries_of(text)]
        elif heading == "Examples":
            parts.append(f"```pycon\n{text}\n```")
        else:
            parts.append(text)
        if not heading and has_settings(thing):
            parts.append(f"Each of [its settings](settings.md#{name.lower()}) is a keyword.")
    shared = "As for [all long work](api.md#seeds-threads-and-progress)"
    return [re.sub(r"As for all long work(: see `help\(texstudio\)`)?", shared, part) for part in parts]


def _call(name: str) -> str:
    thing, words = named(name), []
    for each in arguments_of(thing):
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        default = each.default
        if isinstance(default, Settings):
            default = f"{type(default).__name__}({'' if default == type(default)() else '…'})"
        elif default is np.mean:
            default = "np.mean"
        shown = default if default is not each.default else repr(default).replace("<factory>", "{}")
        words.append(each.name if each.default is each.empty else f"{each.name}={shown}")
    words += ["**settings"] * has_settings(thing)
    lines = [f"{name.split('.')[1] if inspect.isfunction(thing) and '.' in name else f'ts.{name}'}("]
    for word in words:
        if len(lines[-1]) + len(word) > 84:
            lines[-1:] = [lines[-1].rstrip(), "    "]
        lines[-1] += f"{word}, "
    return "\n".join(lines).removesuffix(", ") + ")"


def settings_page() -> list[str]:
    parts = [
        "# Settings",
        "A setting has a label in the window, and a keyword in Python: `ts.Patch(feature_size=0.7)`.\n"
        "On the command line it is an [option](options.md) of the same name: `--feature-size 0.7`.\n"
        "A dagger (†) marks those that the window folds away under Advanced.",
    ]
    for name in NAMES:
        if has_settings(kind := named(name)):
            rows = [
                (
                    each.label + " †" * each.advanced,
                    f"`{each.name}`",
                    _default(each),
                    _values(each),
                    each.help,
                )
                for each in describe(kind)
            ]
            summary = sections_of(kind)[""].split("\n\n")[0]
            parts += [
                f"## {name}",
                summary,
                table(["Label", "Keyword", "Default", "Values", "Meaning"], rows),
            ]
    return parts


def _default(setting: Setting) -> str:
    return f"`{setting.default!r}`".replace("'", '"')


def _values(setting: Setting) -> str:
    if setting.limits is None:
        return ", ".join(setting.choices) or "on or off"
    unit = f" {setting.unit}" if setting.unit.isalpha() else setting.unit
    none = f", or `None` for {setting.none_means or 'automatic'}" * setting.automatic
    return f"{setting.limits[0]:g} to {setting.limits[1]:g}{unit}{none}"


def options_page() -> list[str]:
    """Options that several commands share are listed once, after the commands."""
    commands = typer.main.get_command(build_app()).commands
    parts = [
        "# Command-line options",
        "Every command, with all its options. `texstudio COMMAND --help` prints the same lists.\n"
        "[Using the command line](command-line.md) is the introduction.",
    ]
    groups: dict[str, dict[str, tuple[Any, list[str]]]] = {}
    for name, command in commands.items():
        for each in filter(_group_of, command.params):
            groups.setdefault(_group_of(each), {}).setdefault(each.name, (each, []))[1].append(name)
        needed = [each for each in command.params if each.required or each.param_type_name == "argument"]
        usage = " ".join(_usage(each) for each in sorted(needed, key=lambda each: each.param_type_name))
        own = [_row(each) for each in command.params if not _group_of(each)]
        parts += [f"## {name}", f"```sh\ntexstudio {name} {usage}\n```", command.help]
        parts.append(table(["Option", "Meaning"], own))
        if shared := dict.fromkeys(filter(None, map(_group_of, command.params))):
            links = (
                f"[{each}](#{re.sub(r'[^a-z ]', '', each.lower()).replace(' ', '-')})" for each in shared
            )
            parts.append(f"It also takes: {'; '.join(links)}.")
    for group, options in groups.items():
        parts.append(f"## {group}")
        by_users = sorted(options.values(), key=lambda each: (-len(each[1]), each[1]))
        for users, alike in groupby(by_users, lambda each: each[1]):
            parts.append(f"For {', '.join(f'`{each}`' for each in users)}:")
            parts.append(table(["Option", "Meaning"], [_row(option) for option, _ in alike]))
    return parts


def _group_of(option: Any) -> str:
    return option.rich_help_panel or ""


def _usage(option: Any) -> str:
    if option.param_type_name != "argument":
        return f"{option.opts[-1]} {option.metavar}"
    word = option.metavar + "..." * (option.nargs < 0)
    return word if option.required else f"[{word}]"


def _row(option: Any) -> tuple[str, str]:
    is_argument = option.param_type_name == "argument"
    names = [option.metavar] if is_argument else [*reversed(option.opts), *option.secondary_opts]
    if option.metavar and not is_argument:
        names[-1] += f" {option.metavar.replace('|', ' or ')}"
    meaning = option.help
    if None not in (option.min, option.max):
        meaning += f" From {option.min:,g} to {option.max:,g}."
    default = option.show_default if isinstance(option.show_default, str) else option.default
    if default is not None and default is not False:
        meaning += f" Default: {'on' if default is True else default}."
    return ", ".join(f"`{each}`" for each in names), meaning


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
