"""`packing serve`."""

import threading
from importlib.util import find_spec
from typing import Annotated

import typer

from packing.cli.terminal.process import stop_on_signal
from packing.cli.terminal.streams import show
from packing.errors import InputError

# A browser keeps the typed list by address, so the port must be the same each time.
_PORT = 8765


def serve(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port on this machine; 0 for any free one.")
    ] = _PORT,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open a page in the browser, on which to type a cut list and see its layout.

    Only this machine can reach it. Ctrl-C ends it.
    """
    if not all(map(find_spec, ("fastapi", "uvicorn"))):
        raise InputError(
            "the page needs FastAPI and uvicorn, which are the extra 'web': "
            'in the clone, run pip install ".[web]", or make serve'
        )
    import webbrowser

    from packing.web import server

    def on_ready(address: str) -> None:
        show(f"The page is at {address}\nCtrl-C ends it.")
        if not no_browser:
            # A browser in the terminal would not return.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with stop_on_signal() as stop:
        server.serve(port, stop, on_ready)
