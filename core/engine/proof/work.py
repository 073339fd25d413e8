"""Resumable steps. Each is a generator that yields the work done since its last yield, in units of about 1 ms."""

from collections.abc import Generator
from typing import TypeVar

Outcome = TypeVar("Outcome")
Steps = Generator[float, None, Outcome]
