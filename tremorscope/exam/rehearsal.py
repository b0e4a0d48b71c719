"""Tells simulated patients what to do."""

from collections.abc import Iterable

from acquire.recordings.player import Player
from acquire.source import Source
from drivers.simulate.simulation import Simulation, Task
from tremorscope.config.protocol import Step


def instruct_simulations(sources: Iterable[Source], step: Step | None, *, is_cued: bool) -> None:
    """Have each do the step's task. They rest if there is no step, and until the cue of one that begins at rest."""
    if step is None or (step.raise_at_s is not None and not is_cued):
        task = Task("rest")
    else:
        posture = step.posture or "posture"
        task = Task(posture, step.load_g, step.tapping_hz, step.tapping_side, step.target_force_n, raised=is_cued)
    for source in sources:
        if isinstance(source, Player) and isinstance(source.recording, Simulation):
            source.recording.task = task
