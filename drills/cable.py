"""A path to PostgreSQL's socket that can be cut for one node, while the others keep theirs."""

import select
import socket
import threading
from contextlib import closing, suppress
from pathlib import Path
from typing import Literal

_SOCKET = ".s.PGSQL.5432"

State = Literal["whole", "refusing", "silent"]


class Cable:
    """Its `folder` takes the place of the server's. What a silent cable swallows is lost."""

    def __init__(self, folder: Path, server: Path) -> None:
        folder.mkdir()
        self.folder, self._server = folder, server / _SOCKET
        self.state: State = "whole"
        self._listener = socket.socket(socket.AF_UNIX)
        self._listener.bind(str(folder / _SOCKET))
        self._listener.listen(128)
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self) -> None:
        self.state = "refusing"
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                threading.Thread(target=self._carry, args=[client], daemon=True).start()

    def _carry(self, client: socket.socket) -> None:
        with suppress(OSError), closing(client), socket.socket(socket.AF_UNIX) as server:
            server.connect(str(self._server))
            other, damaged = {client: server, server: client}, False
            while self.state == "silent" or (self.state == "whole" and not damaged):
                for end in select.select(list(other), [], [], 0.1)[0]:
                    if not (data := end.recv(2**16)):
                        return
                    if not (damaged := damaged or self.state != "whole"):
                        other[end].sendall(data)
