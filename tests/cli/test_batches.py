from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from texstudio.cli.batch.tasks import Ledger, LocalExecutor, Outcome, Task, run_tasks

TASKS = [Task(Path(name)) for name in ("4", "0", "2")]


def reciprocal(task):
    return Outcome(1 / int(task.source.name))


@pytest.mark.parametrize("kind", [LocalExecutor, ThreadPoolExecutor])
def test_a_task_that_raises_stops_no_other(kind):
    with kind() as executor:
        outcomes = dict(run_tasks(executor, reciprocal, TASKS))
    assert [outcomes[task].found for task in TASKS] == [0.25, None, 0.5]
    assert "ZeroDivisionError" in outcomes[TASKS[1]].failure


def test_an_interrupt_that_numba_wrapped_is_not_a_failed_file():
    def interrupted(_):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    with pytest.raises(KeyboardInterrupt):
        list(run_tasks(LocalExecutor(), interrupted, TASKS))


@pytest.fixture
def finished(tmp_path):
    """A ledger's path, and the one task that it holds."""
    task = Task(tmp_path / "in", (None, tmp_path / "mask"), (tmp_path / "out",))
    for path in *task.inputs, *task.outputs:
        path.write_text("old")
    Ledger(tmp_path / "ledger", "seed 0", [task]).record(task, [1, 2])
    return tmp_path / "ledger", task


def test_damaged_lines_cost_no_others(finished):
    path, task = finished
    path.write_bytes(b"\xff\n7\n[[], 1, 2, 3]\n" + path.read_bytes() + b'["cut sh')
    assert Ledger(path, "seed 0", [task]).finished == {task: [1, 2]}


@pytest.mark.parametrize("name", ["in", "mask"])
def test_changed_contents_undo_a_task(finished, name):
    path, task = finished
    path.with_name(name).write_text("new")
    assert not Ledger(path, "seed 0", [task]).finished


def test_an_output_that_a_stopped_run_may_have_replaced_is_not_finished(finished):
    path, task = finished
    assert not Ledger(path, "seed 1", [task]).finished
    assert not Ledger(path, "seed 0", [task]).finished
