"""How a planned cell, which has no LAC or CI yet, is told from a real one. No Django."""

# No network may use this LAC (3GPP TS 23.003, 4.1). With it and a running number for a CI, a
# planned cell has a label by which sectors and areas can name it.
PROVISIONAL_LAC = 0xFFFE
