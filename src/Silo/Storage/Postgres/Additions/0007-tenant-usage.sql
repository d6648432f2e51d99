-- What a tenant's quotas count. Counting its rows for each new agent would keep other tenants' writes waiting. Triggers keep
-- the counts, since silos of an earlier version add and delete agents too.
ALTER TABLE tenants ADD COLUMN used_agents BIGINT NOT NULL DEFAULT 0, ADD COLUMN used_arms BIGINT NOT NULL DEFAULT 0;

-- An agent is deleted by taking its name away. In an insert, all of OLD is null.
CREATE FUNCTION count_agent() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE psorleans.tenants SET
        used_agents = used_agents + (NEW.name IS NOT NULL)::integer - (OLD.name IS NOT NULL)::integer,
        used_arms = used_arms
            + CASE WHEN NEW.name IS NULL THEN 0 ELSE coalesce(NEW.arms, 0) END
            - CASE WHEN OLD.name IS NULL THEN 0 ELSE coalesce(OLD.arms, 0) END
    WHERE number = NEW.tenant AND name IS NOT NULL;
    RETURN NULL;
END
$$;
CREATE TRIGGER count_agent AFTER INSERT OR UPDATE OF name, arms ON agents FOR EACH ROW EXECUTE FUNCTION count_agent();

UPDATE tenants SET (used_agents, used_arms) = (
    SELECT count(*), coalesce(sum(arms), 0) FROM agents WHERE tenant = tenants.number AND name IS NOT NULL);
