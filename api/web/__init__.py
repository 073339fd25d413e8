"""The web app."""

from flask import Flask


def register(app: Flask) -> None:
    """Add the blueprints of this package."""
