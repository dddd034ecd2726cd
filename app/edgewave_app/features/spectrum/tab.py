"""One receiver over a band: its level, and its third octaves, its pulse or its sound."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
import param

from edgewave import Comparison, InputError
from edgewave.case import Case, FarField, Pair, Points
from edgewave.measurements import HERTZ, File, frequency_unit, spell_frequency
from edgewave.method import is_rigorous
from edgewave.spectra import HYBRID
from edgewave_app.features.map.panel import Map
from edgewave_app.features.spectrum import files, listening
from edgewave_app.features.spectrum.band import Band, at_place, band, pulse
from edgewave_app.features.spectrum.listening import MOST_SOUND_BYTES, UPLOADED, Heard
from edgewave_app.features.spectrum.plots import BandPlots, style_of
from edgewave_app.jobs.following import Following
from edgewave_app.jobs.outcomes import Failure, succeeded
from edgewave_app.jobs.scheduler import Lane
from edgewave_app.session.case_values import in_page_words
from edgewave_app.session.frame import Frame
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL, SCROLLING, beside, side_column
from edgewave_app.ui.parameters import Mirror, action, upload
from edgewave_app.ui.point_tab import PointTab
from edgewave_app.ui.widgets import Widget, audio, group, words
from edgewave_app.wording import printable, true_minus

BANDS, PULSE, LISTEN = "Bands", "Pulse", "Listen"
MOST_METHODS = 3
Followers = dict[str, Following[Any]]


class Saving(Mirror):
    what = param.String()


class SpectrumTab(PointTab):
    """The tab that takes one receiver over a band.

    The receiver is the map's probe while there is one, and otherwise a point of the scan.
    """

    title = "Spectrum"

    lowest = param.Number(None, allow_None=True, bounds=(1e-3, None), label="From")
    highest = param.Number(None, allow_None=True, bounds=(1e-3, None), label="To")
    shows = param.Selector[Any](objects=[BANDS, PULSE, LISTEN], label="On the right")
    source = param.Selector[Any](
        objects={"pink noise": "pink", "white noise": "flat", "road traffic": "road-traffic"},
        label="Source's sound",
    )
    sound = param.Selector[Any](objects=[listening.NOISE, listening.CLAPS, UPLOADED], label="Play")
    hybrid = param.Boolean(
        True,
        label="Rays where exact is slow",
        doc="Continues the exact curve by UTD, from where the scene is many wavelengths large",
    )

    def applies(self, frame: Frame) -> bool:
        return frame.case.frequency is not None and frame.case.scene.dimensions == 2

    def __panel__(self) -> pn.Row:
        session = self.session
        self._spectra = [self.following(band) for _ in range(MOST_METHODS)]
        self._pulses = [self.following(pulse) for _ in range(MOST_METHODS)]
        self._sounds = [self.following(listening.heard)]
        self._opener = Lane[tuple[str, bytes]](session.loop, self._opened)
        self._upload: tuple[str, bytes] | None = None
        self._savers: dict[str, Callable[[], Iterable[File]]] = {}
        self._saving, self._map = Saving(self._save), session.branch(Map)
        self._map.param.watch(self.refresh, "probe")
        self._form, self._plots = Form(session, classes=["tight"]), BandPlots()
        self._players = Form(session, styles=SCROLLING, sizing_mode="stretch_both", margin=(4, 10))
        self._panes = {
            BANDS: pn.pane.Bokeh(self._plots.losses.figure, **FILL),
            PULSE: pn.pane.Bokeh(self._plots.pulse.figure, **FILL),
            LISTEN: self._players,
        }
        self._holder = pn.Column(self._panes[BANDS], **FILL)
        level = pn.pane.Bokeh(self._plots.level.figure, **FILL)
        return beside(level, self._holder, side_column(self._form, width=236))

    def follow_edit(self, old: Case, new: Case) -> None:
        super().follow_edit(old, new)
        if (old.wave, old.wave_speed) != (new.wave, new.wave_speed):
            self.lowest = self.highest = None

    @action("Pick on the map", "Makes the map's probe the receiver; drag it there")
    def pick(self) -> None:
        self._map.toggle_probe(self._map)

    @upload("Your own WAV", "Its first ten seconds are played", MOST_SOUND_BYTES, most_files=1)
    def open_sound(self, sent: list[File]) -> None:
        self._opener.request(self.session.workers.slow, partial(listening.opened, sent[0]))

    def _opened(self, outcome: tuple[str, bytes] | Failure, latest: bool) -> None:
        with self.session.acting():
            self._upload, self.sound = succeeded(outcome), UPLOADED
        self.refresh()

    def _save(self, _: str, label: str) -> None:
        for file in self._savers[label]():
            self._form.download(file)

    def draw(self, frame: Frame) -> None:
        case, sweep = frame.case, _measured_sweep(frame)
        alone, items, sweep = self._receiver(case, sweep)
        ends, hertz = self._ends(case, sweep), frequency_unit(case.frequency or 1.0)
        is_audible = not (case.is_light or isinstance(case.scan, FarField))
        views = [BANDS] + [PULSE] * case.source.has_phase + [LISTEN] * is_audible
        shows = self.shows if self.shows in views else BANDS
        items += [
            Widget(self.param.lowest, value=ends[0], unit=hertz, size=HERTZ[hertz]),
            Widget(self.param.highest, value=ends[1], unit=hertz, size=HERTZ[hertz]),
            *[self.param.source] * (shows != PULSE and case.wave == "sound"),
            *[self.param.hybrid] * ("exact" in frame.ticked and "utd" in frame.methods),
        ]
        methods = self._methods(frame)
        if ends[0] >= ends[1]:
            methods, ends = [], (ends[1] / 2, ends[1])
            items.append(words("The band must end above its start.", "message"))
        # The case's own frequency plays no part, so its slider starts nothing anew.
        with suppress(InputError):
            alone = alone.replace({"frequency": ends[1]})
        source = self.source if case.wave == "sound" else "pink"
        spectra = _asked("Spectrum", self._spectra, methods, alone, ends, source)
        pulses = _asked("Pulse", self._pulses, methods * (shows == PULSE), alone, ends[1])
        sounds = _asked(
            "Sound", self._sounds, methods[: shows == LISTEN], alone, self._sound, source
        )
        self._plots.draw_spectra(_arrived(spectra), sweep, ends, hertz, stale=_stale(spectra))
        self._plots.draw_pulses(_arrived(pulses), stale=_stale(pulses))
        if shows == LISTEN:
            self._players.fill(self._listening(sounds))
        if self._holder[0] is not self._panes[shows]:
            self._holder[0] = self._panes[shows]
        picker = Widget(self.param.shows, options={v: v for v in views}, value=shows, look="choice")
        top = group(picker, *self._save_menu(spectra, pulses, sounds))
        shown = pulses or spectra
        self._form.fill([top, *_figures(shown, case), *items, *_notes(shown)])

    def _receiver(
        self, case: Case, sweep: Comparison | None
    ) -> tuple[Case, list[Any], Comparison | None]:
        """The case of one point, its controls, and the measured sweep if it was taken there."""
        abscissa, probe = case.scan.abscissa(), self._map.probe
        usual = float(f"{abscissa[len(abscissa) // 2]:.3g}")
        slider = self.point_slider(case, _place_of(sweep) if sweep else usual)
        alone, items = at_place(case, slider.value), list[Any]([slider])
        is_there = sweep is not None and abs(slider.value - _place_of(sweep)) < 1e-9
        if not isinstance(case.scan, FarField):
            if probe:
                alone, is_there = replace(case, scan=Points([probe])), False
                place = true_minus(f"({probe[0]:.4g}, {probe[1]:.4g})")
                items = [words(f"The receiver is the probe, at {place} {case.unit}.", "quiet")]
            items.append(Widget(self.param.pick, chosen=probe is not None))
        if sweep and not is_there:
            items.append(words(f"The measured sweep is for {_place_of(sweep):.4g}.", "quiet"))
        return alone, items, sweep if is_there else None

    def _ends(self, case: Case, sweep: Comparison | None) -> Pair:
        own = case.frequency or 1.0
        usual = float(f"{own / 4:.2g}"), float(f"{2 * own:.2g}")
        if sweep and sweep.abscissa[0] < sweep.abscissa[-1]:
            usual = float(sweep.abscissa[0]), float(sweep.abscissa[-1])
        return self.lowest or usual[0], self.highest or usual[1]

    def _methods(self, frame: Frame) -> list[str]:
        """The methods to run. The quick ones go first, as the jobs may wait for one worker."""
        ticked = [each for each in frame.methods if each in frame.ticked][:MOST_METHODS]
        exact = HYBRID if self.hybrid and "utd" in frame.methods else "exact"
        return [exact if each == "exact" else each for each in sorted(ticked, key=is_rigorous)]

    @property
    def _sound(self) -> str | bytes:
        if self.sound != UPLOADED:
            return str(self.sound)
        return self._upload[1] if self._upload else listening.NOISE

    def _listening(self, sounds: Followers) -> Iterator[Any]:
        options = {"the source's sound": listening.NOISE, "claps": listening.CLAPS}
        options |= {printable(self._upload[0]): UPLOADED} if self._upload else {}
        chosen = self.sound if self.sound in options.values() else listening.NOISE
        yield Widget(self.param.sound, options=options, value=chosen, look="wide")
        yield self.param.open_sound
        for each in () if _stale(sounds) else _arrived(sounds):
            yield audio("Without the obstacle", each.without)
            yield audio("With the obstacle", each.with_bodies)
        yield from _figures(sounds, self.session.case)
        yield from _notes(sounds)

    def _save_menu(self, spectra: Followers, pulses: Followers, sounds: Followers) -> list[Any]:
        """The menu of files to save, which offers only what is up to date."""
        with_bands = spectra if any(each.bands for each in _arrived(spectra)) else {}
        offers: dict[str, tuple[Callable[[Any], Iterable[File]], Followers]] = {
            "Spectrum as CSV": (files.spectra_csv, spectra),
            "Bands as CSV": (files.bands_csv, with_bands),
            "Pulse as CSV": (files.pulses_csv, pulses),
            "Pulse as WAV": (files.pulses_wav, {} if self.session.case.is_light else pulses),
            "Both sounds as WAV": (files.sounds_wav, sounds),
        }
        self._savers = {
            label: partial(write, found)
            for label, (write, followers) in offers.items()
            if (found := _arrived({k: each for k, each in followers.items() if not each.stale}))
        }
        labels = {label: label for label in self._savers}
        listed = Widget(self._saving.param.what, options=labels, value=None, look="items")
        return [group(listed, look="menu", label="Files")] if labels else []


def _measured_sweep(frame: Frame) -> Comparison | None:
    """The active measurement, if it runs over frequency and is of the field that is plotted."""
    found = frame.compared.comparison if frame.compared else None
    fits = found and (found.quantity == "total") != isinstance(frame.case.scan, FarField)
    return found if found and fits and found.unit == "Hz" else None


def _place_of(sweep: Comparison) -> float:
    """Where its receiver stood, on the scan's axis."""
    settings, scan = sweep.data.calibration, sweep.case.scan
    at = float(scan.abscissa()[0] if settings.at is None else settings.at)
    if scan.axis == "angle":
        return (-at if settings.clockwise else at) + settings.angle_offset
    return at + (settings.position_offset or 0.0) * (scan.axis == "distance")


