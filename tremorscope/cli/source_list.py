"""The sources that this computer offers, as `tremorscope sources` prints them."""

from collections.abc import Iterator

from acquire.errors import TremorscopeError
from drivers.discovery import list_serial_ports, stream_text
from drivers.lsl import library
from drivers.lsl.source import CROWD_WARNING, is_crowded, list_streams
from drivers.simulate.catalogue import ABOUT


def list_sources(network: bool) -> Iterator[str]:
    """The lines one by one, so that the first is seen while LSL is still searching."""
    sections = {
        "LSL streams": _lsl_streams(network),
        "Serial ports": _serial_ports(),
        "Simulated patients": _scenarios(),
    }
    for heading, entries in sections.items():
        yield heading
        for entry in entries:
            yield f"  {entry}"


def _lsl_streams(network: bool) -> Iterator[str]:
    try:
        streams = list_streams(network)
        for stream in sorted(streams, key=lambda stream: stream["name"]):
            yield f"lsl:{stream['name']}  ({stream_text(stream)}, on {stream['host']})"
        if is_crowded([stream["host"] for stream in streams]):
            yield CROWD_WARNING
        if not streams:
            yield f"No stream found. {library.configuration(network).scope}"
    except TremorscopeError as error:
        yield str(error)


def _serial_ports() -> Iterator[str]:
    ports = list_serial_ports()
    for port in ports:
        yield f"{port.name}  ({port.description})"
    if not ports:
        yield "none"


def _scenarios() -> Iterator[str]:
    for name, about in ABOUT.items():
        yield f"sim:{name:<15}{about}"
