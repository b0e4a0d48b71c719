"""What heads a report: whose it is, and what the user has typed for it."""

from collections.abc import Sequence

from reportlab.platypus import Flowable

from acquire.recordings.base import Recording
from realtime.text.wording import clock_text
from tremorscope.reporting.model import Visit
from tremorscope.reporting.pdf.document import BODY, HEADING, SMALL, Document

_NOT_STATED = "not stated"


def pseudonym_of(recording: Recording) -> str | None:
    """As typed, or else as recorded."""
    return recording.typed.get("pseudonym") or recording.about.get("pseudonym")


def date_of(recording: Recording) -> str | None:
    """As typed, or else when our recorder began, to the minute."""
    started = recording.about.get("started", "")[: len("YYYY-MM-DDThh:mm")].replace("T", " ")
    return recording.typed.get("date") or started or None


def whose(visits: Sequence[Visit]) -> str:
    """For the foot of every page: the pseudonyms, or else the files, and the dates."""
    names = dict.fromkeys(pseudonym_of(visit.recording) or visit.recording.name for visit in visits)
    dates = dict.fromkeys(date for visit in visits if (date := date_of(visit.recording)))
    return " ".join(" · ".join([*names, *dates]).split())


def particulars_of(recording: Recording) -> dict[str, str | None]:
    """By their names, and None where one is not stated."""
    return {
        "pseudonym": pseudonym_of(recording),
        "date": date_of(recording),
        "examiner": recording.typed.get("examiner"),
        "medication": recording.typed.get("medication"),
    }


def particulars(document: Document, recording: Recording) -> list[Flowable]:
    """A line for each, and then one for the file."""
    fields = particulars_of(recording).items()
    lines: list[Flowable] = [
        document.text(text or _NOT_STATED, lead_in=f"{name.capitalize()}:") for name, text in fields
    ]
    return [*lines, document.text(file_text(recording), SMALL)]


def file_text(recording: Recording) -> str:
    """The recording's file and its length, and the more affected side if that is known."""
    items = [f"File {recording.name}", f"{clock_text(recording.duration_s)} long"]
    if side := recording.about.get("affected_side"):
        items.append(f"more affected side {side}")
    if recording.simulated:
        items.append("simulated")
    return " · ".join(items)


def conclusion(document: Document, recording: Recording) -> list[Flowable]:
    """The examiner's own words, or room to write them by hand; and a line to sign on."""
    typed = recording.typed.get("conclusion")
    return [
        document.text("The examiner's conclusion", HEADING),
        document.text(typed or "None was typed.\n \n ", BODY),
        document.text(f" \nSigned {'_' * 45}    Date {'_' * 22}", SMALL),
    ]
