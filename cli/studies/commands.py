"""Registers the commands."""

import typer

from fuzzytour.cli.connection import PANEL
from fuzzytour.cli.studies.problems import problem_app
from fuzzytour.cli.studies.schedules import schedule_app
from fuzzytour.cli.studies.studies import study_app


def register(app: typer.Typer) -> None:
    for name, group in (("study", study_app), ("schedule", schedule_app), ("problem", problem_app)):
        app.add_typer(group, name=name, rich_help_panel=PANEL)
