"""One line of the doctor's report."""

from dataclasses import dataclass
from typing import Literal, Self


@dataclass(frozen=True)
class Finding:
    check: str
    verdict: Literal["ok", "warning", "failed", "not checked"]
    found: str
    advice: str = ""  # the likely cause, or how to make the check

    @classmethod
    def of(cls, check: str, passed: bool, found: str, cause: str) -> Self:
        return cls(check, "ok", found) if passed else cls(check, "failed", found, cause)
