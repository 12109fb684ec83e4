"""The server of the page. It listens on the loopback address, and answers only requests that are meant for it."""

import asyncio
import errno
import html
import socket
import threading
from concurrent.futures import Future
from typing import Any

from bokeh.application import Application
from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.resources import Resources
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import ErrorHandler

from halfspace.errors import InputError
from halfspace.explorer.page import Page
from halfspace.explorer.start import Start

LOOPBACK = "127.0.0.1"
_MOST_BYTES = 4 << 20  # of a message from the browser


class _Guarded(BokehTornado):
    """Another site can make a browser call this address, under its own name or from its own origin."""

    def __init__(self, application: Application, port: int) -> None:
        self._hosts = [f"{name}:{port}" for name in (LOOPBACK, "localhost")] + [LOOPBACK, "localhost"] * (port == 80)
        super().__init__(
            {"/": application}, extra_websocket_origins=self._hosts, websocket_max_message_size_bytes=_MOST_BYTES,
            use_index=False, ico_path="none", session_token_expiration=3600, include_headers=[], include_cookies=[],
        )  # fmt: skip

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> HTTPMessageDelegate:
        """That of an error, for a stranger. Bokeh's ways to embed the page in another site are closed too."""
        origin = request.headers.get("Origin")
        is_ours = request.host.lower() in self._hosts and origin in (None, *(f"http://{host}" for host in self._hosts))
        if not is_ours:
            return self.get_handler_delegate(request, ErrorHandler, {"status_code": 403})
        if request.path not in ("/", "/ws") and not request.path.startswith("/static/js/"):
            return self.get_handler_delegate(request, ErrorHandler, {"status_code": 404})
        return super().find_handler(request, **options)

    def resources(self, absolute_url: str | bool | None = None) -> Resources:
        """The scripts come from this server, whatever Bokeh's own settings say."""
        return Resources(mode="server", root_url="/", components=["bokeh", "bokeh-widgets"])


def _listening(port: int) -> list[socket.socket]:
    if isinstance(port, bool) or not isinstance(port, int) or not 0 <= port <= 65535:
        raise InputError(f"port must be a whole number from 1 to 65535, or 0 for any that is free, not {port!r}")
    try:
        return bind_sockets(port, LOOPBACK)
    except OSError as error:
        cause = "is taken" if error.errno == errno.EADDRINUSE else f"cannot be used ({error.strerror})"
        raise InputError(f"port {port} {cause}: choose another, or leave it out for any that is free") from error


class Explorer:
    """A running page. A notebook shows it, and any browser on this machine can open its ``url``."""

    def __init__(self, start: Start, port: int) -> None:
        sockets = _listening(port)
        self.url = f"http://{LOOPBACK}:{sockets[0].getsockname()[1]}/"
        self._start, self._pages = start, set[Page]()
        started: Future[tuple[asyncio.AbstractEventLoop, asyncio.Event]] = Future()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve(sockets, started)), daemon=True)
        self._thread.start()
        self._loop, self._closing = started.result()

    def _open_page(self, document: Document) -> None:
        self._pages.add(page := Page(document, self._start))

        def closed(context: object) -> None:
            page.close()
            self._pages.discard(page)

        document.on_session_destroyed(closed)

    async def _serve(
        self, sockets: list[socket.socket], started: "Future[tuple[asyncio.AbstractEventLoop, asyncio.Event]]"
    ) -> None:
        try:
            application = _Guarded(Application(FunctionHandler(self._open_page)), sockets[0].getsockname()[1])
            http = HTTPServer(application, max_body_size=_MOST_BYTES)
            http.add_sockets(sockets)
            server = BaseServer(IOLoop.current(), application, http)
            server.start()
        except Exception as error:
            return started.set_exception(error)
        started.set_result((asyncio.get_running_loop(), closing := asyncio.Event()))
        await closing.wait()
        http.stop()
        for page in self._pages:
            page.close()

    def wait(self) -> None:
        """Keep a script alive until Ctrl-C, or until another thread closes the page."""
        while self._thread.is_alive():
            self._thread.join(0.5)  # Windows would not deliver Ctrl-C during one long wait

    def close(self) -> None:
        """Stop serving, and free the port."""
        if self._thread.is_alive():
            self._loop.call_soon_threadsafe(self._closing.set)
            self._thread.join()

    def __repr__(self) -> str:
        return f"<halfspace explorer at {self.url}>"

    def _repr_html_(self) -> str:
        url = html.escape(self.url)
        frame = f'<iframe src="{url}" style="width:100%;height:900px;border:1px solid #ddd"></iframe>'
        return f'{frame}<br><a href="{url}" target="_blank">Open it in a window of its own</a>'
