"""Writes other programs' formats from their specifications, with known content."""

import struct
from dataclasses import dataclass
from urllib.parse import quote

import edfio
import mne
import numpy as np
from scipy.io import savemat

from drivers.files.events import HEADER, format_row
from drivers.recording import Flash

CHANNELS = ("Fz", "Cz", "Pz", "Oz")
CLASSIC = list("ABCDEFGHIJKLMNOPQRSTUVWXYZ123456789_")


def noise(channels, samples, seed=0):
    """Quarters of a µV, which every format below can hold exactly."""
    return np.random.default_rng(seed).integers(-400, 400, (channels, samples)).astype(np.float32) / 4


def rows_and_columns(rows, columns, columns_first=False):
    cells = np.arange(rows * columns).reshape(rows, columns)
    return cells.T.tolist() + cells.tolist() if columns_first else cells.tolist() + cells.T.tolist()


def checkerboard(rows, columns):
    """The black and the white cells each make a matrix of their own, 6 wide."""
    groups = []
    for colour in (0, 1):
        cells = [cell for cell in range(rows * columns) if sum(divmod(cell, columns)) % 2 == colour]
        groups += [cells[at : at + 6] for at in range(0, len(cells), 6)] + [cells[at::6] for at in range(6)]
    return groups


@dataclass
class Run:
    """A copy-spelling run as BCI2000's states tell it."""

    groups: list
    targets: list
    repetitions: int = 2
    pause: int = 96

    def __post_init__(self):
        random = np.random.default_rng(0)
        self.trial_samples = self.pause + 16 * len(self.groups) * self.repetitions
        self.samples = len(self.targets) * self.trial_samples + self.pause
        names = "StimulusCode StimulusType StimulusBegin Flashing PhaseInSequence CurrentTarget"
        self.states = states = {name: np.zeros(self.samples, int) for name in names.split()}
        self.shown = []
        at = 0
        for trial, target in enumerate(self.targets, 1):
            states["PhaseInSequence"][at : at + self.pause] = 1
            at += self.pause
            for index in np.concatenate(
                [random.permutation(len(self.groups)) for _ in range(self.repetitions)]
            ):
                states["StimulusBegin"][at : at + 4] = 1
                states["Flashing"][at : at + 8] = 1
                states["StimulusCode"][at : at + 8] = index + 1
                states["StimulusType"][at : at + 8] = target in self.groups[index]
                states["PhaseInSequence"][at : at + 16] = 2
                states["CurrentTarget"][at : at + 16] = target + 1
                self.shown.append((at, self.groups[index], trial))
                at += 16
        self.samples_uv = noise(len(CHANNELS), self.samples)

    def flashes(self, keys, rate_hz):
        return tuple(
            Flash(at / rate_hz, tuple(keys[cell] for cell in sorted(group)), trial, 8 / rate_hz)
            for at, group, trial in self.shown
        )

    def only(self, *names):
        return {name: self.states[name] for name in names}


def write_events(path, recording):
    rows = [format_row(flash, recording.targets.get(flash.trial)) for flash in recording.flashes]
    path.write_text(HEADER + "".join(rows), "utf-8")
    return path


