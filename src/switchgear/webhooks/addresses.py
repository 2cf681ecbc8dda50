"""Where a webhook may post. A participant chooses the address, and the hub's own network is not theirs to reach."""

import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

import httpx

from switchgear.errors import BadInput

MAX_URL_CHARACTERS = 2000
Address = IPv4Address | IPv6Address
Network = IPv4Network | IPv6Network

_HOST = re.compile(rb"[a-zA-Z0-9_.:-]{1,253}")
_GLOBAL_UNICAST = IPv6Network("2000::/3")
_NAT64 = IPv6Network("64:ff9b::/96")
# Tunnels and protocol assignments, which not every release of Python counts as private.
_NOT_PUBLIC = (IPv4Network("192.0.0.0/24"), IPv6Network("2001::/23"), IPv6Network("2002::/16"))
_ASK = "Only the operator can allow it, with SWITCHGEAR_WEBHOOK_ALLOWED_NETWORKS."


def refusal(address: Address, scheme: str, allowed: Sequence[Network]) -> str | None:
    """Why no connection may be made to it, if none may."""
    if isinstance(address, IPv6Address) and (address.ipv4_mapped or address in _NAT64):
        address = IPv4Address(address.packed[-4:])
    if any(address in network for network in allowed):
        return None
    if not _is_public(address):
        return f"The address is loopback, private, link-local or reserved. {_ASK}"
    return None if scheme == "https" else "Customers' details go to a public address only over https."


def _is_public(address: Address) -> bool:
    routed = isinstance(address, IPv4Address) or address in _GLOBAL_UNICAST
    return (
        routed and address.is_global and not address.is_multicast and all(address not in each for each in _NOT_PUBLIC)
    )


def check_url(text: str, allowed: Sequence[Network]) -> httpx.URL:
    """Refuses early what it can. A name may point anywhere by the time of a delivery, so that checks again."""
    try:
        url = httpx.URL(text)
        has_host = url.host and _HOST.fullmatch(url.raw_host) and (url.port is None or 0 < url.port < 2**16)
        in_order = has_host and url.scheme in ("http", "https")
    except (httpx.InvalidURL, ValueError):
        in_order = False
    if not in_order or len(text) > MAX_URL_CHARACTERS or text.split() != [text]:
        message = (
            f"Give a whole address like https://crm.example.com/hook, of at most {MAX_URL_CHARACTERS:,} characters."
        )
        raise BadInput(message, field="url")
    if url.userinfo:
        raise BadInput("Leave the name and password out of the address. Check the signature instead.", field="url")
    address = _without_a_look_up(url.host)
    if address is None and url.scheme == "http" and not allowed:
        raise BadInput("Customers' details are sent only over https.", field="url")
    if address is not None and (why := refusal(address, url.scheme, allowed)):
        raise BadInput(why, field="url")
    return url


def _without_a_look_up(host: str) -> Address | None:
    if host.rstrip(".").rpartition(".")[2] == "localhost":
        return IPv4Address("127.0.0.1")
    with suppress(ValueError):
        return ip_address(host)
    # Such as 127.1 and 0x7f000001.
    with suppress(OSError, ValueError):
        return IPv4Address(socket.inet_aton(host))
    return None
