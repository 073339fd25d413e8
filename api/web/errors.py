"""Errors as pages."""

from http import HTTPStatus

from flask import Response, make_response, render_template, request

from fuzzytour.api.errors import error_response, explain
from fuzzytour.api.web.security import protect


def error_page(error: Exception) -> Response:
    status, detail = explain(error)
    page = render_template("web/error.html", status=status, title=HTTPStatus(status).phrase, detail=detail)
    return make_response(page, status)


def not_found(error: Exception) -> Response:
    """An address that matches no route belongs to no blueprint: a browser gets a page, and a program JSON."""
    wanted = request.accept_mimetypes.best_match(["application/json", "text/html"])
    is_browser = wanted == "text/html" and not request.path.startswith("/v1/")
    return protect(error_page(error)) if is_browser else error_response(error)
