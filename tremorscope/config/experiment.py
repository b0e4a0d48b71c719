"""The protocols of block experiments with a phase trigger, which are TOML files."""

from pathlib import Path

from pydantic import Field

from acquire.errors import TremorscopeError, listing
from tremorscope.config.toml_file import Strict, load_toml

_SHIPPED_FOLDER = Path(__file__).parent / "experiments"


class Experiment(Strict):
    """Each repeat has every phase once, and so many shams, in random order. A pause comes before each block."""

    phases: int = Field(12, ge=1, le=72)
    """How many, evenly spaced from 0°."""
    phases_deg: list[float] | None = Field(None, min_length=1, max_length=72)
    """In place of those."""
    sham: int = Field(1, ge=0, le=12)
    repeats: int = Field(10, ge=1, le=200)
    block_s: float = Field(5.0, ge=1, le=600)
    pause_s: float = Field(3.0, ge=1, le=600)
    """At least the second with which a block is compared."""
    seed: int | None = Field(None, ge=0)
    """Of the order. Without it one is drawn, and recorded."""

    @property
    def aims_deg(self) -> list[float]:
        """The phases, from 0 to under 360."""
        if self.phases_deg is None:
            return [360 * index / self.phases for index in range(self.phases)]
        return [phase_deg % 360 for phase_deg in self.phases_deg]


def load_experiment(name: str | Path) -> Experiment:
    """The shipped experiment of this name, or else the one in this file."""
    shipped = {path.stem: path for path in sorted(_SHIPPED_FOLDER.glob("*.toml"))}
    path = shipped.get(str(name), Path(name))
    if not path.is_file():
        raise TremorscopeError(f'There is no experiment "{name}". Name a TOML file, or one of: {listing(shipped)}.')
    experiment = load_toml(path, Experiment)
    if {"phases", "phases_deg"} <= experiment.model_fields_set:
        raise TremorscopeError(f'{path} has both "phases" and "phases_deg". Keep one.')
    if len(set(experiment.aims_deg)) < len(experiment.aims_deg):
        raise TremorscopeError(f'In {path}, "phases_deg" has a phase twice. 360 is the same as 0.')
    return experiment
