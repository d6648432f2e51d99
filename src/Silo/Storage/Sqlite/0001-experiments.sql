CREATE TABLE experiments (
    fingerprint TEXT NOT NULL PRIMARY KEY,
    description TEXT NOT NULL,
    created     TEXT NOT NULL
);

-- The merged tally of consecutive shards. An environment has one row from shard 0, and one for each shard that
-- finished ahead of its turn.
CREATE TABLE tallies (
    experiment  TEXT    NOT NULL REFERENCES experiments (fingerprint) ON DELETE CASCADE,
    environment INTEGER NOT NULL,
    first_shard INTEGER NOT NULL,
    shards      INTEGER NOT NULL,
    tally       TEXT    NOT NULL,
    PRIMARY KEY (experiment, environment, first_shard)
);