def write_edf(path, signals, duration_s, units=None, annotations=None):
    """``signals`` maps labels, in Latin-1, to one record's values. A .bdf path gives BioSemi's kind."""
    bdf = path.suffix == ".bdf"
    units = units or {}
    steps = {label: 4 if values.dtype.kind == "f" else 1 for label, values in signals.items()}
    digital = {label: np.rint(values * steps[label]).astype("<i4") for label, values in signals.items()}
    width = 3 if bdf else 2
    data = {label: values.view("u1").reshape(-1, 4)[:, :width].tobytes() for label, values in digital.items()}
    if annotations is not None:
        data["EDF Annotations"] = (b"+0\x14\x14\0" + annotations).ljust(200, b"\0")
    top = 8_000_000 if bdf else 32_000

    def field(size, *values):
        return b"".join(str(value).encode("latin-1")[:size].ljust(size) for value in values)

    def each(size, value):
        return field(size, *(value(label) if callable(value) else value for label in data))

    header = [
        b"\xffBIOSEMI" if bdf else field(8, 0),
        field(80, "X X X X", "Startdate X X X X"),
        field(8, "01.01.20", "00.00.00", 256 * (len(data) + 1)),
        field(44, "" if annotations is None else "EDF+C"),
        field(8, 1, duration_s),
        field(4, len(data)),
        each(16, str),
        each(80, ""),
        each(8, lambda label: units.get(label, "uV" if steps.get(label) == 4 else "int")),
        each(8, lambda label: -top // steps.get(label, 1)),
        each(8, lambda label: top // steps.get(label, 1)),
        each(8, -top),
        each(8, top),
        each(80, ""),
        each(8, lambda label: len(data[label]) // width),
        each(32, ""),
    ]
    path.write_bytes(b"".join([*header, *data.values()]))
    return path


def write_edf_in_records(path, samples_uv, rate_hz, channels=CHANNELS):
    """An ordinary file of one-second records, by a writer that is not ours."""
    whole, one = (edfio.Bdf, edfio.BdfSignal) if path.suffix == ".bdf" else (edfio.Edf, edfio.EdfSignal)
    signals = [
        one(row.astype(float), rate_hz, label=name, physical_dimension="uV")
        for name, row in zip(channels, samples_uv, strict=True)
    ]
    whole(signals).write(path)
    return path


def write_bigp3bci(path, run, labels, columns, rate_hz=256, without=()):
    signals = {f"EEG_{name}": row for name, row in zip(CHANNELS, run.samples_uv, strict=True)}
    for cell, label in enumerate(labels):
        codes = [code for code, group in enumerate(run.groups, 1) if cell in group]
        name = f"{label}_{cell // columns + 1}_{cell % columns + 1}"
        signals[name] = np.isin(run.states["StimulusCode"], codes).astype(int)
    signals |= {name: values for name, values in run.states.items() if name not in ("Flashing", *without)}
    signals["ETLeftEyeGazeX"] = noise(1, run.samples)[0]
    return write_edf(path, signals, run.samples / rate_hz, {"ETLeftEyeGazeX": ""}, annotations=b"")


def encoded(text):
    return quote(text.encode("latin-1"), safe="<>#?!/") or "%"


def target_definitions(cells):
    """Each cell is a label, or what it displays and what it enters."""
    pairs = [cell if isinstance(cell, tuple) else (cell, cell) for cell in cells]
    values = " ".join(f"{encoded(display)} {encoded(enter)} 1" for display, enter in pairs)
    return f"{len(cells)} {{ Display Enter Display%20Size }} {values}"


def matrix_parameters(cells, rows, columns):
    return {
        "matrix TargetDefinitions": target_definitions(cells),
        "intlist NumMatrixRows": f"1 {rows} 6 1 %",
        "intlist NumMatrixColumns": f"1 {columns} 6 1 %",
    }


def write_bci2000(path, samples_uv, states, parameters, kind=None):
    """Without ``kind`` the header is that of version 1.0. States straddle bytes, as they do in life."""
    count, samples = samples_uv.shape
    lines, bits = ["[ State Vector Definition ] "], []
    for name, values in ({"Running": np.ones(samples, int)} | states).items():
        length = 16 if values.max() > 3 else 2
        lines.append(f"{name} {length} 0 {len(bits) // 8} {len(bits) % 8}")
        bits += [values >> bit & 1 for bit in range(length)]
    vectors = np.packbits(np.array(bits, bool).T, axis=1, bitorder="little")
    defaults = {
        "int SamplingRate": "256Hz 256Hz 1 %",
        "list ChannelNames": f"{count} {' '.join(CHANNELS[:count])}",
        "floatlist SourceChOffset": f"{count} {'7 ' * count}0 % %",
        "floatlist SourceChGain": f"{count} {'0.25 ' * count}0.003 % %",
    }
    lines.append("[ Parameter Definition ] ")
    lines += [
        f"Source:Signal%20Properties {name}= {value} // a comment"
        for name, value in (defaults | parameters).items()
    ]
    body = ("\r\n".join(lines) + "\r\n\r\n").encode("latin-1")
    first = f"HeaderLen= ####### SourceCh= {count} StatevectorLen= {vectors.shape[1]}"
    first = (f"BCI2000V= 1.1 {first} DataFormat= {kind}" if kind else first) + "\r\n"
    first = first.replace("#######", f"{len(first) + len(body):7}")
    values = np.ascontiguousarray(samples_uv.T * 4 + 7, np.dtype(kind or "int16").newbyteorder("<"))
    path.write_bytes(first.encode() + body + np.hstack([values.view("u1"), vectors]).tobytes())
    return path


def write_competition_2(path, run, labelled=True):
    names = ["Flashing", "StimulusCode", "PhaseInSequence"] + ["StimulusType"] * labelled
    states = {name: values[:, None].astype(float) for name, values in run.only(*names).items()}
    savemat(path, {"signal": run.samples_uv.T * 50.0, **states})
    return path


def write_competition_3(path, run, names=("StimulusType",), text=None):
    """Each row is a trial that begins with its first flash."""

    def by_trial(values):
        return values[run.pause :].reshape(len(run.targets), run.trial_samples, *values.shape[1:])

    states = run.only("Flashing", "StimulusCode", *names)
    variables = {name: by_trial(values).astype(np.float32) for name, values in states.items()}
    variables |= {"TargetChar": text} if text else {}
    savemat(path, {"Signal": by_trial(run.samples_uv.T), **variables}, do_compression=True)
    return path


def write_gdf(path, samples_uv, rate_hz, channels=CHANNELS, version="2.20", unit="", unit_code=4275):
    """In one-second records of float32, with one event, 769, at 1 s."""
    count, records = len(channels), samples_uv.shape[1] // rate_hz
    fixed = bytearray(f"GDF {version}".encode().ljust(256, b"\0"))
    fixed[8:11] = b"X X"
    struct.pack_into("<H", fixed, 184, count + 1)
    struct.pack_into("<qIIH", fixed, 236, records, 1, 1, count)
    physical = [struct.pack("<d", limit) for limit in (-1e3, 1e3)]
    fields = [
        bytes(80),
        struct.pack("6s", unit.encode("latin-1")),
        struct.pack("<H", unit_code),
        *physical * 2,
    ]
    events = b"\x01\x01\0\0" + struct.pack("<fIH", rate_hz, rate_hz + 1, 769)
    if version < "1.9":
        struct.pack_into("<16sq", fixed, 168, b"2020010112000000", 256 * (count + 1))
        digital = [struct.pack("<q", limit) for limit in (-1000, 1000)]
        fields = [bytes(80), struct.pack("8s", unit.encode("latin-1")), *physical, *digital]
        events = b"\x01" + rate_hz.to_bytes(3, "little") + struct.pack("<IIH", 1, rate_hz + 1, 769)
    fields += [bytes(80), struct.pack("<I", rate_hz), struct.pack("<I", 16), bytes(32)]
    described = b"".join(name.encode().ljust(16) for name in channels) + b"".join(f * count for f in fields)
    data = samples_uv.reshape(count, records, rate_hz).swapaxes(0, 1).astype("<f4").tobytes()
    path.write_bytes(fixed + described + data + events)
    return path


def write_fif(path, samples_uv, rate_hz, channels=CHANNELS, kinds="eeg", annotations=None):
    info = mne.create_info(list(channels), rate_hz, kinds)
    raw = mne.io.RawArray(samples_uv.astype(float) / 1e6, info, first_samp=1000, verbose="error")
    raw.set_annotations(annotations).save(path, verbose="error")
    return path


def write_brainvision(
    path, data, settings, channels=tuple(f"{name},,0.25,µV" for name in CHANNELS), markers=""
):
    common = {"DataFormat": "BINARY", "DataOrientation": "MULTIPLEXED", "SamplingInterval": 4000}
    common |= {
        "NumberOfChannels": len(channels),
        "DataFile": f"{path.stem}.eeg",
        "MarkerFile": f"{path.stem}.vmrk",
    }
    sections = {"Common Infos": {"Codepage": "UTF-8", **common}, "Binary Infos": {"BinaryFormat": "INT_16"}}
    for title, values in settings.items():
        sections[title] = sections.get(title, {}) | values
    sections["Channel Infos"] = {f"Ch{number}": entry for number, entry in enumerate(channels, 1)}
    lines = ["Brain Vision Data Exchange Header File Version 1.0"]
    for title, values in sections.items():
        lines += ["", f"[{title}]", *(f"{key}={value}" for key, value in values.items())]
    path.write_bytes(("\r\n".join(lines) + "\r\n").encode())
    path.with_suffix(".eeg").write_bytes(data)
    path.with_suffix(".vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n{markers}"
    )
    return path


def write_xdf(
    path, values, stamps_s, rate_hz, channels=CHANNELS, unit="microvolts", markers=(), kinds=None, other=None
):
    """``markers`` are pairs of a stamp and a text. ``other`` is a stream's type, rate, stamps and rows."""

    def length(number):
        return b"\x04" + struct.pack("<I", number)

    def chunk(tag, content):
        return length(len(content) + 2) + struct.pack("<H", tag) + content

    def stream(number, kind, count, rate, form, described, samples):
        tag = struct.pack("<I", number)
        xml = (
            f"<info><name>{kind}</name><type>{kind}</type><channel_count>{count}</channel_count>"
            f"<nominal_srate>{rate}</nominal_srate><channel_format>{form}</channel_format>"
            f"<desc><channels>{described}</channels></desc></info>"
        )
        content = b"".join(b"\x08" + struct.pack("<d", stamp) + value for stamp, value in samples)
        offset = chunk(4, tag + struct.pack("<dd", stamps_s[0], 0))
        footers.append(chunk(6, tag + b"<info/>"))
        return chunk(2, tag + xml.encode()) + chunk(3, tag + length(len(samples)) + content) + offset

    def encode(value):
        return (
            length(len(value.encode())) + value.encode()
            if isinstance(value, str)
            else struct.pack("<i", value)
        )

    def other_stream(kind, rate, stamps, rows):
        form = "string" if any(isinstance(value, str) for value in rows[0]) else "int32"
        content = [b"".join(map(encode, row)) for row in rows]
        return stream(3, kind, len(rows[0]), rate, form, "", list(zip(stamps, content, strict=True)))

    footers = []
    described = "".join(
        f"<channel><label>{name}</label><type>{kind}</type><unit>{unit}</unit></channel>"
        for name, kind in zip(channels, kinds or [""] * len(channels), strict=True)
    )
    samples = [
        (stamp, frame.astype("<f4").tobytes()) for stamp, frame in zip(stamps_s, values.T, strict=True)
    ]
    texts = [(stamp, encode(text)) for stamp, text in markers]
    path.write_bytes(
        b"XDF:"
        + chunk(1, b"<info><version>1.0</version></info>")
        + stream(1, "EEG", len(channels), rate_hz, "float32", described, samples)
        + stream(2, "Markers", 1, 0, "string", "", texts)
        + (other_stream(*other) if other else b"")
        + b"".join(footers)
    )
    return path


def write_lines(path, head, rows, delimiter=","):
    path.write_text("\n".join([*head, *(delimiter.join(map(str, row)) for row in rows)]) + "\n", "utf-8")
    return path


def write_openbci(path, version, samples_uv, rate_hz=250, counter=None, times_s=None):
    count, samples = samples_uv.shape
    counter = np.arange(samples) % 256 if counter is None else counter
    times_s = 1.6e9 + (np.arange(samples) / rate_hz if times_s is None else times_s)
    head = ["%OpenBCI Raw EEG Data", f"%Number of channels = {count}" if version >= 4 else "%"]
    if version >= 5:
        titles = [
            "Sample Index",
            *(f"EXG Channel {n}" for n in range(count)),
            *(f"Accel Channel {n}" for n in range(3)),
        ]
        titles += ["Other", "Timestamp", *["Marker Channel"] * (version > 5), "Timestamp (Formatted)"]
        head += [f"%Sample Rate = {rate_hz} Hz", "%Board = OpenBCI_GUI$BoardCytonSerial", ", ".join(titles)]
    else:
        head += [f"%Sample Rate = {rate_hz}.0 Hz", "%First Column = SampleIndex"]
        head += [
            "%Other Columns = EEG data in microvolts followed by Accel Data (in G) interleaved with Aux Data"
        ]

    def tail(index):
        motion, time_s = [0.04, 0.42, 0.238], times_s[index]
        return {
            1: [],
            2: motion,
            3: [*motion, "12:00:53.329"],
            4: [*motion, "12:00:53.329", round(time_s * 1000)],
            5: [*motion, 192.0, time_s, "2020-12-11 13:34:40.950"],
            6: [*motion, 192.0, time_s, 3.0 * (index == 50), "2024-12-11 13:34:40.950"],
        }[version]

    rows = ([counter[index], *frame, *tail(index)] for index, frame in enumerate(samples_uv.T.tolist()))
    return write_lines(path, head, rows, ", ")


def write_emotiv(path, version, samples_uv, rate_hz=128, kept=None, guessed=(), channels=CHANNELS):
    def row(index):
        start = [index % rate_hz, int(index in guessed), *samples_uv[:, index].tolist(), 500]
        if version == 1:
            return [*start, 7 * (index == 50), *[4] * len(channels)]
        return [1.6e9 + index / rate_hz, *start, 7 if index == 50 else "", *[4] * len(channels), "", ""]

    if version == 1:
        labels = " ".join(
            ["COUNTER INTERPOLATED", *channels, "RAW_CQ MARKER", *(f"CQ_{c}" for c in channels)]
        )
        head = [f"title:a, recorded:21.11.17 16.17.43, sampling:{rate_hz}, labels:{labels}, units:emotiv"]
    else:
        rate = rate_hz if version == 2 else f"eeg_{rate_hz};mot_32;pow_8"
        titles = [
            "Timestamp,EEG.Counter,EEG.Interpolated",
            *(f"EEG.{name}" for name in channels),
            "EEG.RawCq",
        ]
        titles += ["MarkerValueInt", *(f"CQ.{name}" for name in channels), "POW.Fz.Theta,MC.Action"]
        head = [
            f"title:a, start timestamp:1600000000.0, headset type:EPOCX, sampling rate:{rate}, version:2.1, ",
            ",".join(titles),
        ]
    return write_lines(path, head, map(row, range(samples_uv.shape[1]) if kept is None else kept))


def write_brainflow_cyton(path, samples_uv, delimiter="\t"):
    rows = (
        [index % 256, *frame, *[0.0] * 13, 1.6e9 + index / 250, 0.0]
        for index, frame in enumerate(samples_uv.T.tolist())
    )
    return write_lines(path, [], rows, delimiter)
