"""`serve_sip` with all the time in the world, so that a busy machine never earns a NACK-1."""

import os

import django

from acknowledgement_centre.cli import main

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "acknowledgement_centre.settings")
    django.setup()
    from acknowledgement_centre.confirmations.sip import database, group_commit

    database.PATIENCE *= 100
    group_commit.MAX_WAIT *= 100
    main()
