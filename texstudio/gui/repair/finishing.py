"""One key for all that each photo in a folder needs once its marks are right."""

from collections.abc import Sequence
from functools import partial

from texstudio.core.run import OnProgress
from texstudio.document.photo_projects import export_for, project_for
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.exports import export_photo
from texstudio.document.repair.folder import PHOTO_ENDING
from texstudio.document.repair.treatment import Treatment
from texstudio.gui.repair.commands import Commands
from texstudio.gui.repair.files import FileCommands
from texstudio.gui.shell.projects import ProjectCommands
from texstudio.gui.widgets import dialogs
from texstudio.gui.worker import Kind
from texstudio.gui.workspace import Workspace


def finish_and_go_on(
    workspace: Workspace, project: ProjectCommands, files: FileCommands, commands: Commands
) -> None:
    """Heal, export, save, open the next photo and treat it alike. A step that fails stops those after it."""
    session, photo = workspace.session, project.photo_path
    if photo is None or any(job.kind is Kind.WRITE or job.title == "Opening" for job in session.worker.jobs):
        return  # a second press would otherwise finish a photo that nobody has seen
    exported = files.destination.path_for(export_for(photo, PHOTO_ENDING))
    saved = project.path or project_for(photo)
    if not dialogs.ask_to_replace(workspace, [exported] if project.path else [exported, saved]):
        return

    damage = commands.damage_settings if commands.has_searched else None

    def heal_and_export(document: RepairDocument, progress: OnProgress) -> Sequence[str]:
        if document.photo.has_marks:
            document.heal_marks(progress)
        files.treatment = Treatment.of(document.photo, damage, files.treatment)
        return export_photo(exported, document.photo)

    def arrived(notes: Sequence[str]) -> None:
        workspace.notice.flash(" ".join([f"Exported {exported.name}.", *notes]))
        if files.destination.carry.isChecked() and project.path is None:  # else it was treated before
            files.paste_settings.trigger()

    def save(notes: Sequence[str]) -> None:
        at_end = " ".join([f"Exported {exported.name}.", *notes, ""])
        project.save(partial(files.step, 1, partial(arrived, notes), at_end), saved)

    session.edit("Finishing", heal_and_export, save, kind=Kind.WRITE, needs_engine=True)
