#!/bin/sh
# Makes .venv with pip in it, also on a Debian without python3-venv, and without root.
set -eu
python=$1

fail() {
    echo "$1" >&2
    exit 1
}

.venv/bin/python -m pip --version >/dev/null 2>&1 && exit 0

"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
    fail "Python 3.11 or newer is needed. Install it, or name it: make PYTHON=python3.12"

if "$python" -c 'import ensurepip' 2>/dev/null; then
    exec "$python" -m venv .venv
fi

# Debian packs pip apart from Python. Anyone may download that package, and apt checks its signature.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

download_pip() (
    cd "$work"
    apt-get download python3-pip-whl && exit 0
    mkdir -p lists/partial cache
    set -- -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache"
    apt-get "$@" update && apt-get "$@" download python3-pip-whl
)

install_pip() {
    "$python" -m venv --without-pip .venv && download_pip &&
        dpkg-deb --extract "$work"/*.deb "$work" &&
        wheel=$(echo "$work"/usr/share/python-wheels/pip-*.whl) &&
        .venv/bin/python "$wheel/pip" install --no-index "$wheel"
}

{ test -e /etc/ssl/certs/ca-certificates.crt && install_pip; } >/dev/null 2>&1 ||
    fail "Python has no pip here. As root, run: apt-get install python3-venv"
