-- What a tenant's quotas count. Counting its rows for each new agent would keep every other tenant's commits waiting.
ALTER TABLE tenants ADD COLUMN used_agents INTEGER NOT NULL DEFAULT 0;
ALTER TABLE tenants ADD COLUMN used_arms INTEGER NOT NULL DEFAULT 0;
UPDATE tenants SET (used_agents, used_arms) = (
    SELECT count(*), coalesce(sum(arms), 0) FROM agents WHERE tenant = tenants.number AND name IS NOT NULL);

CREATE TRIGGER count_added_agent AFTER INSERT ON agents BEGIN
    UPDATE tenants SET used_agents = used_agents + 1, used_arms = used_arms + coalesce(NEW.arms, 0)
    WHERE number = NEW.tenant AND name IS NOT NULL;
END;

-- An agent is deleted by taking its name away.
CREATE TRIGGER count_changed_agent AFTER UPDATE OF name, arms ON agents WHEN OLD.name IS NOT NULL BEGIN
    UPDATE tenants SET
        used_agents = used_agents - (NEW.name IS NULL),
        used_arms = used_arms - coalesce(OLD.arms, 0) + CASE WHEN NEW.name IS NULL THEN 0 ELSE coalesce(NEW.arms, 0) END
    WHERE number = NEW.tenant AND name IS NOT NULL;
END;
