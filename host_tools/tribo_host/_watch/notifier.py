"""One service that takes alerts, through Apprise. Its URL is a secret, and is never shown."""

import hashlib
import logging
import re

import apprise

from tribo_host._errors import InputError
from tribo_host._watch.alert_words import Alert

_log = logging.getLogger("apprise")  # which quotes URLs, and what services answer
_log.addHandler(logging.NullHandler())
_log.propagate = False


class Notifier:
    def __init__(self, url: str, place: int) -> None:
        self.key = hashlib.sha256(url.encode(errors="replace")).hexdigest()[:8]
        self._apprise = apprise.Apprise()
        try:
            is_known = self._apprise.add(url) and len(self._apprise) > 0
        except Exception:  # a plug-in's own error could quote the URL
            is_known = False
        if not is_known:
            raise InputError(
                f"alert address {place} is no URL that Apprise knows; write it like "
                "ntfys://HOST/TOPIC or tgram://BOT_TOKEN/CHAT_ID"
            )
        self.name = f"alert address {place} ({re.split(r'[^A-Za-z0-9]', url.strip())[0]})"

    def send(self, alert: Alert) -> bool:
        try:
            return bool(
                self._apprise.notify(
                    alert.body,
                    alert.title,
                    apprise.NotifyType(alert.tone),
                    apprise.NotifyFormat.TEXT,
                )
            )
        except Exception:
            return False
