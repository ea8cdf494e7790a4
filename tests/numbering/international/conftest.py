import pytest

from numbering.models import Network
from tests.numbering import factories


@pytest.fixture
def three(db):
    """The Netherlands (AMNI 1) borders Germany (2) and Belgium (3). Each has one MSC."""
    Network.objects.all().delete()
    nl = factories.ours(amni=1)
    de = factories.network("Germany", amni=2, borders=[nl])
    be = factories.network("Belgium", amni=3, borders=[nl])
    for network in (nl, de, be):
        factories.msc(network)
    return nl, de, be
