#!/usr/bin/env python3
"""The `ackcentre` command, for use in a checkout."""

from acknowledgement_centre.cli import main

if __name__ == "__main__":
    main()
