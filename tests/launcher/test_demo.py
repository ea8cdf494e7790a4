from acknowledgement_centre.simulator.live import broadcast_file
from tests.support import wait_for

MESSAGES = "SELECT count(*) FROM confirmations_message"
USERS = "SELECT username, role FROM accounts_user"


def test_the_demo_fills_by_sip_and_leaves_no_trace_in_real_data(start_centre):
    demo = start_centre(demo=True)
    roles = {"dispatcher", "analyst", "planner", "admin"}
    assert set(demo.logins) == roles
    assert set(demo.sql(USERS)) == {(role, role) for role in roles}
    wait_for(lambda: demo.sql("SELECT 1 FROM confirmations_message WHERE transport LIKE 'sip-%'"))
    wait_for(lambda: demo.sql("SELECT 1 FROM node_update WHERE state = 'confirmed'"))
    wait_for(lambda: demo.sql("SELECT 1 FROM node_fix WHERE method = 'track'"))
    wait_for(lambda: broadcast_file.read(demo.data_dir))
    demo.stop()

    real = start_centre(env=demo.env)
    assert real.sql(MESSAGES) == [(0,)]
    assert real.sql(USERS) == [("admin", "admin")]
    assert real.logins["admin"] != demo.logins["admin"]
    assert real.pid("simulator") is None
