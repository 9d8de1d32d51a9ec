from dataclasses import dataclass

from texstudio.document.history import History, Step


@dataclass
class Restore:
    text: list
    earlier: list
    nbytes = 10

    def revert(self):
        later, self.text[:] = list(self.text), self.earlier
        return Restore(self.text, later)


def write(history, text, word):
    step = Step(word)
    for letter in word:
        history.record(step, Restore(text, list(text)))
        text.append(letter)


def test_a_step_is_undone_whole_and_a_new_one_ends_redo():
    history, text = History(), []
    write(history, text, "ab")
    write(history, text, "cd")
    history.undo()
    assert (text, history.undo_name, history.redo_name) == (["a", "b"], "ab", "cd")
    history.redo()
    assert text == list("abcd")
    history.undo()
    write(history, text, "e")
    history.redo()
    assert text == list("abe")


def test_modified_means_different_from_what_was_saved():
    history, text = History(), []
    write(history, text, "a")
    assert history.modified
    history.mark_saved()
    history.undo()
    assert history.modified
    history.redo()
    assert not history.modified


def test_the_oldest_steps_are_forgotten_and_the_work_stays_unsaved():
    history, text = History(budget=25), []
    for letter in "abcdef":
        write(history, text, letter)
    for _ in range(6):
        history.undo()
    assert text == list("abc")
    assert history.modified
