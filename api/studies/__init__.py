"""The routes of studies, schedules and named problems."""

from flask import Flask


def register(app: Flask) -> None:
    """Add the blueprints of this package."""
