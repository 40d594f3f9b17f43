# SPDX-License-Identifier: GPL-3.0-or-later
"""An IIO daemon on loopback that plays the FMCOMMS boards, transmitter wired to receiver.

It speaks the text protocol of libiio 0.x, and waits for its client instead of a clock. By hand:

    ./run python tests/helpers/iio_server.py [fmcomms1|fmcomms2|pluto] [PORT]
"""

import errno
import socket
import socketserver
import sys
import threading
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

STATUS_REGISTER, UNDERFLOW, OVERFLOW = 0x80000088, 1, 4
QUEUED_BUFFERS = 4
# Shorter than the five seconds after which libiio gives up.
PATIENCE_SECONDS = 3
DOCUMENT_TYPE = """<!DOCTYPE context [<!ELEMENT context (device|context-attribute)*>
<!ELEMENT context-attribute EMPTY>
<!ATTLIST context-attribute name CDATA #REQUIRED value CDATA #REQUIRED>
<!ATTLIST context name CDATA #REQUIRED>
<!ELEMENT device (channel|attribute|debug-attribute)*>
<!ATTLIST device id CDATA #REQUIRED name CDATA #REQUIRED>
<!ELEMENT channel (scan-element|attribute)*>
<!ATTLIST channel id CDATA #REQUIRED type CDATA #REQUIRED>
<!ELEMENT scan-element EMPTY><!ATTLIST scan-element index CDATA #REQUIRED format CDATA #REQUIRED>
<!ELEMENT attribute EMPTY><!ATTLIST attribute name CDATA #REQUIRED filename CDATA #IMPLIED>
<!ELEMENT debug-attribute EMPTY><!ATTLIST debug-attribute name CDATA #REQUIRED>]>"""


@dataclass
class Device:
    """`channels` maps (INPUT or OUTPUT, id) to the file name of each attribute."""

    name: str
    channels: dict = field(default_factory=dict)
    attributes: tuple = ()
    sample_format: str = ""
    status: int = 0


