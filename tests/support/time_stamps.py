"""An RFC 3161 authority: `openssl ts` behind a local web server."""

import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support import need

CONFIGURATION = """
[req]
distinguished_name = name
[name]
[root]
basicConstraints = critical, CA:true
keyUsage = critical, keyCertSign
[signer]
keyUsage = critical, digitalSignature
extendedKeyUsage = critical, timeStamping
[tsa]
default_tsa = authority
[authority]
serial = serial
signer_cert = signer.pem
signer_key = signer.key
signer_digest = sha256
default_policy = 1.2.3.4
digests = sha256
ess_cert_id_alg = sha256
"""


class Authority(ThreadingHTTPServer):
    """`answer` turns a query into the body of the response. A test may replace it."""

    def __init__(self, folder):
        self.folder, self.openssl, self.answer = folder, need("openssl"), self.reply
        (folder / "ts.cnf").write_text(CONFIGURATION)
        self.root = self._certify("root", "root")
        self.other_root = self._certify("other", "root")
        self._certify("signer", "signer", "-CA", "root.pem", "-CAkey", "root.key")
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def run(self, *arguments, given=None):
        command = [self.openssl, *map(str, arguments)]
        options = {"cwd": self.folder, "capture_output": True, "check": True, "timeout": 60}
        return subprocess.run(command, input=given, **options).stdout

    def reply(self, query):
        (self.folder / "query").write_bytes(query)
        return self.run("ts", "-reply", "-config", "ts.cnf", "-queryfile", "query")

    def _certify(self, name, extensions, *issuer):
        self.run(
            *("req", "-x509", "-config", "ts.cnf", "-extensions", extensions, *issuer),
            *("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"),
            *("-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.pem"),
        )
        return self.folder / f"{name}.pem"


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        assert self.headers["Content-Type"] == "application/timestamp-query"
        body = self.server.answer(self.rfile.read(int(self.headers["Content-Length"])))
        if body is not None:
            self.send_response(200)
            self.send_header("Content-Type", "application/timestamp-reply")
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *args):
        pass
