"""The tables of studies and schedules, declared on the metadata of `fuzzytour.store.tables`."""
