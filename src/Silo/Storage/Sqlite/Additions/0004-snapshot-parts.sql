-- The parts of a large posterior that a snapshot holds. Each has a row, so that a checkpoint writes only those that changed.
CREATE TABLE snapshot_parts (
    agent INTEGER NOT NULL REFERENCES agents (number) ON DELETE CASCADE,
    part  INTEGER NOT NULL,
    state TEXT    NOT NULL,
    PRIMARY KEY (agent, part)
);
