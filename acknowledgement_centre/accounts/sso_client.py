"""What the centre asks of an OpenID provider, and the checks on its answers.

Clauses are those of OpenID Connect Core 1.0, unless another standard is named.
"""

import asyncio
import base64
import json
import os
import ssl
from pathlib import Path
from typing import Any
from urllib.parse import quote_plus

import jwt

from acknowledgement_centre.accounts.sso_settings import Provider, is_private

_PATIENCE = 5.0  # seconds, for the whole of each exchange
_MOST_BYTES = 1 << 20
_CLOCK_SKEW = 60

Claims = dict[str, Any]


class ProviderFailed(Exception):
    """The provider gave no answer to judge. The message is for the log."""


class Client:
    """Serves one request. Discovery comes each time, so the centre starts without the provider."""

    def __init__(self, provider: Provider) -> None:
        self._provider = provider
        url = f"{provider.issuer.rstrip('/')}/.well-known/openid-configuration"
        self._found = json.loads(_ask(url))
        if (issuer := self._found["issuer"]) != provider.issuer:  # Discovery 1.0, 4.3
            raise ValueError(f"the provider calls itself {issuer!r}; see AC_OIDC_ISSUER")

    def endpoint(self, name: str) -> str:
        if not is_private(url := self._found[name]):
            raise ValueError(f"the provider's {name} has no TLS")
        return str(url)

    def redeem(self, code: str, verifier: str, redirect_uri: str) -> dict[str, str]:
        """The tokens that a code stands for (3.1.3.1)."""
        name, secret = self._provider.client_id, self._provider.client_secret
        form = {"grant_type": "authorization_code", "code": code, "client_id": name}
        form |= {"code_verifier": verifier, "redirect_uri": redirect_uri}
        url = self.endpoint("token_endpoint")
        if "client_secret_post" in self._found.get("token_endpoint_auth_methods_supported", []):
            return dict(json.loads(_ask(url, form=form | {"client_secret": secret})))
        pair = f"{quote_plus(name)}:{quote_plus(secret)}"  # RFC 6749, 2.3.1
        return dict(
            json.loads(_ask(url, f"Basic {base64.b64encode(pair.encode()).decode()}", form))
        )

    def identity(self, id_token: str, nonce: str) -> Claims:
        """The claims of an ID token that is meant for this login (3.1.3.7)."""
        claims = self._verified(id_token, required=["exp", "iat", "sub", "nonce"])
        if claims.get("azp", self._provider.client_id) != self._provider.client_id:
            raise ValueError("the ID token was issued to another client")
        if claims["nonce"] != nonce:
            raise ValueError("the ID token has the nonce of another login")
        return claims

    def user_info(self, access_token: str, subject: str) -> Claims:
        """What else the provider says of this person, if it has a UserInfo endpoint (5.3.2)."""
        if not self._found.get("userinfo_endpoint"):
            return {}
        text = _ask(self.endpoint("userinfo_endpoint"), f"Bearer {access_token}").strip()
        claims = json.loads(text) if text.startswith("{") else self._verified(text, required=[])
        if claims.get("sub") != subject:
            raise ValueError(f"UserInfo describes {claims.get('sub')!r}, and not {subject!r}")
        return dict(claims)

    def _verified(self, token: str, required: list[str]) -> Claims:
        algorithm, named = self._provider.algorithm, jwt.get_unverified_header(token).get("kid")
        for key in jwt.PyJWKSet.from_json(_ask(self.endpoint("jwks_uri"))).keys:
            # A provider with one key need not name it (10.1).
            if key.algorithm_name == algorithm and named in (None, key.key_id):
                return jwt.decode(
                    token,
                    key,
                    algorithms=[algorithm],
                    issuer=self._provider.issuer,
                    audience=self._provider.client_id,
                    leeway=_CLOCK_SKEW,
                    options={"require": required},
                )
        raise ValueError(f"the provider has no {algorithm} key {named!r}; see AC_OIDC_ALGORITHM")


def _ask(url: str, authorization: str = "", form: dict[str, str] | None = None) -> str:
    import aiohttp  # slow to load, and most processes never ask

    try:
        status, body = asyncio.run(_exchange(url, authorization, form))
    except TimeoutError:
        raise ProviderFailed(f"{url} did not answer within {_PATIENCE:g} s") from None
    except (aiohttp.ClientError, OSError) as error:
        raise ProviderFailed(f"{url} could not be reached: {error}") from None
    if status != 200:
        raise ProviderFailed(f"{url} answered with status {status}: {body[:200]}")
    return body


async def _exchange(url: str, authorization: str, form: dict[str, str] | None) -> tuple[int, str]:
    import aiohttp

    async with (
        asyncio.timeout(_PATIENCE),
        aiohttp.ClientSession(trust_env=True) as session,
        session.request(
            "POST" if form else "GET",
            url,
            data=form,
            headers={"Authorization": authorization} if authorization else {},
            allow_redirects=not (form or authorization),  # a secret goes only where it was sent
            ssl=_authorities(),
        ) as response,
    ):
        if not all(is_private(str(step.url)) for step in (*response.history, response)):
            raise ProviderFailed(f"{url} leads to an address without TLS")
        try:
            await response.content.readexactly(_MOST_BYTES + 1)
        except asyncio.IncompleteReadError as whole:
            return response.status, whole.partial.decode(errors="replace")
    raise ProviderFailed(f"{url} answered with over {_MOST_BYTES:,} bytes")


def _authorities() -> ssl.SSLContext | bool:
    """Those of every other connection, unless REQUESTS_CA_BUNDLE names some for the provider."""
    if not (named := os.environ.get("REQUESTS_CA_BUNDLE")):
        return True
    if Path(named).is_dir():
        return ssl.create_default_context(capath=named)
    return ssl.create_default_context(cafile=named)
