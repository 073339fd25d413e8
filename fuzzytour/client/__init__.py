"""The same calls as the library, through a server."""

from fuzzytour.client.jobs import JobCalls
from fuzzytour.client.studies import StudyCalls
from fuzzytour.client.transport import ServerError

__all__ = ["Client", "ServerError"]


class Client(JobCalls, StudyCalls):
    """`Client(url, key=…)`, which default to `FUZZYTOUR_URL` and `FUZZYTOUR_API_KEY`.

    A call that meets a server that is down or busy is tried again for up to `retry_for` seconds. That is safe for
    submissions too, since each carries an idempotency key.
    """
