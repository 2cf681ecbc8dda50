"""What common clients put on the wire, sent here without them."""

import asyncio
import json
import re

import httpx
import pytest
from websockets.asyncio.client import connect

from tests.support.client import refusal

ME = {"query": "{ me { role } }"}
FOLLOW = {"query": "subscription { transactions(after: 0) { sequence } }"}
H2C = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAEAAEAAAAIAAAAB"}


def call(party, method, body, **headers):
    """The arguments for the same call by POST or by GET."""
    sent = {"json": body} if method == "POST" else {"params": body}
    return {"method": method, "url": f"{party.url}/graphql", "headers": party.headers | headers} | sent


@pytest.mark.parametrize("piece", [7, 100_000])
@pytest.mark.parametrize("is_chunked", [False, True])
async def test_an_offer_of_http2_is_declined_and_the_body_is_read(anyone, piece, is_chunked):
    body = json.dumps(ME)
    framing = {"Transfer-Encoding": "chunked"} if is_chunked else {"Content-Length": len(body)}
    framed = f"{len(body):x}\r\n{body}\r\n0\r\n\r\n" if is_chunked else body

    def request(headers):
        usual = anyone.headers | framing | {"Host": "hub", "Content-Type": "application/json"}
        head = "".join(f"{name}: {value}\r\n" for name, value in (usual | headers).items())
        return f"POST /graphql HTTP/1.1\r\n{head}\r\n{framed}".encode()

    sent = request({}) + request(H2C) + request(H2C) + request(H2C | {"Connection": "Upgrade, close"})
    reader, writer = await asyncio.open_connection("127.0.0.1", httpx.URL(anyone.url).port)
    for start in range(0, len(sent), piece):
        writer.write(sent[start : start + piece])
        await asyncio.sleep(0.001)
    replies = await asyncio.wait_for(reader.read(), 30)
    writer.close()
    assert re.findall(rb'"role":"(\w+)"', replies) == [b"OPERATOR"] * 4


async def test_an_offer_of_http2_loses_no_upload(m):
    async def send(headers):
        return await m.dc.http.post(f"{m.dc.url}/edi", content=b"Not X12", headers=m.dc.headers | headers)

    nothing = await m.dc.http.post(f"{m.dc.url}/edi", headers=m.dc.headers)
    assert (await send(H2C)).text == (await send({})).text != nothing.text


@pytest.mark.parametrize("method", ["POST", "GET"])
@pytest.mark.parametrize("accept", ["*/*", "application/json, text/event-stream;q=0", "multipart/mixed"])
async def test_a_subscription_with_no_stream_names_the_two_transports(anyone, method, accept):
    (error,) = (await anyone.http.request(**call(anyone, method, FOLLOW, Accept=accept))).json()["errors"]
    assert error["extensions"]["code"] == "BAD_INPUT"
    assert re.search("graphql-transport-ws.*text/event-stream", error["message"])


@pytest.mark.parametrize("method", ["POST", "GET"])
@pytest.mark.parametrize(
    ("body", "accept", "expected"),
    [
        (ME, "application/json, text/event-stream;q=0.1", "application/json"),
        (ME, "application/json, text/event-stream", "application/json"),
        (ME, "text/event-stream, */*", "text/event-stream"),
        (ME, "text/event-stream; Q=0.5, */*", "application/json"),
        (ME, "application/json;q=0.5, text/event-stream", "text/event-stream"),
        (ME, "application/json, application/graphql-response+json;q=0.9", "application/json"),
        (ME, "application/graphql-response+json, application/json;q=0.9", "application/graphql-response+json"),
        (FOLLOW, "application/json, text/event-stream;q=0.1", "text/event-stream"),
    ],
)
async def test_the_weights_in_accept_choose_the_reply(anyone, method, body, accept, expected):
    async with anyone.http.stream(**call(anyone, method, body, Accept=accept)) as reply:
        assert (reply.status_code, reply.headers["content-type"].partition(";")[0]) == (200, expected)


@pytest.mark.parametrize("method", ["POST", "GET"])
async def test_a_persisted_querys_hash_is_declined_and_the_query_beside_it_is_run(anyone, method):
    extensions = {"persistedQuery": {"version": 1, "sha256Hash": "0" * 64}}
    hashed = {"extensions": extensions if method == "POST" else json.dumps(extensions)}
    (error,) = (await anyone.http.request(**call(anyone, method, hashed))).json()["errors"]
    assert error["message"] == "PersistedQueryNotSupported"
    assert (await anyone.http.request(**call(anyone, method, hashed | ME))).json()["data"]["me"]


@pytest.mark.parametrize("place", ["header", "payload", "payload.headers"])
async def test_a_socket_takes_its_key_from_wherever_clients_put_it(anyone, place):
    payload = {"header": None, "payload": anyone.headers, "payload.headers": {"headers": anyone.headers}}[place]
    url, headers = f"{anyone.url.replace('http', 'ws', 1)}/graphql", None if payload else anyone.headers
    async with connect(url, subprotocols=["graphql-transport-ws"], additional_headers=headers, proxy=None) as socket:
        await socket.send(json.dumps({"type": "connection_init", "payload": payload}))
        assert json.loads(await socket.recv())["type"] == "connection_ack"


async def test_a_preflight_allows_a_clients_own_headers(anyone):
    asked = "apollographql-client-name,traceparent"
    reply = await anyone.http.options(f"{anyone.url}/graphql", headers={"Access-Control-Request-Headers": asked})
    assert asked in reply.headers["access-control-allow-headers"]


async def test_a_position_past_the_head_says_to_reconcile(m):
    await m.b.switch("2027-03-10")
    assert (await m.dc.ask("{ feed(after: 1) { head } }"))["feed"]["head"] == 1
    refused = await refusal(m.dc.ask("{ feed(after: 2) { head } }"))
    assert (refused.code, refused.field, "reconcile" in refused.message) == ("BAD_INPUT", "after", True)
    ahead = {"query": "subscription { transactions(after: 2) { sequence } }"}
    assert refused.message in (await m.dc.http.request(**call(m.dc, "POST", ahead, Accept="text/event-stream"))).text


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ({"query": FOLLOW["query"] + " " * 20_000}, "UNAUTHENTICATED"),
        ({"query": FOLLOW["query"][:-1]}, "BAD_INPUT"),
        (FOLLOW | {"operationName": "Other"}, "BAD_INPUT"),
        ({"query": ""}, "BAD_INPUT"),
    ],
)
async def test_an_event_stream_says_why_its_query_cannot_run(stack, http, body, code):
    reply = await http.post(f"{stack.url}/graphql", json=body, headers={"Accept": "text/event-stream"})
    assert re.findall(r'"code":"(\w+)"', reply.text) == [code]


async def test_a_redirect_keeps_the_scheme_that_a_proxy_reports(stack, http):
    reply = await http.get(f"{stack.url}/graphql/", headers={"X-Forwarded-Proto": "https"})
    assert reply.headers["location"] == f"{stack.url}/graphql".replace("http:", "https:")
