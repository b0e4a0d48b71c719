"""Which page the monitor begins with."""

from acquire.events import MUSCLE_KINDS
from realtime.conditioning.montage import ENOUGH_FOR_LAPLACIAN
from realtime.display.pages.base import Page
from realtime.display.pages.graph import GraphPage
from realtime.display.pages.scalp import ScalpPage
from realtime.results import Result
from tremorscope.live.session import Session


def choose_first_page(wanted: str | None, result: Result, session: Session) -> Page | None:
    """The page that `--view` names or, if `wanted` is None, that suits the first result. None means the traces."""
    if session.drive and wanted in (None, "units"):
        from realtime.display.pages.motor_units import MotorUnitsPage  # its filters are slow to import

        return MotorUnitsPage(session.drive)
    name = wanted or _suitable(result)
    if name == "graph":
        return GraphPage()
    if name == "map":
        return ScalpPage()
    return None


def _suitable(result: Result) -> str:
    if result.graph:
        return "graph"
    covers_scalp = result.eeg is not None and result.eeg.located >= ENOUGH_FOR_LAPLACIAN
    has_muscle = any(sensor.kind in MUSCLE_KINDS for sensor in result.sensors.values())
    return "map" if covers_scalp and has_muscle else "traces"
