"""Serving the dashboard to this computer alone."""

import errno
import logging
import os
import socket
import warnings
import webbrowser
from collections.abc import Awaitable, Callable
from importlib.util import find_spec
from typing import Any

from abm.errors import InputError, missing_extra
from abm.scenario.schema import Scenario
from abm.studies.progress import Progress

HOST, USUAL_PORT = "127.0.0.1", 8765
Application = Callable[[dict[str, Any], Any, Any], Awaitable[None]]

_SOLARA = {
    "SOLARA_APP": "abm.dashboard.page",
    "SOLARA_MODE": "production",
    "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "False",
    "SOLARA_THEME_SHOW_BANNER": "False",
    "SOLARA_THEME_LOADER": "plain",
    "SOLARA_THEME_TITLE": "mosquito-abm",
    "SOLARA_KERNEL_CULL_TIMEOUT": "10m",
}


def serve(
    scenario: Scenario, seed: int, port: int | None, open_browser: bool, progress: Progress
) -> None:
    """Until Ctrl-C. A scenario that cannot be run is refused before anything is served."""
    if not all(map(find_spec, ("solara", "solara_assets", "altair", "uvicorn"))):
        raise missing_extra("The dashboard", "app")
    listener = _listen(port)
    os.environ.update(_SOLARA)  # Solara reads them when it is imported
    warnings.filterwarnings("ignore", "Cookies with samesite")  # of no concern on loopback

    import uvicorn

    from abm.dashboard import session

    session.OPENING.append(session.make_plan(scenario, seed, progress))
    from solara.server.starlette import app

    port = listener.getsockname()[1]
    address = f"http://{HOST}:{port}"
    print(f"The dashboard is at {address}. Stop it with Ctrl-C.", flush=True)
    if open_browser:
        webbrowser.open(address)
    config = uvicorn.Config(
        only_for(port, app), log_level=logging.ERROR, timeout_graceful_shutdown=1
    )
    uvicorn.Server(config).run([listener])


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None and error.errno == errno.EADDRINUSE:
            return _listen(0)
        reason = os.strerror(error.errno or 0)
        raise InputError(f"Port {port} cannot be used: {reason}. Choose another --port.") from None


def only_for(port: int, application: Application) -> Application:
    """Refuse requests that a page from elsewhere makes through the user's browser."""
    hosts = {f"{name}:{port}".encode().removesuffix(b":80") for name in (HOST, "localhost")}
    origins = {None, *(b"http://" + host for host in hosts)}

    async def guarded(scope: dict[str, Any], receive: Any, send: Any) -> None:
        headers = dict(scope.get("headers", ()))
        ours = headers.get(b"host") in hosts and headers.get(b"origin") in origins
        if ours or scope["type"] == "lifespan":
            await application(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await send({"type": "http.response.start", "status": 403, "headers": []})
            await send({"type": "http.response.body", "body": f"Open {HOST}:{port}.".encode()})

    return guarded
