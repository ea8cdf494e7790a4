"""An OpenID provider on loopback that gives whatever answer a test asks for, however wrong."""

import base64
import hashlib
import json
import secrets
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT_ID, CLIENT_SECRET = "centre", secrets.token_urlsafe(32)


def new_key():
    return rsa.generate_private_key(65537, 2048)


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.key = new_key()
        self.grants = {}
        self.user_info = None  # None stands for a provider without that endpoint
        self.dripping = None  # the path whose answer never ends

    def authorise(self, url, claims, key=None, algorithm="RS256"):
        """A person logs in at `url`. Returns where they are sent. A claim of None is left out."""
        assert url.startswith(f"{self.issuer}/authorise?")
        asked = dict(parse_qsl(urlsplit(url).query))
        assert asked["code_challenge_method"] == "S256"
        now = int(time.time())
        usual = {"iss": self.issuer, "aud": asked["client_id"], "nonce": asked["nonce"]}
        claims = {**usual, "iat": now, "exp": now + 600, **claims}
        claims = {name: value for name, value in claims.items() if value is not None}
        key = None if algorithm == "none" else key or self.key
        code = secrets.token_urlsafe()
        self.grants[code] = asked, jwt.encode(claims, key, algorithm, headers={"kid": "1"})
        return f"{asked['redirect_uri']}?code={code}&state={asked['state']}"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        issuer = self.server.issuer
        key = jwt.algorithms.RSAAlgorithm.to_jwk(self.server.key.public_key(), as_dict=True)
        documents = {
            "/keys": {"keys": [{**key, "kid": "1"}]},
            "/.well-known/openid-configuration": {
                "issuer": issuer,
                "authorization_endpoint": f"{issuer}/authorise",
                "token_endpoint": f"{issuer}/token",
                "jwks_uri": f"{issuer}/keys",
            },
        }
        if self.server.user_info is not None:
            documents["/.well-known/openid-configuration"]["userinfo_endpoint"] = f"{issuer}/me"
            documents["/me"] = self.server.user_info
        self._answer(200 if self.path in documents else 503, documents.get(self.path))

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        asked, token = self.server.grants.pop(form["code"])
        digest = hashlib.sha256(form["code_verifier"].encode()).digest()  # RFC 7636, 4.6
        basic = base64.b64encode(f"{CLIENT_ID}:{CLIENT_SECRET}".encode()).decode()
        if (
            base64.urlsafe_b64encode(digest).decode().rstrip("=") == asked["code_challenge"]
            and self.headers["Authorization"] == f"Basic {basic}"
            and form["redirect_uri"] == asked["redirect_uri"]
        ):
            self._answer(200, {"id_token": token, "access_token": "a", "token_type": "Bearer"})
        else:
            self._answer(400, {"error": "invalid_grant"})

    def _answer(self, status, document):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        if self.path == self.server.dripping:
            with suppress(OSError):
                while True:
                    self.wfile.write(b" ")
                    time.sleep(0.05)
            return
        self.wfile.write(json.dumps(document).encode())

    def log_message(self, *_):
        pass


@contextmanager
def running():
    with Provider() as provider:
        threading.Thread(target=provider.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield provider
        finally:
            provider.shutdown()
