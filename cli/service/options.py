"""Options that several of the operator's commands take."""

from pathlib import Path
from typing import Annotated

import typer

PANEL = "Running the service"

Host = Annotated[str, typer.Option(help="The address to listen on. Any but loopback needs API keys.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on; 0 takes a free one.")]
Workers = Annotated[
    int | None,
    typer.Option(min=1, envvar="FUZZYTOUR_WORKERS", help="Jobs to run at a time.", show_default="one for each core"),
]
DataDir = Annotated[
    Path | None,
    typer.Option(
        envvar="FUZZYTOUR_DATA_DIR",
        help="The folder of the embedded database, used unless FUZZYTOUR_DATABASE_URL is set.",
        show_default="the user's data folder",
    ),
]
