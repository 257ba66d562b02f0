"""Finds the rigs that are attached."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from serial.tools import list_ports

from tribo_host._errors import InputError
from tribo_host._link.client import Client, LinkDown, show_board_text

Show = Callable[[str], None]  # is given what a board prints

# Raspberry Pi, Espressif, and the USB bridges of ESP32 boards: Silicon Labs, WCH, FTDI.
_USB_VENDORS = (0x2E8A, 0x303A, 0x10C4, 0x1A86, 0x0403)


def candidate_ports() -> list[str]:
    """Ports whose USB vendor fits a Pico or an ESP32 board. Nothing is opened."""
    return sorted(port.device for port in list_ports.comports() if port.vid in _USB_VENDORS)


def connect_all(
    ports: list[str] | None = None, show: Show = show_board_text
) -> tuple[list[Client], list[LinkDown]]:
    """The rigs that answer on `ports`, or on any likely port, and why each other port did not."""

    def attempt(port: str) -> Client | LinkDown:
        try:
            return Client(port, show=show)
        except LinkDown as error:
            return error

    ports = ports or candidate_ports()
    if not ports:
        raise LinkDown("no board found: plug one in, or name its port with --port")
    with ThreadPoolExecutor(len(ports)) as pool:
        outcomes = list(pool.map(attempt, ports))
    clients = [outcome for outcome in outcomes if isinstance(outcome, Client)]
    failures = [outcome for outcome in outcomes if isinstance(outcome, LinkDown)]
    if not clients:
        raise failures[0] if len(failures) == 1 else LinkDown("; ".join(map(str, failures)))
    return clients, failures


def connect(port: str | None, show: Show = show_board_text) -> Client:
    """The rig on `port`, or the only one attached."""
    if port:
        return Client(port, show=show)
    clients, _ = connect_all(show=show)
    if len(clients) == 1:
        return clients[0]
    for client in clients:
        client.close()
    rigs = ", ".join(f"{client.port} ({client.identity['rig_name']})" for client in clients)
    raise InputError(f"several rigs are attached: {rigs}; choose one with --port")
