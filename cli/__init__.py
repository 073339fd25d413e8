"""The commands, and the supervisor behind `fuzzytour serve`."""
