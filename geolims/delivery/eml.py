"""A mail backend for a lab without a mail server: each mail is a file that a mail program opens."""

import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend


class EmailBackend(BaseEmailBackend):
    """Writes each mail as an `.eml` file named for its Message-ID, so a repeated attempt replaces the file."""

    def __init__(self, fail_silently: bool = False, file_path: str | None = None, **options: Any) -> None:
        super().__init__(fail_silently)
        self.folder = Path(file_path or settings.EMAIL_FILE_PATH)

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        written = 0
        for message in email_messages:
            if not message.recipients():
                continue
            try:
                self._write(message)
                written += 1
            except OSError:
                if not self.fail_silently:
                    raise
        return written

    def _write(self, message: EmailMessage) -> None:
        mime = message.message()
        name = re.sub(r"[^\w@.-]", "", f"{message.recipients()[0][:60]}-{mime['Message-ID'][:60]}", flags=re.ASCII)
        self.folder.mkdir(parents=True, exist_ok=True)
        descriptor, unfinished = tempfile.mkstemp(dir=self.folder, prefix=".", suffix=".part")
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(mime.as_bytes(linesep="\r\n"))
                file.flush()
                os.fsync(file.fileno())
            Path(unfinished).replace(self.folder / f"{name.lstrip('.')}.eml")
        finally:
            Path(unfinished).unlink(missing_ok=True)
