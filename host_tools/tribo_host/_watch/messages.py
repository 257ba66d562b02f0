"""What is known of a rig, as it goes to the page, the alerts and the broker.

The same models check what comes from a broker, which anyone may have written.
"""

from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from tribo.control import states
from tribo_host._report.wording import printable

ID_PATTERN = r"[A-Za-z0-9_-]{1,64}"
UNKNOWN = "unknown"  # the state in a last will, which is written long before it is sent
MOST_CYCLES = 500  # in one message
_LONGEST_TEXT = 400
_MOST_LOOP_POINTS = 256

Text = Annotated[str, AfterValidator(lambda text: printable(text[:_LONGEST_TEXT]))]
Count = Annotated[int, Field(ge=0, lt=2**40)]
Number = Annotated[float, Field(gt=-1e15, lt=1e15)]


class Message(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True, allow_inf_nan=False)

    topic: ClassVar[str]
    is_retained: ClassVar[bool] = False


class Status(Message):
    """An item of GET /api/rigs. What follows `run` is null without a test."""

    topic = "status"
    is_retained = True

    unique_id: Annotated[str, Field(pattern=f"^{ID_PATTERN}$")]
    rig_name: Text
    online: bool
    state: Text
    situation: Text = ""
    crank: Text | None = None
    problem: Text = ""  # the computer's: why the rig is offline, or its runs cannot be kept
    lent: bool = False  # it is offline because another tribo command has its port
    simulated: bool = False
    heard_at: Number | None = None  # Unix seconds
    last_run: Count = 0  # the highest number on the board
    run: Count | None = None  # null until the test has started
    test: Text | None = None
    stop_reason: Text | None = None
    stop_detail: Text | None = None
    step: Count | None = None
    step_count: Count | None = None
    progress: Number | None = None
    time_left_s: Number | None = None
    cycles: Count | None = None
    mu: Number | None = None
    load_n: Number | None = None
    rpm: Number | None = None
    scuffing: bool = False

    @property
    def is_over(self) -> bool:
        return self.state in (states.DONE, states.FAULT)


class Point(BaseModel):
    model_config = Message.model_config

    cycle: Count
    mu: Number | None = None
    load_n: Number | None = None
    rpm: Number | None = None
    wear_um: Number | None = None


class Cycles(Message):
    topic = "cycles"

    run: Count
    cycles: Annotated[list[Point], Field(max_length=MOST_CYCLES)]


class Event(Message):
    topic = "event"

    run: Count
    number: Count  # its place among the run's events
    kind: Text
    cycle: Count = 0
    time_s: Number = 0
    title: Text = ""
    detail: Text = ""


class End(Message):
    """A run that has been collected. It may have ended while nobody was looking."""

    topic = "end"

    run: Count
    test: Text
    cycles: Count
    stop_reason: Text
    stop_detail: Text = ""


class Loop(Message):
    topic = "loop"
    is_retained = True

    run: Count
    cycle: Count
    position_mm: Annotated[list[Number], Field(max_length=_MOST_LOOP_POINTS)]
    force_n: list[Number]

    @model_validator(mode="after")
    def _in_pairs(self) -> Self:
        if len(self.position_mm) != len(self.force_n):
            raise ValueError("a force for each position")
        return self


BY_TOPIC: dict[str, type[Message]] = {
    kind.topic: kind for kind in (Status, Cycles, Event, End, Loop)
}
