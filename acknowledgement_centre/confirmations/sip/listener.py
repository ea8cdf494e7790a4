"""Runs the SIP listener until it is told to stop."""

import asyncio
import signal
import socket
from contextlib import suppress
from time import monotonic

import psycopg

from acknowledgement_centre.confirmations.sip.database import Database, first_line, impatient
from acknowledgement_centre.confirmations.sip.options import Options
from acknowledgement_centre.confirmations.sip.switchboard import Switchboard
from acknowledgement_centre.confirmations.sip.tcp import Stream, Streams
from acknowledgement_centre.confirmations.sip.throttled_log import complain
from acknowledgement_centre.confirmations.sip.udp import Datagrams
from acknowledgement_centre.confirmations.wire.sip.transactions import TICK
from acknowledgement_centre.health import heartbeat
from acknowledgement_centre.health.readings import switches
from acknowledgement_centre.health.readings.nodes import REFUSING

_FIRST_PROBE = 2.0  # seconds that the first messages may wait for it


async def serve(options: Options, udp: socket.socket, tcp: socket.socket) -> None:
    """After SIGTERM or SIGINT, answers every INVITE it has taken, and returns."""
    loop = asyncio.get_running_loop()
    switchboard, pulse = Switchboard(options), Database()
    datagrams, streams = Datagrams(udp, switchboard), Streams(switchboard)

    def stop() -> None:
        switchboard.stopping = True

    for number in (signal.SIGTERM, signal.SIGINT):
        loop.add_signal_handler(number, stop)

    async with asyncio.TaskGroup() as group:
        probed = asyncio.Event()
        tasks = [
            group.create_task(switchboard.commits.run()),
            group.create_task(_beat(pulse, switchboard, probed)),
        ]
        with suppress(TimeoutError):  # or the first OPTIONS would get 503 from a healthy node
            await asyncio.wait_for(probed.wait(), _FIRST_PROBE)
        datagrams.listen()
        server = await loop.create_server(lambda: Stream(streams), sock=tcp, backlog=1024)
        while not (switchboard.stopping and switchboard.commits.idle):
            await asyncio.sleep(TICK)
            switchboard.tick(monotonic())
            streams.tick(monotonic())
        datagrams.stop_listening()
        server.close()
        for stream in list(streams.open):
            stream.close()
        switchboard.commits.interrupt()
        pulse.interrupt()
        await asyncio.sleep(TICK)  # lets the last answers leave, and cut statements fail
        for task in tasks:
            task.cancel()


async def _beat(database: Database, switchboard: Switchboard, probed: asyncio.Event) -> None:
    """Has a connection of its own, so that no confirmation ever waits for a beat."""
    try:
        while True:
            hosts = list(switchboard.heard)
            switchboard.heard.clear()
            try:
                connection = await database.connect()
                with impatient(connection):
                    await connection.execute(heartbeat.REPORT_SQL, heartbeat.report("sip"))
                    if switchboard.readiness.refused:
                        await connection.execute(heartbeat.REPORT_SQL, heartbeat.report(REFUSING))
                        switchboard.readiness.refused = False
                    if hosts:
                        await connection.execute(switches.HEARD_SQL, [hosts])
                    await switchboard.readiness.probe(connection, monotonic())
            except (psycopg.Error, OSError) as error:
                switchboard.readiness.failed()
                if not switchboard.stopping:  # a stop cuts this connection itself
                    complain("The database is away: %s", first_line(error))
                await database.close()
            probed.set()
            await asyncio.sleep(heartbeat.INTERVAL)
    finally:
        await database.close()
