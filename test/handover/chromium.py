"""Drives one page of headless Chromium through its DevTools pipe."""

import json
import os
import select
import subprocess
from pathlib import Path
from typing import Any

from browser import PATIENCE_SECONDS, Browser

FLAGS = [
    "--headless",
    "--no-sandbox",  # which it needs when run as root
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--hide-scrollbars",
    "--remote-debugging-pipe",
]


class Chromium(Browser):
    def __init__(self) -> None:
        super().__init__()
        # It reads descriptor 3 and writes 4.
        shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
        program = os.environ.get("CHROMIUM", "chromium")
        self.process = subprocess.Popen(
            [*shell, program, *FLAGS, f"--user-data-dir={self.profile.name}", "about:blank"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
        )
        self.unread = b""
        self.session: dict[str, str] = {}
        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def receive(self) -> Any:
        pipe = self.process.stdout
        assert pipe
        while b"\0" not in self.unread:
            ready = select.select([pipe], [], [], PATIENCE_SECONDS)[0]
            data = pipe.read(1 << 20) if ready else b""
            if not data:
                raise RuntimeError("Chromium does not answer; is it installed?")
            self.unread += data
        text, self.unread = self.unread.split(b"\0", 1)
        return self.noted(json.loads(text))

    def send(self, request: dict[str, object]) -> None:
        assert self.process.stdin
        self.process.stdin.write(json.dumps({**request, **self.session}).encode() + b"\0")

    def open(self, path: Path, width: int = 1280, height: int = 900, scale: float = 1) -> None:
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=scale,
            mobile=width < 600,
        )
        self.events.clear()
        self.call("Page.navigate", url=path.resolve().as_uri())
        while not self.seen("Page.loadEventFired"):
            self.receive()
        self.settle()

    def value(self, expression: str) -> Any:
        answer = self.call(
            "Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True
        )
        if "exceptionDetails" in answer:
            raise RuntimeError(f"{expression}: {answer['result'].get('description')}")
        return answer["result"].get("value")

    def mouse(self, kind: str, x: float, y: float, **more: object) -> None:
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **more)
        self.settle()

    def click_at(self, x: float, y: float) -> None:
        for kind in ("Pressed", "Released"):
            self.mouse(kind, x, y, button="left", clickCount=1)

    def press(self, key: str, control: bool = False) -> None:
        codes = {"Enter": 13, "Escape": 27, "Tab": 9, "ArrowDown": 40}
        code = codes.get(key) or ord(key.upper())
        facts = {"key": key, "windowsVirtualKeyCode": code, "modifiers": 2 * control}
        self.call("Input.dispatchKeyEvent", type="keyDown", text="\r" * (key == "Enter"), **facts)
        self.call("Input.dispatchKeyEvent", type="keyUp", **facts)
        self.settle()

    def insert(self, text: str) -> None:
        self.call("Input.insertText", text=text)

    def complaints(self) -> list[Any]:
        """Whatever has reached the console since the page was opened."""
        kinds = ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")
        return [params for kind in kinds for params in self.seen(kind)]

    def addresses(self) -> list[str]:
        return [params["request"]["url"] for params in self.seen("Network.requestWillBeSent")]
