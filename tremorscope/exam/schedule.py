"""The conditions of an examination in their order, with the attempt that counts for each."""

from dataclasses import dataclass

from acquire.errors import TremorscopeError
from acquire.recordings.spans import Span
from tremorscope.config.edits import checked_condition_name
from tremorscope.config.protocol import Step, problem_with


@dataclass(eq=False)
class Entry:
    """One condition."""

    step: Step
    is_added: bool = False
    """Whether the examiner added it on the spot."""
    attempt: Span | None = None
    """On the session's clock: the attempt that is running or has ended. None before one, and once it is discarded."""
    earlier: Span | None = None
    """While it is repeated: the attempt that counts unless this one runs to its end."""


class Schedule:
    """`index` is that of the condition that is running or on offer, and past the last when none is left."""

    def __init__(self, steps: list[Step]) -> None:
        self.entries = [Entry(step) for step in steps]
        self.index = 0

    @property
    def present(self) -> Entry:
        """The condition that is running or comes next; at the end, the last one."""
        return self.entries[min(self.index, len(self.entries) - 1)]

    @property
    def is_through(self) -> bool:
        return self.index >= len(self.entries)

    @property
    def attempted(self) -> list[Entry]:
        """Those that have an attempt, in the order of time."""
        attempts = [(entry.attempt, entry) for entry in self.entries if entry.attempt]
        return [entry for _, entry in sorted(attempts, key=lambda each: each[0])]

    def go_on(self) -> None:
        """To the next condition that is not done yet."""
        self.index += 1
        while not self.is_through and self.present.attempt:
            self.index += 1

    def possible_baselines(self) -> list[str]:
        """The names of the conditions that are done and come before the present one. The last one used is first."""
        done = [entry.step for entry in self.entries[: self.index] if entry.attempt]
        last_used = [step.baseline for step in done if step.baseline][-1:]
        names = [step.name for step in done]
        return list(dict.fromkeys([*(name for name in last_used if name in names), *names]))

    def add(self, name: str, baseline: str) -> None:
        """Put a condition before the present one, with the task and the length of its baseline."""
        name = checked_condition_name(name)
        if any(entry.step.name.casefold() == name.casefold() for entry in self.entries):
            raise TremorscopeError(f'There is a condition "{name}" already. Repeat that one, or choose another name.')
        if baseline not in self.possible_baselines():
            raise TremorscopeError("Record the baseline first: the new condition is shown against it.")
        earlier = [entry.step for entry in self.entries[: self.index]]
        task = next(step for step in earlier if step.name == baseline)
        step = task.model_copy(update={"name": name, "baseline": baseline})
        if problem := problem_with(step, earlier):
            raise TremorscopeError(problem)
        self.entries = [*self.entries[: self.index], Entry(step, is_added=True), *self.entries[self.index :]]
