# SPDX-License-Identifier: GPL-3.0-or-later
"""The demonstrator's blocks: a picture into packets, and packets onto the screen."""

import threading
import time
from pathlib import Path
from typing import Any

import pmt
from gnuradio import gr

from ..bindings.link import LARGEST_PAYLOAD_BYTES
from ..inputs.errors import InputError
from .pictures.picture import draw_picture, read_picture
from .pictures.slideshow import SMALLEST_PACKET, Canvas, Reception, picture_packets

_PORT = pmt.intern("pdus")


class picture_source(gr.basic_block):
    """Sends a picture over and over as PDUs on the port "pdus", `packet_rate` of them a second.

    An empty `file` stands for the built-in picture. Another is shrunk to fit 320 by 200 pixels.
    """

    def __init__(
        self, file: str | Path = "", packet_bytes: int = 1000, packet_rate: float = 100
    ) -> None:
        if not SMALLEST_PACKET <= packet_bytes <= LARGEST_PAYLOAD_BYTES:
            raise InputError(
                f"packet_bytes is {packet_bytes}, but must be from {SMALLEST_PACKET} to "
                f"{LARGEST_PAYLOAD_BYTES}"
            )
        picture = read_picture(Path(file)) if file else draw_picture()
        super().__init__("picture_source", None, None)
        self.set_packet_rate(packet_rate)
        self.message_port_register_out(_PORT)
        self._packets = picture_packets(picture, packet_bytes)
        self._stopping = threading.Event()
        self._sender: threading.Thread | None = None

    def set_packet_rate(self, packet_rate: float) -> None:
        if not 1 <= packet_rate <= 10_000:
            raise InputError(f"packet_rate is {packet_rate}, but must be from 1 to 10000")
        self._interval = 1 / packet_rate

    def start(self) -> bool:
        self._stopping.clear()
        self._sender = threading.Thread(target=self._send, daemon=True)
        self._sender.start()
        return True

    def stop(self) -> bool:
        self._stopping.set()
        if self._sender is not None:
            self._sender.join()
        return True

    def _send(self) -> None:
        due = time.monotonic()
        while not self._stopping.wait(due - time.monotonic()):
            packet = next(self._packets)
            self.message_port_pub(
                _PORT, pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(packet), list(packet)))
            )
            # Time lost on a busy computer is not made up for.
            due = max(due + self._interval, time.monotonic())


class picture_sink(gr.basic_block):
    """Paints a picture_source's PDUs from the port "pdus", and counts those that are missing."""

    def __init__(self) -> None:
        super().__init__("picture_sink", None, None)
        self._canvas = Canvas()
        self.message_port_register_in(_PORT)
        self.set_msg_handler(_PORT, self._paint)

    def _paint(self, message: Any) -> None:
        """Any other message is ignored."""
        if pmt.is_pair(message) and pmt.is_u8vector(pmt.cdr(message)):
            self._canvas.paint(bytes(pmt.u8vector_elements(pmt.cdr(message))))

    def reception(self) -> Reception:
        return self._canvas.reception()

    def widget(self) -> Any:
        """A new Qt widget that shows the picture and the loss. Nothing else here needs Qt."""
        from .pictures.view import PictureView

        return PictureView(self._canvas.reception)
