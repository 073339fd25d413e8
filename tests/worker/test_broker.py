import ssl

from fuzzytour.worker.broker import create_celery


def test_another_projects_celery_settings_do_not_replace_the_broker(monkeypatch):
    monkeypatch.setenv("CELERY_BROKER_URL", "redis://127.0.0.1:1/0")

    assert create_celery("redis://127.0.0.1:2/0").connection_for_write().port == 2


def test_certificate_of_a_tls_broker_is_checked():
    assert create_celery("rediss://127.0.0.1:2/0").connection_for_write().ssl["ssl_cert_reqs"] == ssl.CERT_REQUIRED
