-- An experiment with no state was never started. States: 0 running, 1 finished, 2 cancelled, 3 failed. `attempt` fences stale
-- coordinators. `created` is in Unix milliseconds, and `status` and `regret` are JSON.
CREATE TABLE experiments (
    id          TEXT NOT NULL PRIMARY KEY,
    name        TEXT NOT NULL,
    created     INTEGER NOT NULL,
    state       INTEGER,
    attempt     INTEGER NOT NULL DEFAULT 0,
    trace       TEXT,
    status      TEXT,
    regret      TEXT
);
CREATE INDEX experiments_running ON experiments (id) WHERE state = 0;

CREATE TABLE descriptions (
    experiment  TEXT NOT NULL PRIMARY KEY REFERENCES experiments (id) ON DELETE CASCADE,
    description TEXT NOT NULL
);

-- The merged tally of consecutive shards. An environment has one row from shard 0, and one for each shard that finished ahead
-- of its turn.
CREATE TABLE tallies (
    experiment  TEXT NOT NULL REFERENCES experiments (id) ON DELETE CASCADE,
    environment INTEGER NOT NULL,
    first_shard INTEGER NOT NULL,
    shards      INTEGER NOT NULL,
    tally       TEXT NOT NULL,
    PRIMARY KEY (experiment, environment, first_shard)
);

-- A table of rewards, row by row, as little-endian doubles. Its last part has the arms' names as JSON, and is written last.
CREATE TABLE table_parts (
    hash    TEXT NOT NULL,
    part    INTEGER NOT NULL,
    arms    TEXT,
    rewards BLOB NOT NULL,
    PRIMARY KEY (hash, part)
);
