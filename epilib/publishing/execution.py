"""Executing one chapter with papermill, unless the same run is already cached."""

from __future__ import annotations

import copy
import json
import logging
import re
import shutil
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from epilib._files import digest, scratch_folder
from epilib.publishing import BookError, parameters
from epilib.publishing.chapter import Chapter, code_cells, tags
from epilib.publishing.kernels import KERNEL, Kernels

#: Cached runs of each chapter: enough to move between the full, quick and one other book.
KEPT_RUNS = 3


@dataclass(frozen=True)
class Run:
    """A chapter with its parameters, and the folder that caches its outputs, figures and record."""

    chapter: Chapter
    passed: dict[str, Any]
    folder: Path

    @classmethod
    def of(cls, chapter: Chapter, values: Mapping[str, Any], context: str, cache: Path) -> Run:
        """``context`` stands for all else that decides the result, such as the library's code."""
        passed = {n: values[n] for n, own in chapter.defaults.items() if values.get(n, own) != own}
        return cls(chapter, passed, cache / chapter.name / digest([chapter.code, passed, context]))

    @property
    def name(self) -> str:
        return self.chapter.name

    @property
    def figures(self) -> Path:
        return self.folder / "figures"

    @property
    def done(self) -> bool:
        return (self.folder / "outputs.ipynb").exists() and (self.folder / "record.json").exists()

    @property
    def record(self) -> dict[str, Any]:
        """The ``parameters`` that the chapter ran with, and the ``seconds`` that it took."""
        return json.loads((self.folder / "record.json").read_bytes())

    def notebook(self) -> Any:
        """The chapter as it reads now, with these parameters and, once it is done, its outputs."""
        notebook = copy.deepcopy(self.chapter.notebook)
        parameters.adopt(notebook, self.passed)
        if self.done:
            executed = nbformat.reads((self.folder / "outputs.ipynb").read_text("utf-8"), 4)
            notebook.metadata.language_info = executed.metadata.language_info
            for cell, ran in zip(code_cells(notebook), executed.cells, strict=True):
                cell.execution_count, cell.outputs = ran.execution_count, ran.outputs
                if "progress" in tags(cell):
                    cell.outputs = [each for each in ran.outputs if each.get("name") != "stderr"]
        return notebook


def execute(run: Run, kernels: Kernels, study: Path) -> None:
    """Run a chapter into the cache. A failure leaves nothing there."""
    runs = run.folder.parent
    with scratch_folder(runs) as partial:
        (partial / "figures").mkdir()
        environment = {"EPILIB_STUDY": str(study), "EPILIB_FIGURES": str(partial / "figures")}
        start = time.perf_counter()
        notebook = _papermill(run, kernels.manager(environment))
        seconds = time.perf_counter() - start
        record = {"parameters": run.chapter.defaults | run.passed, "seconds": seconds}
        parameters.adopt(notebook, run.passed)
        nbformat.write(notebook, partial / "outputs.ipynb")
        (partial / "record.json").write_text(json.dumps(record))
        shutil.rmtree(run.folder, ignore_errors=True)
        partial.rename(run.folder)
    for old in sorted(runs.glob("[!.]*"), key=lambda path: path.stat().st_mtime)[:-KEPT_RUNS]:
        shutil.rmtree(old)


def _papermill(run: Run, manager: type) -> Any:
    import papermill
    from nbclient.exceptions import DeadKernelError

    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    chapter, source = run.chapter, copy.deepcopy(run.chapter.notebook)
    source.cells = code_cells(source)
    try:
        # papermill would read braces in a path as a template, so it gets the notebook itself.
        return papermill.execute_notebook(
            source,
            None,
            parameters=run.passed,
            kernel_name=KERNEL["name"],
            kernel_manager_class=manager,
            progress_bar=False,
            log_output=True,
            stderr_file=sys.stderr,  # any warning
            extra_arguments=["--log-level=CRITICAL", "--HistoryManager.enabled=False"],
        )
    except papermill.PapermillExecutionError as error:
        code = [cell.source for cell in source.cells]
        number = error.exec_count - bool(run.passed and error.source in code[1:])
        position = chapter.text.find(error.source)
        line = f" (line {chapter.text.count(chr(10), 0, position) + 1})" if position >= 0 else ""
        trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
        raise BookError(
            f"notebooks/{chapter.name}.md failed in code cell {number}{line}: "
            f"{error.ename}: {error.evalue}",
            trace,
        ) from None
    except DeadKernelError:
        raise BookError(
            f"notebooks/{chapter.name}.md stopped its kernel, perhaps for lack of memory"
        ) from None
