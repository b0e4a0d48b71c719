"""The table of roles, with each channel's live trace and quality."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QTableWidgetItem, QWidget

from realtime.display.model.style import FIRST, GOOD, MUTED, WARNING
from tremorscope._qt.widgets.channel_table import ChannelTable
from tremorscope._qt.widgets.pane import Shell
from tremorscope._qt.widgets.style import qt_colour
from tremorscope.viewer.connections import Connections

_TRACE_COLUMN = 5
_QUALITY_COLUMN = 6
_QUALITY_WIDTH = 130
_SPAN_S = 3.0
_MARGIN_PX = 3


class _Trace(QWidget):
    """The last seconds of one channel, stretched to fill it."""

    def __init__(self) -> None:
        super().__init__()
        self._points: list[QPointF] = []

    def show_samples(self, times_s: np.ndarray, values: np.ndarray) -> None:
        """Each (samples,), with the newest at 0 s. For every other pixel, the lowest and the highest are drawn."""
        is_known = np.isfinite(values)
        times_s, values = times_s[is_known], values[is_known]
        self._points = []
        if len(values):
            xs = 2 * np.floor((1 + times_s / _SPAN_S) * (self.width() - 4 * _MARGIN_PX) / 2)
            firsts = np.flatnonzero(np.diff(xs, prepend=-1))
            extremes = np.column_stack([np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)])
            ys = self.height() / 2 - extremes.ravel() / (np.abs(values).max() or 1.0) * (self.height() / 2 - _MARGIN_PX)
            self._points = list(map(QPointF, np.repeat(xs[firsts], 2).tolist(), ys.tolist()))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(qt_colour(FIRST))
            painter.drawPolyline(self._points)


class LiveChannels(ChannelTable):
    """Only the rows that are in sight are drawn."""

    def __init__(self, connections: Connections, shell: Shell) -> None:
        super().__init__(connections.correct, shell.warn, more_headings=(f"Last {_SPAN_S:g} s", "Quality"))
        self.setColumnWidth(_QUALITY_COLUMN, _QUALITY_WIDTH)
        self._connections = connections

    def follow(self) -> None:
        """Bring the roles, traces and qualities up to date."""
        self.show_rows(self._connections.channels())
        first = max(0, self.rowAt(0))
        last = self.rowAt(self.viewport().height())
        for index in range(first, len(self.rows) if last < 0 else last + 1):
            self._show_trace(index)
            self._show_quality(index)

    def _show_trace(self, index: int) -> None:
        row = self.rows[index]
        trace = self.cellWidget(index, _TRACE_COLUMN)
        if not isinstance(trace, _Trace):
            trace = _Trace()
            self.setCellWidget(index, _TRACE_COLUMN, trace)
        if self._connections.is_live(row.stream):
            trace.show_samples(*self._connections.view.buffer.weighted_sum(row.stream, {row.column: 1.0}, _SPAN_S))
        else:
            trace.show_samples(np.empty(0), np.empty(0))

    def _show_quality(self, index: int) -> None:
        row = self.rows[index]
        quality = None if row.is_ignored else self._connections.quality_of(row)
        text = quality or ("not used" if row.is_ignored else "not judged yet")
        shown = self.item(index, _QUALITY_COLUMN)
        if shown is None or shown.text() != text:
            item = QTableWidgetItem(text)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            item.setForeground(qt_colour(MUTED if quality is None else GOOD if quality == "ok" else WARNING))
            self.setItem(index, _QUALITY_COLUMN, item)
