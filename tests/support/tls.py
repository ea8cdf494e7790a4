"""A private certificate authority, and TLS with its certificate in front of plain servers."""

import asyncio
import ssl
import subprocess
import threading
from contextlib import contextmanager, suppress

from tests.support import need


def certify(folder):
    """Returns the authority's certificate, and a file with 127.0.0.1's key and certificate."""

    def make(name, *options):
        command = [need("openssl"), "req", "-x509", "-nodes", "-subj", f"/CN={name}", *options]
        command += ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
        command += ["-keyout", f"{name}.key", "-out", f"{name}.pem"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=60)
        return folder / f"{name}.pem"

    authority = make("authority", "-addext", "keyUsage=critical,keyCertSign")
    server = make(
        *("server", "-CA", "authority.pem", "-CAkey", "authority.key"),
        *("-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:false"),
    )
    server.write_text(server.read_text() + server.with_suffix(".key").read_text())
    return authority, server


@contextmanager
def fronts(certificate):
    """Yields `front(backend)`, which returns a port. A backend is a port, or a socket's path.

    `prelude` is what is said in plain text before TLS begins.
    """
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate)
    loop, servers = asyncio.new_event_loop(), []
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()

    def front(backend, prelude=None):
        async def serve(reader, writer):
            with suppress(OSError, asyncio.IncompleteReadError, asyncio.CancelledError):
                if prelude:
                    await prelude(reader, writer)
                    await writer.start_tls(context)
                if isinstance(backend, int):
                    answers, requests = await asyncio.open_connection("127.0.0.1", backend)
                else:
                    answers, requests = await asyncio.open_unix_connection(backend)
                await asyncio.gather(_copy(reader, requests), _copy(answers, writer))
            writer.close()

        starting = asyncio.start_server(serve, "127.0.0.1", 0, ssl=None if prelude else context)
        servers.append(asyncio.run_coroutine_threadsafe(starting, loop).result())
        return servers[-1].sockets[0].getsockname()[1]

    async def close():
        for server in servers:
            server.close()
        for task in (others := asyncio.all_tasks() - {asyncio.current_task()}):
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)

    try:
        yield front
    finally:
        asyncio.run_coroutine_threadsafe(close(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


async def _copy(reader, writer):
    try:
        while data := await reader.read(65536):
            writer.write(data)
    finally:
        writer.close()
