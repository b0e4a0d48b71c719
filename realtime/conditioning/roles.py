"""Holds the roles of a stream's channels against their samples, for as long as the stream runs."""

from dataclasses import replace

import numpy as np

from acquire.events import Channel
from realtime.artefacts.names import Artefact
from realtime.conditioning.emg_form import EmgForm, forms_of, is_judged

TRIAL_BLOCKS = 8
"""A channel is judged on this many of the clock's blocks, which make about two seconds."""


class Roles:
    """Which channels are raw EMG, and which are envelopes. The arrays are (channels,).

    The first verdict on a channel holds at once. A later one must come twice in a row, so that a knock changes nothing.
    """

    def __init__(self, labelled: list[Channel]) -> None:
        self.channels = list(labelled)
        """As they are analysed: `emg` and `envelope` may have changed places."""
        self.is_raw_emg = np.array([channel.kind == "emg" for channel in labelled], bool)
        self.is_envelope = np.array([channel.kind == "envelope" for channel in labelled], bool)
        self.has_floor = self.is_envelope.copy()
        """Whether it may rest on its lowest value without clipping."""
        self.artefacts = np.zeros(len(labelled), np.uint16)
        self._labelled = labelled
        self._judged = [index for index, channel in enumerate(labelled) if is_judged(channel)]
        self._forms: dict[int, EmgForm] = {}
        self._proposed: dict[int, EmgForm] = {}
        self._trial: list[np.ndarray] = []

    @property
    def needs_trial(self) -> bool:
        """Whether the conditioning of some channel depends on what its samples turn out to be."""
        return any(self._labelled[index].kind != "other" for index in self._judged)

    @property
    def notes(self) -> list[str]:
        """Warnings for the user."""
        return [form.note for form in self._forms.values() if form.note]

    @property
    def unusable(self) -> dict[int, str]:
        """The reason, for the index of each channel that cannot be analysed."""
        return {index: form.why_unusable for index, form in self._forms.items() if form.why_unusable}

    def watch(self, samples: np.ndarray, rate_hz: float) -> bool:
        """Take in a block's samples, (samples, channels). Returns whether that changes which are raw EMG."""
        if not self._judged:
            return False
        self._trial.append(samples)
        if len(self._trial) < TRIAL_BLOCKS:
            return False
        trial, self._trial = self._trial, []
        return self.judge(np.concatenate(trial), rate_hz)

    def judge(self, samples: np.ndarray, rate_hz: float) -> bool:
        """The same for the samples of a whole trial."""
        was_raw_emg = self.is_raw_emg
        forms = forms_of([self._labelled[index] for index in self._judged], samples[:, self._judged].T, rate_hz)
        for index, form in zip(self._judged, forms, strict=True):
            if form is None:
                continue
            is_first = index not in self._forms
            if is_first or (form == self._proposed[index] and form != self._forms[index]):
                self._adopt(index, form)
            self._proposed[index] = form
        return not np.array_equal(was_raw_emg, self.is_raw_emg)

    def _adopt(self, index: int, form: EmgForm) -> None:
        self._forms[index] = form
        if form.kind != self.channels[index].kind:
            self.channels[index] = replace(self._labelled[index], kind=form.kind)
            self.is_raw_emg = self.is_raw_emg.copy()  # blocks that are not filtered yet hold the old one
            self.is_raw_emg[index] = form.kind == "emg"
            self.is_envelope[index] = form.kind == "envelope"
        self.has_floor[index] = form.has_floor
        self.artefacts[index] = Artefact.ROLE if form.note else 0
        if form.hides_tremor:
            self.artefacts[index] |= Artefact.NOT_DEMODULATED.value
