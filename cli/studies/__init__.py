"""The commands for studies, stored problems and schedules."""
