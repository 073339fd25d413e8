import pytest

from tests.services import Postgres, offline_app


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    is_sqlite = request.param == "sqlite"
    return f"sqlite:///{tmp_path}/store.db" if is_sqlite else request.getfixturevalue("postgres").new_database()


@pytest.fixture
def settings():
    return {}


@pytest.fixture
def app(tmp_path, database_url, settings):
    with offline_app(tmp_path, database_url=database_url, **settings) as app:
        yield app


@pytest.fixture
def http(app):
    return app.test_client()


@pytest.fixture
def database(app):
    return app.extensions["fuzzytour"].database
