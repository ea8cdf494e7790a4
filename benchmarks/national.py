"""A plan of national size, and the code for `shell -c` that installs it."""

CELLS, SECTORS = 4_000, 3_000
INSTALL = (
    "from acknowledgement_centre.simulator import railway;"
    f"railway.install(railway.national({CELLS}, {SECTORS}))"
)
