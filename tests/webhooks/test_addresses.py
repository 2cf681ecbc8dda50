"""The check alone: nothing here connects to anything, or looks a name up."""

from ipaddress import ip_address, ip_network

import pytest

from switchgear.errors import BadInput
from switchgear.webhooks.addresses import check_url, refusal
from switchgear.webhooks.courier import wait_after


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.0.1", "169.254.0.1", "100.64.0.1", "192.0.0.9"),
        *("224.0.0.1", "255.255.255.255", "::1", "::", "fe80::1", "fc00::1", "fec0::1", "ff0e::1", "::127.0.0.1"),
        *("::ffff:127.0.0.1", "64:ff9b::10.1.2.3", "2002:7f00:1::", "2001::1"),
    ],
)
def test_what_is_not_public_is_refused(address):
    assert "loopback, private" in refusal(ip_address(address), "https", ())


@pytest.mark.parametrize("address", ["11.1.2.3", "2600::1", "::ffff:11.1.2.3"])
def test_a_public_address_needs_https(address):
    assert refusal(ip_address(address), "https", ()) is None
    assert "https" in refusal(ip_address(address), "http", ())


def test_the_operator_allows_one_network_and_no_other():
    allowed = [ip_network("10.1.0.0/16")]
    assert refusal(ip_address("10.1.2.3"), "http", allowed) is None
    assert refusal(ip_address("10.2.2.3"), "https", allowed)


@pytest.mark.parametrize(
    "url",
    [
        *("https://localhost/", "https://a.LOCALHOST./", "https://127.1/", "https://2130706433/", "https://[::1]/"),
        *("https://0x7f000001/", "http://crm.example/", "ftp://crm.example/", "https://me:word@crm.example/", ""),
        *("https://", "crm.example", "https://crm.example:0/", "https://crm.example:99999/", "https://[/"),
        *("https://crm.example/a\r\nb", "https://crm example/", "https://xn--/", f"https://crm.example/{'a' * 2000}"),
    ],
    ids=lambda url: ascii(url[:30]),
)
def test_a_bad_url_is_refused_when_it_is_given(url):
    with pytest.raises(BadInput):
        check_url(url, ())


def test_the_wait_doubles_up_to_an_hour():
    for failures, longest in ((1, 1), (2, 2), (5, 16), (13, 3600), (10**6, 3600)):
        assert longest * 0.79 < wait_after(failures).total_seconds() <= longest
    assert [wait_after(1, asked).total_seconds() for asked in (120, 10**8)] == [120, 3600]
