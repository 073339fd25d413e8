"""Fuzzy numbers, rankings, problems and solvers. Nothing here knows of Flask, Celery or SQL."""
