from collections import defaultdict

from numbering.models import Reservation

Reserved = dict[int, dict[str, Reservation]]


def reserved_numbers() -> Reserved:
    """Returns the reservations by network, and then by number."""
    found: Reserved = defaultdict(dict)
    for row in Reservation.objects.all():
        numbers = map(str, range(int(row.first), int(row.last) + 1))
        found[row.network_id].update(dict.fromkeys(numbers, row))
    return found
