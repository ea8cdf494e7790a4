import psycopg


def test_external_servers_are_used_and_never_mix_demo_and_real_data(
    start_centre, postgres_server, redis_server
):
    with psycopg.connect(postgres_server.url, autocommit=True) as server:
        server.execute("CREATE DATABASE external")
    url = postgres_server.url.replace("/ackcentre?", "/external?")
    env = {"DATABASE_URL": url, "REDIS_URL": f"{redis_server.url}?db=3"}

    real = start_centre(env=env)
    assert (real.pid("postgres"), real.pid("redis")) == (None, None)
    real.token("gateway")  # the command is told only AC_DATA_DIR
    real.stop()

    with psycopg.connect(url, autocommit=True) as database:
        assert database.execute("SELECT name FROM accounts_token").fetchall() == [("gateway",)]
        for demo, held in [(True, "holds real data"), (False, "holds simulated data")]:
            refused = start_centre(demo=demo, env=env, wait=False)
            assert refused.process.wait(120) == 1
            (line,) = refused.output.splitlines()
            assert held in line
            database.execute("UPDATE launcher_purpose SET demo = true")