def _asked(
    title: str, followers: list[Following[Any]], methods: Sequence[str], case: Case, *more: Any
) -> Followers:
    """A follower at work on each method. The others stop."""
    for follower in followers[len(methods) :]:
        follower.cancel()
    for follower, method in zip(followers, methods, strict=False):
        follower.ask(case, method, *more, title=f"{title}, {style_of(method).label}")
    return dict(zip(methods, followers, strict=False))


def _arrived(followers: Followers) -> list[Any]:
    """What has arrived, rigorous first. Each outcome knows its own method."""
    found = (each.outcome for each in reversed(followers.values()))
    return [each for each in found if each and not isinstance(each, Failure)]


def _stale(followers: Followers) -> bool:
    return any(each.stale and each.outcome for each in followers.values())


def _figures(followers: Followers, case: Case) -> Iterator[dict[str, Any]]:
    """Each method's one figure, or why it has none."""
    for method, follower in followers.items():
        found, label = follower.outcome, style_of(method).label
        if not found or follower.stale:
            yield words(f"{label}: computing…")
        elif isinstance(found, Failure):
            yield words(f"{label}: {in_page_words(found.message, case)}", "message")
        elif isinstance(found, Heard):
            yield words(f"{label}: {_change(found.loss_db)}, from 50 Hz to 7 kHz.", "quiet")
        elif isinstance(found, Band) and (bands := found.bands):
            loss, unit = bands.total_insertion_loss_db[0], "dB(A)" if bands.weighting else "dB"
            yield words(true_minus(f"{style_of(found.method).label}: a loss of {loss:.1f} {unit}"))


def _notes(followers: Followers) -> Iterator[dict[str, Any]]:
    """Which bands the loss is over, and each method's first note."""
    arrived = _arrived(followers)
    if bands := next((each.bands for each in arrived if isinstance(each, Band)), None):
        span = " to ".join(map(spell_frequency, bands.centres[[0, -1]]))
        yield words(f"The loss is over the bands from {span}.", "quiet")
    for found in arrived:
        if isinstance(found, Band) and found.crossover:
            yield words(str(found.crossover), "note")
        elif found.notes:
            yield words(f"{style_of(found.method).label}: {found.notes[0]}", "note")


def _change(loss_db: float) -> str:
    return f"the obstacle makes it {abs(loss_db):.1f} dB {'louder' if loss_db < 0 else 'quieter'}"
