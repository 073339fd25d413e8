"""Celery workers: they run jobs, rescue them and fire schedules."""
