"""Has a medium's kernels ready before the window's own thread needs them."""

from collections.abc import Iterable

from plumbago.app.jobs import Job
from plumbago.app.trial import trial
from plumbago.app.workspace import Workspace
from plumbago.drawing.picture import picture_of
from plumbago.media.tools import Tool

PATIENCE_S = 1.5


class Warming:
    """The first time ever, they take many seconds to compile, and the window must not seem dead."""

    def __init__(self, workspace: Workspace) -> None:
        """The first tool's are loaded by the first frame, before the window shows."""
        self._workspace, self._media = workspace, {workspace.tool.medium}

    def warm(self, tools: Iterable[Tool]) -> None:
        """If one takes long, it is left running as the workspace's job."""
        workspace = self._workspace
        for used in tools:
            if not workspace.job and used.medium not in self._media and not workspace.refusal(used):
                self._media.add(used.medium)
                workspace.run(self._job_for(used), PATIENCE_S)

    def _job_for(self, used: Tool) -> Job:
        def work(_: object) -> None:
            picture_of(trial(self._workspace, used).sheet, self._workspace.easel.lamp)

        return Job("Compiling this kind of tool, just once", work, lambda _: None, cancellable=False)
