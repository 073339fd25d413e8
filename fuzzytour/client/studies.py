"""Calls on studies, stored problems and schedules."""

from fuzzytour.client.transport import Transport


class StudyCalls(Transport):
    pass
