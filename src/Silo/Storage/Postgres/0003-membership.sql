-- Every change of a member raises its cluster's version, and is made only by a silo that has seen the last one.
CREATE TABLE clusters (
    cluster TEXT    PRIMARY KEY,
    version INTEGER NOT NULL DEFAULT 0
);

-- Statuses are Orleans' own: 2 joining, 3 active, 4 and 5 stopping, 6 dead.
CREATE TABLE silos (
    cluster      TEXT        NOT NULL REFERENCES clusters ON DELETE CASCADE,
    address      TEXT        NOT NULL,
    port         INTEGER     NOT NULL,
    generation   INTEGER     NOT NULL,
    name         TEXT        NOT NULL,
    host         TEXT        NOT NULL,
    status       INTEGER     NOT NULL,
    gateway_port INTEGER     NOT NULL,
    suspicions   TEXT,
    started      TIMESTAMPTZ NOT NULL,
    alive        TIMESTAMPTZ NOT NULL,
    PRIMARY KEY (cluster, address, port, generation)
);

-- The silos under the names by which Orleans' AdoNet provider reads them.
CREATE VIEW members AS
SELECT cluster, address, port, generation, name AS SiloName, host AS HostName, status, gateway_port AS ProxyPort,
    suspicions AS SuspectTimes, started AS StartTime, alive AS IAmAliveTime
FROM silos;

-- The provider asks here for its SQL. Each is one statement, so that a frozen silo never holds a lock.
CREATE VIEW OrleansQuery (QueryKey, QueryText) AS VALUES
('GatewaysQueryKey', $$
    SELECT address, ProxyPort, generation FROM members WHERE cluster = @DeploymentId AND status = @Status AND ProxyPort > 0$$),
('MembershipReadAllKey', $$
    SELECT m.*, c.version FROM clusters c LEFT JOIN members m USING (cluster) WHERE c.cluster = @DeploymentId$$),
('MembershipReadRowKey', $$
    SELECT m.*, c.version FROM clusters c
    LEFT JOIN members m ON (m.cluster, m.address, m.port, m.generation) = (c.cluster, @Address, @Port, @Generation)
    WHERE c.cluster = @DeploymentId$$),
('InsertMembershipVersionKey', $$
    WITH added AS (INSERT INTO clusters VALUES (@DeploymentId) ON CONFLICT DO NOTHING RETURNING 1)
    SELECT EXISTS (SELECT FROM added)$$),
('InsertMembershipKey', $$
    WITH raised AS (
        UPDATE clusters SET version = version + 1 WHERE cluster = @DeploymentId AND version = @Version AND NOT EXISTS (
            SELECT FROM silos WHERE (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation))
        RETURNING cluster),
    added AS (
        INSERT INTO silos SELECT cluster, @Address, @Port, @Generation, @SiloName, @HostName, @Status, @ProxyPort, NULL,
            @StartTime, @IAmAliveTime
        FROM raised RETURNING 1)
    SELECT EXISTS (SELECT FROM added)$$),
('UpdateMembershipKey', $$
    WITH raised AS (
        UPDATE clusters SET version = version + 1 WHERE cluster = @DeploymentId AND version = @Version AND EXISTS (
            SELECT FROM silos WHERE (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation))
        RETURNING cluster),
    changed AS (
        UPDATE silos s SET status = @Status, suspicions = @SuspectTimes, alive = greatest(alive, @IAmAliveTime) FROM raised
        WHERE (s.cluster, address, port, generation) = (raised.cluster, @Address, @Port, @Generation) RETURNING 1)
    SELECT EXISTS (SELECT FROM changed)$$),
('UpdateIAmAlivetimeKey', $$
    UPDATE silos SET alive = greatest(alive, @IAmAliveTime)
    WHERE (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation)$$),
('CleanupDefunctSiloEntriesKey', $$
    DELETE FROM silos WHERE cluster = @DeploymentId AND status <> 3 AND alive < @IAmAliveTime$$),
('DeleteMembershipTableEntriesKey', $$
    DELETE FROM clusters WHERE cluster = @DeploymentId$$);
