"""Headless Chromium, driven through its DevTools pipe with real keys, clicks and history."""
import json
import os
import select
import subprocess
import tempfile

FLAGS = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update",
         "--disable-sync", "--disable-quic", "--hide-scrollbars", "--remote-debugging-pipe"]
# A download stays in the page, where a test can read it.
KEEP_DOWNLOADS = """URL.createObjectURL = (blob) => { window.saved = blob; return "#"; };
HTMLAnchorElement.prototype.click = function () { window.savedName = this.download; };"""
KEY_CODES = {"Backspace": 8, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}


class Browser:
    def __init__(self):
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *FLAGS,
             *(["--no-sandbox"] if os.geteuid() == 0 else []), f"--user-data-dir={self.profile.name}"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread, self.count, self.session, self.events = b"", 0, {}, []
        target = self.send("Target.createTarget", url="about:blank")["targetId"]
        self.session = {"sessionId": self.send("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}
        for domain in ("Page", "Runtime", "Network"):
            self.send(f"{domain}.enable")
        self.send("Page.addScriptToEvaluateOnNewDocument", source=KEEP_DOWNLOADS)

    def close(self):
        self.process.terminate()
        self.process.communicate()
        self.profile.cleanup()

    def receive(self):
        while b"\0" not in self.unread:
            more = select.select([self.process.stdout], [], [], 120)[0] and self.process.stdout.read(1 << 20)
            if not more:
                raise RuntimeError("Chromium does not answer")
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def send(self, method, **params):
        self.count += 1
        message = {"id": self.count, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while (reply := self.receive()).get("id") != self.count:
            pass
        if "error" in reply:
            raise RuntimeError(f"{method}: {reply['error']}")
        return reply["result"]

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def navigate(self, method, **params):
        before = len(self.seen("Page.frameStoppedLoading"))
        self.send(method, **params)
        while len(self.seen("Page.frameStoppedLoading")) == before:
            self.receive()

    def open(self, path, width=1280, height=800):
        self.navigate("Page.navigate", url="about:blank")
        self.events.clear()
        self.send("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self.navigate("Page.navigate", url=path.as_uri())

    def leave_and_go_back(self):
        self.navigate("Page.navigate", url="about:blank")
        history = self.send("Page.getNavigationHistory")
        self.navigate("Page.navigateToHistoryEntry", entryId=history["entries"][history["currentIndex"] - 1]["id"])

    def faults(self):
        """Errors in its scripts, and whatever it asked the network for."""
        urls = [own["request"]["url"] for own in self.seen("Network.requestWillBeSent")]
        return ([own["exceptionDetails"] for own in self.seen("Runtime.exceptionThrown")]
                + [url for url in urls if not url.startswith(("file:", "data:", "about:"))])

    def value(self, expression):
        reply = self.send("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        if "exceptionDetails" in reply:
            raise RuntimeError(f"{expression}: {reply['result']}")
        return reply["result"].get("value")

    def each(self, selector, expression):
        """`expression` of each `node`."""
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})].map((node) => {expression})")

    def text(self, selector):
        """Of what can be seen."""
        return "\n".join(self.each(selector, "node.getClientRects().length > 0 ? node.innerText ?? node.textContent : ''")).strip()

    def table(self, selector):
        return self.each(f"{selector} tr", "[...node.cells].map((cell) => cell.textContent)")

    def boxes(self, selector):
        return self.each(selector, "node.getBoundingClientRect().toJSON()")

    def centre(self, selector, index=0):
        self.value(f"document.querySelectorAll({json.dumps(selector)})[{index}].scrollIntoView({{block: 'center'}})")
        box = self.boxes(selector)[index]
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def mouse(self, kind, x, y):
        self.send("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="none" if kind == "mouseMoved" else "left", clickCount=1)

    def drag(self, start, end):
        for kind, place in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
            self.mouse(kind, *place)

    def click(self, selector, index=0):
        self.drag(*[self.centre(selector, index)] * 2)

    def press(self, key):
        for kind in ("rawKeyDown", "keyUp"):
            self.send("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=KEY_CODES[key])

    def type(self, selector, text):
        self.each(selector, "(node.focus(), node.select())")
        self.send("Input.insertText", text=str(text)) if text != "" else self.press("Backspace")

    def select(self, selector, value):
        self.each(selector, f"Object.assign(node, {{value: {json.dumps(value)}}}).dispatchEvent(new Event('change'))")

    def download(self, selector):
        self.click(selector)
        return self.value("saved.text()")
