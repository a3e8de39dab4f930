"""Drives one page of headless Firefox through WebDriver BiDi, on a loopback port of its choice."""

import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any

from websockets.sync.client import connect

from browser import PATIENCE_SECONDS, Browser

KEYS = {"Enter": "\ue006", "Escape": "\ue00c", "Tab": "\ue004", "ArrowDown": "\ue015"}
CONTROL = "\ue009"


class Firefox(Browser):
    def __init__(self) -> None:
        super().__init__()
        profile = Path(self.profile.name)
        preferences = {
            "network.dns.disabled": True,
            "network.proxy.type": 0,
            "network.captive-portal-service.enabled": False,
            "network.connectivity-service.enabled": False,
            "browser.download.folderList": 2,
            "browser.download.dir": str(self.downloads),
            "browser.download.alwaysOpenPanel": False,
        }
        (profile / "user.js").write_text(
            "".join(f'user_pref("{k}", {json.dumps(v)});\n' for k, v in preferences.items())
        )
        program = os.environ.get("FIREFOX", "firefox-esr")
        flags = ["--headless", "--no-remote", "--remote-debugging-port=0", "--profile"]
        self.process = subprocess.Popen(
            [program, *flags, str(profile), "about:blank"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "HOME": str(profile)},
            start_new_session=True,
        )
        try:
            address = f"ws://127.0.0.1:{self.await_port(profile)}/session"
            self.socket = connect(address, proxy=None, max_size=None, open_timeout=PATIENCE_SECONDS)
            self.call("session.new", capabilities={})
            self.context = self.call("browsingContext.create", type="tab")["context"]
            events = ["log.entryAdded", "network.beforeRequestSent"]
            self.call("session.subscribe", events=events, contexts=[self.context])
        except BaseException:
            super().close()
            raise

    def await_port(self, profile: Path) -> int:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                return int(
                    json.loads((profile / "WebDriverBiDiServer.json").read_text())["ws_port"]
                )
            except (FileNotFoundError, json.JSONDecodeError):
                time.sleep(0.05)
        raise RuntimeError("Firefox did not start")

    def close(self) -> None:
        self.socket.close()
        super().close()

    def send(self, request: dict[str, object]) -> None:
        self.socket.send(json.dumps(request))

    def receive(self) -> Any:
        return self.noted(json.loads(self.socket.recv(PATIENCE_SECONDS)))

    def open(self, path: Path, width: int = 1280, height: int = 900, scale: float = 1) -> None:
        size = {"viewport": {"width": width, "height": height}, "devicePixelRatio": scale}
        self.call("browsingContext.setViewport", context=self.context, **size)
        self.events.clear()
        url = path.resolve().as_uri()
        self.call("browsingContext.navigate", context=self.context, url=url, wait="complete")
        self.settle()

    def value(self, expression: str) -> Any:
        answer = self.call(
            "script.evaluate",
            expression=f"(async () => JSON.stringify((await ({expression})) ?? null))()",
            target={"context": self.context},
            awaitPromise=True,
        )
        if answer["type"] != "success":
            raise RuntimeError(f"{expression}: {answer['exceptionDetails']['text']}")
        return json.loads(answer["result"]["value"])

    def act(self, kind: str, actions: list[dict[str, object]]) -> None:
        source = {"type": kind, "id": kind, "actions": actions}
        self.call("input.performActions", context=self.context, actions=[source])

    def click_at(self, x: float, y: float) -> None:
        move: dict[str, object] = {"type": "pointerMove", "x": round(x), "y": round(y)}
        down, up = ({"type": f"pointer{way}", "button": 0} for way in ("Down", "Up"))
        self.act("pointer", [move, down, up])
        self.settle()

    def press(self, key: str, control: bool = False) -> None:
        keys = [CONTROL] * control + [KEYS.get(key, key)]
        self.act("key", [{"type": way, "value": k} for way in ("keyDown", "keyUp") for k in keys])
        self.settle()

    def insert(self, text: str) -> None:
        self.act("key", [{"type": way, "value": k} for k in text for way in ("keyDown", "keyUp")])

    def complaints(self) -> list[Any]:
        return self.seen("log.entryAdded")

    def addresses(self) -> list[str]:
        return [params["request"]["url"] for params in self.seen("network.beforeRequestSent")]
