"""What the Spectrum tab saves."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from edgewave import ImpulseResponse
from edgewave.measurements import File
from edgewave.spectra import Sound
from edgewave_app.features.spectrum.band import Band
from edgewave_app.features.spectrum.listening import Heard


def spectra_csv(spectra: Sequence[Band]) -> Iterator[File]:
    tables = (
        _rows(each.method, each.frequencies, each.level_db, each.field.real, each.field.imag)
        for each in spectra
    )
    yield _csv("spectrum.csv", ("frequency_hz", "level_db", "re", "im"), tables)


def bands_csv(spectra: Sequence[Band]) -> Iterator[File]:
    names = "level_db", "unobstructed_db", "insertion_loss_db"
    tables = (
        _rows(each.method, each.bands.centres, *(getattr(each.bands, n)[:, 0] for n in names))
        for each in spectra
        if each.bands
    )
    yield _csv("bands.csv", ("band_hz", *names), tables)


def pulses_csv(pulses: Sequence[ImpulseResponse]) -> Iterator[File]:
    tables = (_rows(e.method, e.time, e.values[:, 0], e.envelope[:, 0]) for e in pulses)
    yield _csv("pulse.csv", ("time_s", "value", "envelope"), tables)


def pulses_wav(pulses: Sequence[ImpulseResponse]) -> Iterator[File]:
    """Each pulse as a WAV file on the field's own scale, for a program that convolves."""
    for each in pulses:
        sound = Sound(each.values[:, 0], each.sample_rate)
        yield File(f"pulse-{each.method}.wav", sound.wav(floating=True))


def sounds_wav(sounds: Sequence[Heard]) -> Iterator[File]:
    for each in sounds:
        yield File("with-the-obstacle.wav", each.with_bodies)
        yield File("without-the-obstacle.wav", each.without)


def _rows(method: str, *columns: Any) -> list[list[Any]]:
    return [[method, *row] for row in np.column_stack(columns).tolist()]


def _csv(name: str, header: Sequence[str], tables: Iterable[list[list[Any]]]) -> File:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerows([["method", *header], *(row for table in tables for row in table)])
    return File(name, text.getvalue().encode())
