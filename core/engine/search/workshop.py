"""Everything that the search needs for one set of costs: their encoding, the candidates and the threads' tools."""

from dataclasses import dataclass

import numpy as np

from fuzzytour.core.crisp import TourCosts
from fuzzytour.core.engine.search.candidates import Candidates, Selector
from fuzzytour.core.engine.search.encoding import Encoding, encode
from fuzzytour.core.engine.search.hand import Hand
from fuzzytour.core.engine.search.kernels.legs import Nodes
from fuzzytour.core.engine.search.steps import Steps


@dataclass
class Workshop:
    encoding: Encoding
    selector: Selector
    candidates: Candidates
    hands: list[Hand]

    def refine(self, tour: Nodes) -> Steps[None]:
        """Replace the cheapest legs by better candidates, which take longer to find."""
        self.candidates = yield from self.selector.best(tour)


def open_workshop(costs: TourCosts, generator: np.random.Generator, hands: int, *, directed: bool) -> Steps[Workshop]:
    encoding = yield from encode(costs, int(directed))
    selector = Selector(encoding)
    candidates = yield from selector.cheapest()
    return Workshop(encoding, selector, candidates, [Hand(encoding, own) for own in generator.spawn(hands)])
