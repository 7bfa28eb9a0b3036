"""Messages that are left waiting for DNS while a test does something else."""

from lab.milter import MilterClient
from lab.product import Daemon


def submitted(daemon: Daemon, message: bytes) -> MilterClient:
    """Sends the whole message on a new connection, and leaves reading the result to the caller."""
    client = daemon.connect()
    client.begin()
    client.content(message)
    client.end()
    return client
