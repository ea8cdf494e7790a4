"""Addresses of listeners."""


def written(address: tuple[str, int]) -> str:
    host, port = address
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def reachable(address: tuple[str, int]) -> tuple[str, int]:
    """Where this machine reaches a listener, which may be on every interface."""
    host, port = address
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port
