"""Posts to one endpoint, signed by the Standard Webhooks scheme."""

import asyncio
import socket
import ssl
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache, partial
from ipaddress import ip_address
from typing import NamedTuple

import httpx
from standardwebhooks import Webhook

from switchgear.webhooks import addresses
from switchgear.webhooks.addresses import Network

_CONNECT_SECONDS = 4
_DRAIN_SECONDS = 0.2
_DRAIN_BYTES = 2**16


class Reply(NamedTuple):
    status_code: int | None = None
    error: str | None = None
    retry_after_seconds: int = 0


class _Refused(Exception):
    pass


@cache
def _trust() -> ssl.SSLContext:
    return httpx.create_ssl_context()


class Endpoint:
    """It looks the name up once, and connects only to the very addresses that it has checked.

    A bare transport follows no redirect, uses no proxy and keeps no cookie.
    """

    def __init__(self, url: str, secrets: Sequence[str], allowed: Sequence[Network], resolver: Executor) -> None:
        self._url, self._allowed, self._resolver = httpx.URL(url), allowed, resolver
        self._signers = [Webhook(secret) for secret in secrets]
        self._transport = httpx.AsyncHTTPTransport(verify=_trust())
        self._checked: list[str] = []

    async def close(self) -> None:
        await self._transport.aclose()

    async def post(self, id: str, body: bytes, *, within_seconds: float) -> Reply:
        """An error never quotes the other side, whose words are not the hub's to pass on."""
        try:
            async with asyncio.timeout(within_seconds):
                response = await self._send(self._headers(id, body), body)
        except _Refused as refused:
            return Reply(error=str(refused))
        except (TimeoutError, httpx.TimeoutException):
            return Reply(error="It did not answer in time.")
        except (socket.gaierror, UnicodeError):
            return Reply(error="Its name could not be looked up.")
        except httpx.ConnectError as error:
            untrusted = "CERTIFICATE_VERIFY_FAILED" in str(error)
            return Reply(error="Its certificate is not trusted." if untrusted else "No connection could be made.")
        except (httpx.TransportError, OSError):
            return Reply(error="The connection broke, or the answer was not HTTP.")
        await _drain(response)
        return _reply(response)

    def _headers(self, id: str, body: bytes) -> dict[str, str]:
        now = datetime.now(UTC)
        return {
            "host": self._url.netloc.decode(),
            "content-type": "application/json",
            "user-agent": "Switchgear",
            "webhook-id": id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": " ".join(signer.sign(id, now, body.decode()) for signer in self._signers),
        }

    async def _send(self, headers: dict[str, str], body: bytes) -> httpx.Response:
        name = self._url.raw_host.decode()
        self._checked = self._checked or await self._look_up(name)
        extensions = {"sni_hostname": name, "timeout": {"connect": _CONNECT_SECONDS}}
        while True:
            url = self._url.copy_with(host=self._checked[0])
            try:
                request = httpx.Request("POST", url, headers=headers, content=body, extensions=extensions)
                return await self._transport.handle_async_request(request)
            except (httpx.ConnectError, httpx.ConnectTimeout):
                del self._checked[0]
                if not self._checked:
                    raise

    async def _look_up(self, name: str) -> list[str]:
        look_up = partial(socket.getaddrinfo, name, None, type=socket.SOCK_STREAM)
        found = await asyncio.get_running_loop().run_in_executor(self._resolver, look_up)
        refusals = {
            str(address): addresses.refusal(address, self._url.scheme, self._allowed)
            for address in (ip_address(each[4][0]) for each in found)
        }
        if all(refusals.values()):
            raise _Refused(next(iter(refusals.values())))
        return [address for address, refusal in refusals.items() if refusal is None]


async def _drain(response: httpx.Response) -> None:
    """Only so that the connection can be used again. The status has said all."""
    with suppress(TimeoutError, httpx.TransportError, OSError):
        try:
            async with asyncio.timeout(_DRAIN_SECONDS):
                async for _ in response.aiter_raw():
                    if response.num_bytes_downloaded > _DRAIN_BYTES:
                        break
        finally:
            await response.aclose()


def _reply(response: httpx.Response) -> Reply:
    status, wait = response.status_code, response.headers.get("retry-after", "")
    if response.is_success:
        return Reply(status)
    advice = " Redirects are not followed: give the final address." if response.is_redirect else ""
    seconds = int(wait) if wait.isascii() and wait.isdigit() and len(wait) < 10 else 0
    return Reply(status, f"It answered {status}.{advice}", seconds)
