-- A tenant may have a quota of arms, over all its agents. An agent's count starts from its latest change of arms.
ALTER TABLE tenants ADD COLUMN most_arms INTEGER;
ALTER TABLE agents ADD COLUMN arms INTEGER;
UPDATE agents SET arms = (
    SELECT json_array_length(detail, '$.value.numbers') FROM journal INDEXED BY journal_changes
    WHERE agent = agents.number AND kind >= 5 ORDER BY kind DESC, position DESC LIMIT 1);
