"""What the two Python SDKs of OSS share."""

import hashlib
from typing import NamedTuple

import requests

from calls import HOST, Call, large_body

BUCKET = "examplebucket"
REGION = "cn-hangzhou"
PART = 100 * 1024


class Route(NamedTuple):
    endpoint: str
    proxies: dict[str, str]


def route(call: Call, port: int) -> Route:
    """The server is the proxy, so that requests can name the vendor's endpoints."""
    server = f"http://{HOST}:{port}"
    vendors = [f"oss-{REGION}", f"oss-{REGION}-internal", f"{REGION}.oss"]
    endpoints = [f"http://{labels}.aliyuncs.com" for labels in vendors] + [server]
    turn = call["variant"] if call["is_flow"] else call["variant"] // 8
    return Route(endpoints[turn % 4], {"http": server})


def follow(method: str, url: str, via: Route, headers: dict[str, str]) -> str | None:
    """Uses a presigned URL, and returns the error code."""
    body = b"hello" if method == "PUT" else None
    reply = requests.request(
        method, url, data=body, headers=headers, proxies=via.proxies, timeout=30
    )
    return None if reply.ok else reply.text.split("<Code>")[1].split("<")[0]


def parted_body(call: Call) -> bytes:
    """Three whole parts and a shorter one."""
    return large_body(call)[: 3 * PART + 999]


def etag(body: bytes) -> str:
    return hashlib.md5(body).hexdigest().upper()
