"""A webhook's endpoint, on loopback."""

import asyncio
import json
import re
from contextlib import suppress

LOOPBACK = "127.0.0.1/32"


class Receiver:
    """Answers with each of `answers` in turn, and then 200. It answers only while `ready` is set."""

    def __init__(self, *answers, tls=None, seconds=0.005):
        self._tls, self._seconds = tls, seconds
        self.answers, self.posts, self.ready = list(answers), asyncio.Queue(), asyncio.Event()
        self.ready.set()
        self.connections = self.at_once = self.most_at_once = 0

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0, ssl=self._tls)
        self.port = self._server.sockets[0].getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}/hook"
        return self

    async def __aexit__(self, *_):
        self.ready.set()
        self._server.close()

    async def _serve(self, reader, writer):
        self.connections += 1
        with suppress(asyncio.IncompleteReadError, ConnectionError):
            while head := (await reader.readuntil(b"\r\n\r\n")).decode():
                headers = {name.lower(): value for name, value in re.findall(r"\n(.+?): (.*)\r", head)}
                self.posts.put_nowait((headers, await reader.readexactly(int(headers["content-length"]))))
                self.at_once += 1
                self.most_at_once = max(self.most_at_once, self.at_once)
                await asyncio.sleep(self._seconds)
                await self.ready.wait()
                self.at_once -= 1
                answer = self.answers.pop(0) if self.answers else "200 OK"
                writer.write(f"HTTP/1.1 {answer}\r\nContent-Length: 0\r\n\r\n".encode())
        writer.close()

    async def next(self):
        return await asyncio.wait_for(self.posts.get(), 30)

    async def sequences(self, count):
        return [json.loads((await self.next())[1])["sequence"] for _ in range(count)]
