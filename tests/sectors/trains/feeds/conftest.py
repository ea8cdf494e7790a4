from tests.sectors.node.positions.conftest import put_in_force, radio

__all__ = ["put_in_force", "radio"]
