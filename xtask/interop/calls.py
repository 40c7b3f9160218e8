"""What a driver is asked to do."""

from typing import TypedDict

HOST = "127.0.0.1"


class Call(TypedDict):
    sdk: str
    scheme: str
    variant: int
    is_flow: bool
    key_id: str
    secret: str
    token: str | None
    path: str
    object_key: str
    params: dict[str, str]
    form: dict[str, str]
    meta: dict[str, str]


def metadata(call: Call, prefix: str) -> dict[str, str]:
    return {prefix + name: value for name, value in call["meta"].items()}


def expect(what: str, actual: object, expected: object) -> None:
    if actual != expected:
        raise AssertionError(f"{what} is {actual!r}, not {expected!r}")


def large_body(call: Call) -> bytes:
    """Three parts of 1 MiB, all different, and a shorter one."""
    return b"".join(f"{call['key_id']} {n:09}\n".encode() for n in range(170_000))
