"""Makes every name look-up, and every connection beyond loopback, fail."""

import sys

from calls import HOST


def guard(event: str, args: tuple[object, ...]) -> None:
    if event in ("socket.connect", "socket.sendto"):
        host = args[1][0] if isinstance(args[1], tuple) else args[1]
    elif event in (
        "socket.getaddrinfo",
        "socket.gethostbyname",
        "socket.gethostbyaddr",
    ):
        host = args[0]
    else:
        return
    if host != HOST:
        raise PermissionError(f"{host!r} is not loopback")


def stay_on_loopback() -> None:
    sys.addaudithook(guard)
