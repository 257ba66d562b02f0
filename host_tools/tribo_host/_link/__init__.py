"""Talks to a rig over its console, without resetting it."""

from tribo_host._link.client import Client, LinkDown, Refusal, unless_stopped
from tribo_host._link.discovery import candidate_ports, connect, connect_all

__all__ = [
    "Client",
    "LinkDown",
    "Refusal",
    "candidate_ports",
    "connect",
    "connect_all",
    "unless_stopped",
]