class Board:
    """`files` holds the attributes as sysfs would, by device and file name."""

    MODEL = ""

    def __init__(self):
        self.devices = []
        self.files = {}
        self.stuck = set()
        """File names whose writes fail."""
        self.sent = []
        """Every buffer that the converter was given, if `keeps_samples`."""
        self.keeps_samples = False
        self.overflow_every = 0
        """If not 0, the receiver loses one of so many buffers."""
        self.last_buffer = None
        """If not None, the receiver fails after so many buffers."""
        self.open_streams = set()
        self.while_sending = {}
        """`files` as they were at the last buffer that held a signal."""
        self.at_close = {}
        """`files` as they were when the tone generator last got the converter back."""
        self._queue = deque()
        self._rest = np.zeros(0, "<i2")
        self._changed = threading.Condition()
        self._buffers = 0
        self._is_in_burst = False
        self._noise = np.random.default_rng(1).normal(0, 2, 2**17)

    def add_device(self, name, attributes=(), sample_format=""):
        device = Device(name, {}, tuple(attributes), sample_format)
        self.files |= {(name, key): attributes[key] for key in attributes}
        self.devices.append(device)
        return device

    def add_channel(self, device, direction, name, prefix="", **values):
        files = device.channels.setdefault((direction, name), {})
        for key, value in values.items():
            files[key] = f"{prefix}_{key}"
            self.files[device.name, files[key]] = str(value)

    def add_core(self, name, direction, sample_format, rails):
        core = self.add_device(name, sample_format=sample_format)
        for rail in range(rails):
            self.add_channel(core, direction, f"voltage{rail}")
        return core

    def number(self, device, file):
        return float(self.files[device, file].split()[0])

    def store(self, device, file, text):
        """Returns whether the driver takes the value."""
        if file in self.stuck:
            return False
        self.files[device, file] = text
        return True

    def describe(self):
        parts = [f'<?xml version="1.0" encoding="utf-8"?>{DOCUMENT_TYPE}<context name="network">']
        if self.MODEL:
            parts.append(f'<context-attribute name="hw_model" value="{self.MODEL}"/>')
        for number, device in enumerate(self.devices):
            parts.append(f'<device id="iio:device{number}" name="{device.name}">')
            for index, ((direction, name), files) in enumerate(device.channels.items()):
                parts.append(f'<channel id="{name}" type="{direction.lower()}">')
                if device.sample_format and name.startswith("voltage"):
                    layout = device.sample_format.replace(">", "&gt;")
                    parts.append(f'<scan-element index="{index}" format="{layout}"/>')
                parts += [f'<attribute name="{key}" filename="{files[key]}"/>' for key in files]
                parts.append("</channel>")
            parts += [f'<attribute name="{key}"/>' for key in device.attributes]
            parts.append('<debug-attribute name="direct_reg_access"/></device>')
        return "".join([*parts, "</context>"])

    def add_tones(self, count, scale):
        for number in range(count):
            name = f"altvoltage{number}"
            self.add_channel(self.dac, "OUTPUT", name, f"out_{name}", scale=scale)

    def gap(self, values):
        """The values that the link to the host loses after each buffer of so many."""
        return 0

    def set_open(self, device, is_open):
        with self._changed:
            if device is self.dac and device.name in self.open_streams and not is_open:
                self.at_close = dict(self.files)
            (self.open_streams.add if is_open else self.open_streams.discard)(device.name)
            self._changed.notify_all()

    def transmit(self, data):
        codes = np.frombuffer(data, "<i2")
        if self.keeps_samples:
            self.sent.append(codes)
        if codes.any():
            self.while_sending = dict(self.files)
        if gap := self.gap(len(codes)):
            codes = np.pad(codes, (0, gap))
            self.dac.status |= UNDERFLOW
        with self._changed:
            self._changed.wait_for(
                lambda: len(self._queue) < QUEUED_BUFFERS or self.adc.name not in self.open_streams,
                PATIENCE_SECONDS,
            )
            if self.adc.name in self.open_streams:
                self._queue.append(codes)
                self._changed.notify_all()

    def receive(self, size):
        """None if the receiver has failed."""
        self._buffers += 1
        if self.last_buffer is not None and self._buffers > self.last_buffer:
            return None
        if self.overflow_every and self._buffers % self.overflow_every == 0:
            self._lose(size // 2)
        codes, heard = self._next_sent(size // 2), np.resize(self._noise, size // 2)
        if gap := self.gap(size // 2):
            self._lose(gap)
        if self.is_in_tune():
            heard += codes * (self.full_scale / 32768 * 10 ** (self.loop_gain_db() / 20))
        return np.clip(heard.round(), -self.full_scale, self.full_scale - 1).astype("<i2").tobytes()

    def _lose(self, values):
        self._next_sent(values)
        self.adc.status |= OVERFLOW

    def _next_sent(self, values):
        while len(self._rest) < values and (codes := self._next_buffer()) is not None:
            self._rest = np.concatenate([self._rest, codes])
        taken, self._rest = self._rest[:values], self._rest[values:]
        return np.pad(taken, (0, values - len(taken)))

    def _next_buffer(self):
        with self._changed:
            # Extra silence does no harm between bursts.
            self._changed.wait_for(
                lambda: self._queue or self.dac.name not in self.open_streams,
                PATIENCE_SECONDS if self._is_in_burst else 0.05,
            )
            self._changed.notify_all()
            codes = self._queue.popleft() if self._queue else None
        self._is_in_burst = codes is not None and codes[-64:].any()
        return codes


class Fmcomms2(Board):
    """An AD9361 with 12-bit samples. With one channel it is an FMCOMMS4."""

    MODEL = "Analog Devices AD-FMCOMMS2-EBZ on a ZedBoard"
    PHY = "ad9361-phy"
    TUNING = "[70000000 1 6000000000]"
    TONE_SCALE = 0.25
    PATH_LOSS_DB = -10
    full_scale = 2048

    def __init__(self, channels=2):
        super().__init__()
        rates = "BBPLL:983040000 DAC:122880000 T2:122880000 T1:61440000 TF:30720000 TXSAMP:30720000"
        phy = self.add_device(
            self.PHY, {"filter_fir_config": "FIR Rx: 0,0", "tx_path_rates": rates}
        )
        self.add_channel(phy, "INPUT", "out", "in_out", voltage_filter_fir_en=0)
        for number, name in enumerate(("RX_LO", "TX_LO")):
            self.add_channel(
                phy,
                "OUTPUT",
                f"altvoltage{number}",
                f"out_altvoltage{number}_{name}",
                frequency=2400000000 + 50000000 * number,
                frequency_available=self.TUNING,
            )
        for number in range(channels):
            self._add_paths(phy, f"voltage{number}")
        self.dac = self.add_core("cf-ad9361-dds-core-lpc", "OUTPUT", "le:S16/16>>0", 2 * channels)
        self.adc = self.add_core("cf-ad9361-lpc", "INPUT", "le:S12/16>>0", 2 * channels)
        self.add_tones(4 * channels, self.TONE_SCALE)

    def _add_paths(self, phy, name):
        shared = {"sampling_frequency": 30720000, "rf_bandwidth": 18000000}
        tracking = {
            f"{kind}_tracking_en": 0 for kind in ("quadrature", "rf_dc_offset", "bb_dc_offset")
        }
        receiver = {
            "hardwaregain": "71.000000 dB",
            "hardwaregain_available": "[-1 1 73]",
            "gain_control_mode": "slow_attack",
            "rf_port_select": "A_BALANCED",
            "rf_port_select_available": "A_BALANCED B_BALANCED C_BALANCED",
        }
        transmitter = {
            "hardwaregain": "-10.000000 dB",
            "hardwaregain_available": "[-89.750000 0.250000 0.000000]",
            "rf_port_select": "A",
            "rf_port_select_available": "A B",
        }
        self.add_channel(phy, "INPUT", name, "in_voltage", **shared, **tracking)
        self.add_channel(phy, "INPUT", name, f"in_{name}", **receiver)
        self.add_channel(phy, "OUTPUT", name, "out_voltage", **shared)
        self.add_channel(phy, "OUTPUT", name, f"out_{name}", **transmitter)

    def store(self, device, file, text):
        if file == "in_voltage0_hardwaregain":
            mode = self.files[device, "in_voltage0_gain_control_mode"]
            return mode == "manual" and super().store(device, file, text)
        if file.endswith("sampling_frequency"):
            # One clock drives both directions.
            return all(
                Board.store(self, device, f"{side}_voltage_sampling_frequency", text)
                for side in ("in", "out")
            )
        return super().store(device, file, text)

    def is_in_tune(self):
        return self.number(self.PHY, "out_altvoltage0_RX_LO_frequency") == self.number(
            self.PHY, "out_altvoltage1_TX_LO_frequency"
        )

    def loop_gain_db(self):
        gains = (self.number(self.PHY, f"{side}_voltage0_hardwaregain") for side in ("in", "out"))
        return sum(gains) - self.PATH_LOSS_DB


class Pluto(Fmcomms2):
    """Its USB carries so many samples a second, in and out together, and loses the rest."""

    MODEL = "Analog Devices PlutoSDR Rev.B (Z7010-AD9363)"
    TUNING = "[325000000 1 3800000000]"
    TONE_SCALE = 0
    USB_RATE = 4.2e6

    def __init__(self):
        super().__init__(channels=1)
        # The two directions' buffers are not in step.
        self._rest = np.zeros(24690, "<i2")

    def gap(self, values):
        wanted = len(self.open_streams) * self.number(self.PHY, "in_voltage_sampling_frequency")
        return 2 * max(0, round(values / 2 * (wanted / self.USB_RATE - 1)))


class Fmcomms1(Board):
    """A 16-bit DAC and a 14-bit ADC, whose clocks come from whole dividers."""

    CLOCK = 122_880_000
    LARGEST_DIVIDER = 8
    PATH_LOSS_DB = 12
    full_scale = 8192

    def __init__(self, slot="lpc"):
        super().__init__()
        self.slot = slot
        for number, side in enumerate(("rx", "tx")):
            synthesiser = self.add_device(f"adf4351-{side}-{slot}")
            frequency = 2400000000 + 50000000 * number
            self.add_channel(
                synthesiser, "OUTPUT", "altvoltage0", "out_altvoltage0", frequency=frequency
            )
        amplifier = self.add_device(f"ad8366-{slot}")
        for rail in ("voltage0", "voltage1"):
            self.add_channel(amplifier, "OUTPUT", rail, f"out_{rail}", hardwaregain="4.500000 dB")
        self.dac = self.add_core(f"cf-ad9122-core-{slot}", "OUTPUT", "le:S16/16>>0", 2)
        self.adc = self.add_core(f"cf-ad9643-core-{slot}", "INPUT", "le:S14/16>>0", 2)
        rate = {"sampling_frequency": self.CLOCK}
        self.add_channel(self.dac, "OUTPUT", "altvoltage0", "out_altvoltage_1A", **rate)
        self.add_channel(self.adc, "INPUT", "voltage0", "in_voltage", **rate)
        self.add_tones(4, 0.25)

    def store(self, device, file, text):
        if file.endswith("sampling_frequency"):
            divider = min(max(1, round(self.CLOCK / int(text))), self.LARGEST_DIVIDER)
            text = str(self.CLOCK // divider)
        return super().store(device, file, text)

    def is_in_tune(self):
        sides = (f"adf4351-{side}-{self.slot}" for side in ("rx", "tx"))
        return len({self.number(side, "out_altvoltage0_frequency") for side in sides}) == 1

    def loop_gain_db(self):
        return self.number(f"ad8366-{self.slot}", "out_voltage0_hardwaregain") - self.PATH_LOSS_DB


class Session(socketserver.StreamRequestHandler):
    """One connection. A reply is a number, negative for an error, and then that many bytes."""

    disable_nagle_algorithm = True

    def handle(self):
        self.board, self.streams = self.server.board, []
        try:
            with suppress(ConnectionError):
                for line in self.rfile:
                    command, *words = line.decode().split() or [None]
                    if command == "EXIT":
                        break
                    if command:
                        getattr(self, f"do_{command.lower()}", self.refuse)(*words)
        finally:
            for device in self.streams:
                self.board.set_open(device, False)

    def reply(self, number, data=b""):
        self.wfile.write(b"%d\n%b" % (number, data))

    def reply_text(self, text):
        self.reply(len(text), f"{text}\n".encode())

    def refuse(self, *words):
        self.reply(-errno.EINVAL)

    def device(self, name):
        return self.board.devices[int(name.removeprefix("iio:device"))]

    def file(self, device, place):
        return device.channels[place[0], place[1]][place[2]] if len(place) == 3 else place[0]

    def do_version(self):
        self.wfile.write(b"0.24.loopbck\n")

    def do_print(self):
        self.reply_text(self.board.describe())

    def do_timeout(self, milliseconds):
        self.reply(0)

    def do_read(self, name, *place):
        device = self.device(name)
        if place[0] == "DEBUG":
            self.reply_text(hex(device.status))
        else:
            self.reply_text(self.board.files[device.name, self.file(device, place)])

    def do_write(self, name, *words):
        device, place, size = self.device(name), words[:-1], int(words[-1])
        text = self.rfile.read(size).decode().rstrip("\0\n")
        if place[0] == "DEBUG":
            register, *value = (int(word, 0) for word in text.split())
            if register == STATUS_REGISTER and value:
                device.status &= ~value[0]
        elif not self.board.store(device.name, self.file(device, place), text):
            return self.refuse()
        self.reply(size)

    def do_open(self, name, samples, mask):
        if int(mask, 16) != 0b11:
            return self.refuse()
        if self.device(name).name in self.board.open_streams:
            return self.reply(-errno.EBUSY)
        self.streams.append(self.device(name))
        self.board.set_open(self.device(name), True)
        self.reply(0)

    def do_close(self, name):
        if (device := self.device(name)) in self.streams:
            self.streams.remove(device)
            self.board.set_open(device, False)
        self.reply(0)

    def do_readbuf(self, name, size):
        if data := self.board.receive(int(size)):
            self.reply(len(data), b"00000003\n" + data)
        else:
            self.reply(-errno.EIO)

    def do_writebuf(self, name, size):
        self.reply(0)
        self.board.transmit(self.rfile.read(int(size)))
        self.reply(int(size))


class Server(socketserver.ThreadingTCPServer):
    """Serves `board` at `uri` within a `with` block."""

    address_family = socket.AF_INET
    allow_reuse_address = daemon_threads = True

    def __init__(self, board, port=0):
        super().__init__(("127.0.0.1", port), Session)
        self.board = board
        self.uri = f"ip:127.0.0.1:{self.server_address[1]}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()


BOARDS = {"fmcomms1": Fmcomms1, "fmcomms2": Fmcomms2, "pluto": Pluto}

if __name__ == "__main__":
    model, port = [*sys.argv[1:], *["fmcomms2", "30431"][len(sys.argv) - 1 :]]
    with Server(BOARDS[model](), int(port)) as server, suppress(KeyboardInterrupt):
        print(f"playing {model} at {server.uri}; Ctrl-C ends it", flush=True)
        threading.Event().wait()
