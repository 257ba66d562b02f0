"""The options and the file of `tribo watch`. No message quotes a value, for it may be a secret."""

import ipaddress
import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from tribo_host._errors import InputError
from tribo_host._files.toml import read_toml_file
from tribo_host._web import LOOPBACK

_SHORTEST_TOKEN = 16
_FORMS = {
    "notify": 'a list of URLs in quotes, like ["ntfys://HOST/TOPIC"]',
    "silent_after_s": "a number of seconds, 1 or more",
}


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, hide_input_in_errors=True)

    notify: Annotated[
        list[str], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
    ] = []
    mqtt: str = ""
    from_mqtt: str = ""
    listen: str = LOOPBACK
    token: str = ""
    silent_after_s: Annotated[float, Field(ge=1, allow_inf_nan=False)] = 20


def load_settings(path: Path | None, notify: list[str], **options: Any) -> Settings:
    """An option counts before the file; alerts go to the addresses of both."""
    settings = _from_file(path) if path else Settings()
    given = {key: value for key, value in options.items() if value}
    urls = list(dict.fromkeys(settings.notify + notify))
    settings = settings.model_copy(update=given | {"notify": urls})
    try:
        ipaddress.ip_address(settings.listen)
    except ValueError:
        raise InputError("--listen: give an address of this computer, or 0.0.0.0 for all") from None
    if (settings.listen != LOOPBACK or settings.token) and len(settings.token) < _SHORTEST_TOKEN:
        raise InputError(
            f"listening beyond {LOOPBACK} needs a token of {_SHORTEST_TOKEN} characters or more:"
            " give it as `token` in the --settings file, or in TRIBO_WATCH_TOKEN"
        )
    return settings


def _from_file(path: Path) -> Settings:
    try:
        source = read_toml_file(path)
    except InputError as error:
        if not (line := re.match(rf"{re.escape(str(path))}, line \d+", str(error))):
            raise
        raise InputError(f'{line[0]}: cannot be read; write key = "text", in UTF-8') from None
    if source.preamble:
        raise InputError(
            f'{path}, line {source.preamble[0][0]}: write key = "text", or a # comment'
        )
    try:
        return Settings.model_validate(source.values)
    except ValidationError as error:
        key = str(error.errors()[0]["loc"][0])
    if key in Settings.model_fields:
        raise source.error((key,), f"{key} must be {_FORMS.get(key, 'text in quotes')}")
    raise source.error((key,), f"unknown key; the keys are {', '.join(Settings.model_fields)}")
