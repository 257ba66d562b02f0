"""Wear from weighing or measuring the specimens."""

from tribo_host._results.wear.doubts import wear_doubts
from tribo_host._results.wear.panel import SPECIMENS
from tribo_host._results.wear.results import RESULTS, Wear, wear_of

__all__ = ["RESULTS", "SPECIMENS", "Wear", "wear_doubts", "wear_of"]
