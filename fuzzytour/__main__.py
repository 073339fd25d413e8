"""Where the `fuzzytour` command starts."""

import gc

# Importing NumPy, SciPy and Numba makes millions of objects and no garbage, so frequent collections only cost time.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def main() -> None:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    from fuzzytour.cli.main import run

    try:
        run()
    finally:
        # Spares the last collection, which would walk every module just before the process ends.
        gc.freeze()


if __name__ == "__main__":
    main()
