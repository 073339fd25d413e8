import pytest

from tests.services import offline_app


@pytest.fixture
def settings():
    return {}


@pytest.fixture
def app(tmp_path, settings):
    with offline_app(tmp_path, **settings) as app:
        yield app


@pytest.fixture
def http(app):
    return app.test_client()


@pytest.fixture
def database(app):
    return app.extensions["fuzzytour"].database
