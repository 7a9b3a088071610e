"""An overlay of what recent frames cost."""

from statistics import median

from slimgui import imgui

from plumbago.profiling import RecentFrames

LABELS = ("Frame", "Kernels", "Upload")
"""In the order of FrameTotals."""
_FLAGS = (
    imgui.WindowFlags.NO_DECORATION
    | imgui.WindowFlags.NO_INPUTS
    | imgui.WindowFlags.NO_FOCUS_ON_APPEARING
    | imgui.WindowFlags.NO_SAVED_SETTINGS
)


class Timings:
    """Frames are measured only while it is shown."""

    def __init__(self) -> None:
        self._frames = RecentFrames()

    @property
    def shown(self) -> bool:
        return self._frames.is_on

    def toggle(self) -> None:
        self._frames.switch(not self.shown)

    def release(self) -> None:
        self._frames.switch(False)

    def rows(self) -> list[tuple[str, str, str]]:
        rows = [("ms", "median", "worst")]
        for index, label in enumerate(LABELS):
            times_ms = [totals[index] for totals in self._frames.totals]
            rows.append((label, f"{median(times_ms):.2f}", f"{max(times_ms):.2f}") if times_ms else (label, "-", "-"))
        return rows

    def show(self) -> None:
        """Call it within a frame of the GUI. Its size is fixed, so that it neither jitters nor appears a frame late."""
        if not self.shown:
            return
        rows, (pad_x, pad_y) = self.rows(), imgui.get_style().window_padding
        column, line = imgui.calc_text_size("00000.00")[0], imgui.get_text_line_height_with_spacing()
        imgui.set_next_window_pos((imgui.get_io().display_size[0] - pad_y, pad_y), pivot=(1, 0))
        imgui.set_next_window_size((3 * column + 2 * pad_x, (len(rows) - 1) * line + imgui.get_font_size() + 2 * pad_y))
        imgui.begin("Timings", flags=_FLAGS)
        for row in rows:
            write = imgui.text_disabled if row is rows[0] else imgui.text
            write(row[0])
            for place, text in enumerate(row[1:], 2):
                imgui.same_line(pad_x + place * column - imgui.calc_text_size(text)[0])
                write(text)
        imgui.end()
