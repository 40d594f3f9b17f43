# SPDX-License-Identifier: GPL-3.0-or-later
"""The Qt widget that shows a picture as it arrives, and the packet loss."""

from collections.abc import Callable

from PyQt5 import QtCore, QtGui, QtWidgets

from .slideshow import Reception

_REFRESH_MS = 50


class PictureView(QtWidgets.QWidget):
    def __init__(self, reception: Callable[[], Reception]) -> None:
        super().__init__()
        self._reception = reception
        self._screen = QtWidgets.QLabel()
        self._screen.setAlignment(QtCore.Qt.AlignCenter)
        self._screen.setMinimumSize(320, 200)
        self._screen.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Ignored)
        self._loss = QtWidgets.QProgressBar()
        self._loss.setRange(0, 1000)
        self._counts = QtWidgets.QLabel()
        layout = QtWidgets.QGridLayout(self)
        layout.addWidget(self._screen, 0, 0, 1, 2)
        layout.addWidget(self._loss, 1, 0)
        layout.addWidget(self._counts, 1, 1)
        layout.setRowStretch(0, 1)
        layout.setColumnStretch(0, 1)
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._refresh)
        self._timer.start(_REFRESH_MS)

    def caption(self) -> str:
        return f"{self._loss.text()}; {self._counts.text()}"

    def _refresh(self) -> None:
        now = self._reception()
        loss = now.recent_loss
        self._loss.setValue(1000 if loss is None else round(1000 * loss))
        self._loss.setFormat("No packets arrive" if loss is None else f"Packet loss {loss:.1%}")
        self._counts.setText(f"{now.received:,} received, {now.lost:,} lost")
        if now.picture is None:
            return
        height, width, _ = now.picture.shape
        if loss is not None:
            now.picture[now.row : now.row + 1] = 255
        pixels = now.picture.tobytes()
        image = QtGui.QImage(pixels, width, height, 3 * width, QtGui.QImage.Format_RGB888)
        fitted = image.scaled(
            self._screen.size(), QtCore.Qt.KeepAspectRatio, QtCore.Qt.SmoothTransformation
        )
        self._screen.setPixmap(QtGui.QPixmap.fromImage(fitted))
