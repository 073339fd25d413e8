"""The routes of studies, schedules and named problems."""

from flask import Flask

from fuzzytour.api.studies import problem_routes, schedule_routes, study_routes


def register(app: Flask) -> None:
    for routes in (study_routes, problem_routes, schedule_routes):
        app.register_blueprint(routes.blueprint)
