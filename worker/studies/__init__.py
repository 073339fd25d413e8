"""The background work of studies and schedules."""
