import pytest

from sectors.plan.models import Bsc, Cell
from tests.sectors.plan import drafts


@pytest.fixture
def cells(db):
    """Ids by label. The plan gives 1-1 identity 1, 1-2 both 1 and 2, and 1-3 identity 2."""
    drafts.two_sectors()
    Cell.objects.filter(ci=3).update(controller=Bsc.objects.create(name="East"))
    drafts.publish(1, reason="A trial.")
    return {str(cell): cell.pk for cell in Cell.objects.all()}
