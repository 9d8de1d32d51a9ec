"""What was done to one print, in a form that suits the next: all that does not depend on places."""

from dataclasses import dataclass, field, replace

from texstudio.core.run import Report, start_run
from texstudio.document.history import Step
from texstudio.document.repair import finishing, proposals, retouching
from texstudio.document.repair.damage_settings import DamageSettings
from texstudio.document.repair.editor import PhotoEditor
from texstudio.document.repair.photo import Photo
from texstudio.jobs.repair.restoring import fading_of
from texstudio.restoration.tone import Tone


@dataclass(frozen=True)
class Treatment:
    damage: DamageSettings | None = None
    descreen: bool = False
    unfade: bool = False  # by as much as each print needs
    tone: Tone = field(default_factory=Tone)

    @classmethod
    def of(
        cls, photo: Photo, damage: DamageSettings | None, earlier: "Treatment | None" = None
    ) -> "Treatment":
        """Its fading and its picked colours are the print's own, and are left behind.

        What an `earlier` treatment had, and this print did not need, is passed on.
        """
        earlier, patterns = earlier or cls(), photo.of_kind("pattern")
        descreen = patterns[-1].is_shown if patterns else earlier.descreen
        unfade = photo.tone.unfade > 0 or (earlier.unfade and not fading_of(photo.image, photo.crop)[1])
        tone = replace(photo.tone, unfade=0, fading=None, black=None, white=None, grey=None)
        return cls(damage, descreen, unfade, tone)


def treat(editor: PhotoEditor, treatment: Treatment, progress: Report = None) -> None:
    """Any damage is left marked, for a person to look over."""
    run = start_run(0, None, progress)
    if treatment.descreen:
        retouching.remove_pattern(editor, run.part(0, 0.3).relay)
    editor.amend(Step("Carry Tone"), tone=treatment.tone)
    if treatment.unfade:
        finishing.unfade(editor)
    if treatment.damage:
        proposals.find_damage(editor, treatment.damage, run.part(0.3, 1).relay)
