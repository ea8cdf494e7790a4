"""The timers of a CBSP link, in seconds."""

KEEP_ALIVE = 10  # between KEEP-ALIVE messages (3GPP TS 48.049, 7.7a)
KEEP_ALIVE_ANSWER = 10.0  # of silence after one, before the connection is given up
GREETING = 5.0  # for a new connection to open, and to say something in CBSP
ANSWER = 5.0  # without any answer, before the open requests count as lost
REDIAL = (0.0, 1.0, 2.0, 4.0)  # by the number of failures in a row
RENEW = 1.0  # between renewals of the links' status
COMPLAINT = 60.0  # between two log lines about refused callers
