-- A deleted tenant keeps only its number. Tenant 0 holds the agents of live trials.
CREATE TABLE tenants (
    number          INTEGER PRIMARY KEY AUTOINCREMENT,
    name            TEXT UNIQUE,
    key_hash        TEXT,
    most_agents     INTEGER,
    most_per_second INTEGER
);
INSERT INTO tenants (number) VALUES (0);

-- `position` is where the journal ends, and fences stale writers. An agent with no name is deleted, and its rows are being
-- purged. Times are Unix milliseconds.
CREATE TABLE agents (
    number    INTEGER PRIMARY KEY AUTOINCREMENT,
    tenant    INTEGER NOT NULL REFERENCES tenants (number),
    name      TEXT,
    position  INTEGER NOT NULL DEFAULT 0,
    time      INTEGER NOT NULL DEFAULT 0,
    retention INTEGER,
    UNIQUE (tenant, name)
);

-- Kinds: 1 decision, 2 observation, 3 reward, 4 late reward, 5 change of arms or settings.
CREATE TABLE journal (
    agent          INTEGER NOT NULL,
    position       INTEGER NOT NULL,
    kind           INTEGER NOT NULL,
    time           INTEGER NOT NULL,
    decision       INTEGER,
    step           INTEGER,
    at             REAL,
    arm            INTEGER,
    due            INTEGER,
    default_reward REAL,
    reward         REAL,
    features       BLOB,
    id             TEXT,
    named          INTEGER,
    arm_name       TEXT,
    probability    REAL,
    roster         INTEGER,
    detail         TEXT,
    PRIMARY KEY (agent, position)
) WITHOUT ROWID;
CREATE INDEX journal_ids ON journal (agent, id) WHERE named = 1;
CREATE UNIQUE INDEX journal_rewards ON journal (agent, decision) WHERE decision IS NOT NULL;

CREATE TABLE snapshots (
    agent    INTEGER PRIMARY KEY REFERENCES agents (number) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    state    TEXT    NOT NULL
);

CREATE TABLE posteriors (
    agent    INTEGER NOT NULL REFERENCES agents (number) ON DELETE CASCADE,
    arm      INTEGER NOT NULL,
    position INTEGER NOT NULL,
    state    TEXT    NOT NULL,
    PRIMARY KEY (agent, arm)
);
