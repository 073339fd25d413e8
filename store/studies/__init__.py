"""Studies, schedules and named problems in the database."""
