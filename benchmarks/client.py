"""A visitor without a browser: a real websocket that speaks Bokeh's protocol."""

import asyncio
import json
import re
import time
from contextlib import closing
from itertools import count

import numpy as np
from tornado.httpclient import AsyncHTTPClient, HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

PATIENCE_SECONDS = 120
MAP_PIXELS = [350, 234]


class Client:
    """`curves` has the linear plot's levels by method, while all of them are up to date."""

    def __init__(self, address, follows_forms=False):
        self.curves, self.follows_forms = {}, follows_forms
        self.was_told_to_wait = self.was_told_of_a_crowd = False
        self._address, self._serials = address, count()
        self._models, self._buffers = {}, {}
        self._news = asyncio.Event()

    async def join(self, origin=None, host=None):
        page = await self._fetch_page()
        token = re.search(r'"token":"([^"]+)"', page.body.decode())[1]
        request = HTTPRequest(
            f"ws{self._address.removeprefix('http')}ws",
            headers={"Origin": origin or re.match(r"http://[^/]+", self._address)[0]}
            | {
                "Cookie": "; ".join(
                    c.partition(";")[0] for c in page.headers.get_list("Set-Cookie")
                )
            }
            | ({"Host": host} if host else {}),
            request_timeout=PATIENCE_SECONDS,
        )
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self._socket.protocol.set_nodelay(True)  # as a browser does
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        while "doc" not in (content := await self._receive()):
            pass
        self._decode(content["doc"]["roots"])
        self._plot = self._find(lambda values: values.get("name") == "linear curves")
        self._show(self._models[self._plot]["data"])
        self._listener = asyncio.create_task(self._listen())
        self._listener.add_done_callback(lambda _: self._news.set())
        self._event("document_ready", {})
        self.tell(lambda data: "drawing" in data, pixels=MAP_PIXELS)
        await self.new_curves({})

    async def _fetch_page(self):
        # Not the shared client, which would itself queue all but ten of a crowd.
        with closing(AsyncHTTPClient(force_instance=True)) as browser:
            while True:
                try:
                    return await browser.fetch(self._address, request_timeout=PATIENCE_SECONDS)
                except HTTPClientError as refusal:
                    if refusal.code != 503:
                        raise
                    self.was_told_to_wait = b"busy" in refusal.response.body
                    await asyncio.sleep(int(refusal.response.headers["Retry-After"]))

    @property
    def is_present(self):
        return not self._listener.cancelling()

    def leave(self):
        self._listener.cancel()
        self._socket.close()

    def tell(self, is_wanted, **message):
        """Sends a message from the component whose data pass a test."""
        data = self._find(is_wanted)
        component = self._find(lambda values: values.get("data") is self._models[data])
        self._event("data_event", {"model": {"id": component}, "data": _map(message)})

    def pick(self, label, value=None):
        """Works the control with that label, or the button or tick of that name in a list."""
        for values in self._models.values():
            for row in _controls(json.loads(values.get("rows") or "[]")):
                ticks = {tick["name"]: tick["value"] for tick in row.get("ticks", ())}
                if label in ticks:
                    value = [ticks[label], value]
                elif row["kind"] == "choice" and label in row["options"]:
                    value = label
                elif row["label"] != label or row["kind"] == "choice":
                    continue
                return self.tell(lambda data, own=values: data is own, key=row["key"], value=value)
        raise LookupError(f"the page has no control {label!r}")

    def shows(self, words):
        return any(words in str(values.get("rows")) for values in self._models.values())

    def open_link(self, link):
        self.tell(lambda data: "layout" in data, address=link, serial=1)

    async def slide(self, label, value):
        """The seconds until the exact and the ray curves have both followed."""
        start = time.perf_counter()
        self.pick(label, value)
        await self.new_curves(self.curves)
        return time.perf_counter() - start

    async def new_curves(self, old):
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not self.curves or np.array_equal(
                self.curves["exact"], old.get("exact", ()), equal_nan=True
            ):
                self._news.clear()
                await self._news.wait()
                if self._listener.done():
                    self._listener.result()

    def _find(self, is_wanted):
        return next(key for key, values in self._models.items() if is_wanted(values))

    def _show(self, data):
        self._columns = data
        is_whole = {"exact", "utd"} <= set(data["key"]) and min(data["line_alpha"]) == 1
        self.curves = dict(zip(data["key"], data["y"], strict=True)) if is_whole else {}
        self._news.set()

    async def _listen(self):
        while True:
            for event in (await self._receive()).get("events", ()):
                if event.get("model", {}).get("id") == self._plot:
                    self._show(self._columns | self._decode(event.get("new") or event["data"]))
                elif event.get("attr") == "text":
                    self.was_told_of_a_crowd |= "server is busy" in event["new"]
                elif self.follows_forms and event["kind"] == "ModelChanged":
                    self._models.get(event["model"]["id"], {})[event["attr"]] = self._decode(
                        event["new"]
                    )

    async def _receive(self):
        header, _, content = [json.loads(await self._socket.read_message()) for _ in range(3)]
        self._buffers = {}
        for _ in range(header.get("num_buffers", 0)):
            key = json.loads(await self._socket.read_message())["id"]
            self._buffers[key] = await self._socket.read_message()
        return content

    def _decode(self, value):
        match value:
            case {"type": "ndarray", "array": {"data": {"id": key}}, "dtype": dtype}:
                return np.frombuffer(self._buffers[key], dtype)
            case {"type": "map"}:
                return {key: self._decode(each) for key, each in value.get("entries", ())}
            case {"type": "object", "id": key}:
                self._models[key] = self._decode(value.get("attributes", {}))
                return self._models[key]
            case dict():
                return {key: self._decode(each) for key, each in value.items()}
            case list():
                return [self._decode(each) for each in value]
        return value

    def _event(self, name, values):
        event = {"type": "event", "name": name, "values": _map(values)}
        sent = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        self._send("PATCH-DOC", {"events": [sent]})

    def _send(self, kind, content):
        for part in ({"msgid": str(next(self._serials)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))


def _controls(rows):
    for row in rows:
        yield from _controls(row["rows"]) if row["kind"] == "group" else [row] * ("key" in row)


def _map(values):
    return {"type": "map", "entries": list(values.items())}
