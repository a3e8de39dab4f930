"""One page of a headless browser, whatever protocol drives it."""

import json
import os
import signal
import subprocess
import tempfile
import time
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

PATIENCE_SECONDS = 120

# The report marks its body while it has work to finish, and draws in the frame after.
SETTLED = """(async () => {
    for (let calm = 0; calm < 2; calm = document.body.hasAttribute("data-busy") ? 0 : calm + 1)
        await new Promise(requestAnimationFrame);
})()"""


class Browser(ABC):
    process: subprocess.Popen[bytes]

    def __init__(self) -> None:
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.downloads = Path(self.profile.name) / "downloads"
        self.downloads.mkdir()
        self.calls = 0
        self.events: list[Any] = []

    @abstractmethod
    def send(self, request: dict[str, object]) -> None: ...

    @abstractmethod
    def receive(self) -> Any: ...

    @abstractmethod
    def open(self, path: Path, width: int = 1280, height: int = 900, scale: float = 1) -> None: ...

    @abstractmethod
    def value(self, expression: str) -> Any: ...

    @abstractmethod
    def click_at(self, x: float, y: float) -> None: ...

    @abstractmethod
    def press(self, key: str, control: bool = False) -> None: ...

    @abstractmethod
    def insert(self, text: str) -> None: ...

    @abstractmethod
    def complaints(self) -> list[Any]: ...

    @abstractmethod
    def addresses(self) -> list[str]: ...

    def close(self) -> None:
        with self.process:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.profile.cleanup()

    def noted(self, message: Any) -> Any:
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method: str, **params: object) -> Any:
        self.calls += 1
        self.send({"id": self.calls, "method": method, "params": params})
        while (message := self.receive()).get("id") != self.calls:
            pass
        if "error" in message:
            raise RuntimeError(f"{method}: {message}")
        return message["result"]

    def seen(self, method: str) -> list[Any]:
        return [event["params"] for event in self.events if event["method"] == method]

    def requests(self) -> list[str]:
        """What the page has asked for beyond its own memory, since it was opened."""
        return [url for url in self.addresses() if not url.startswith(("data:", "blob:"))]

    def settle(self) -> None:
        self.value(SETTLED)

    def each(self, selector: str, expression: str = "e.textContent") -> Any:
        """The expression's value for each element `e` that matches."""
        return self.value(
            f"[...document.querySelectorAll({json.dumps(selector)})].map(e => {expression})"
        )

    def text(self, selector: str) -> str:
        return " ".join(self.each(selector, "e.innerText"))

    def middle(self, selector: str) -> tuple[float, float]:
        """Scrolls to the first element that matches, and says where it then is."""
        element = f"document.querySelector({json.dumps(selector)})"
        self.value(f"{element}.scrollIntoView({{block: 'center', behavior: 'instant'}})")
        box = self.value(f"{element}.getBoundingClientRect().toJSON()")
        assert box["width"] > 0, f"{selector} is hidden"
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def click(self, selector: str) -> None:
        self.click_at(*self.middle(selector))

    def enter(self, selector: str, text: str) -> None:
        """Types over a field, and presses Enter."""
        self.each(selector, "(e.focus(), e.select(), 0)")
        self.insert(text)
        self.press("Enter")

    def download(self, selector: str) -> bytes:
        """What a click saves. Browsers write it under another name, and rename it when done."""
        self.click(selector)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            files = list(self.downloads.iterdir())
            if [file.suffix for file in files] == [".csv"] and (content := files[0].read_bytes()):
                files[0].unlink()
                return content
            time.sleep(0.02)
        raise RuntimeError("nothing was downloaded")
