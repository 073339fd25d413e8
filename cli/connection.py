"""How commands reach a server."""

from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from fuzzytour.client import Client

PANEL = "Through a server"
Url = Annotated[
    str | None,
    typer.Option("--url", envvar="FUZZYTOUR_URL", metavar="URL", help="The server; http://127.0.0.1:8000 by default."),
]
Key = Annotated[str | None, typer.Option("--key", envvar="FUZZYTOUR_API_KEY", metavar="KEY", help="An API key.")]

# Long enough to ride out the restart of an API process, and short enough for someone who forgot to start one.
_RETRY_SECONDS = 8.0


def connect(url: str | None, key: str | None) -> "Client":
    from fuzzytour.client import Client

    return Client(url, key=key, retry_for=_RETRY_SECONDS)
