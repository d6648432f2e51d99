-- Most agents may have a row or two while one has millions. The planner must never take the agent alone to narrow a search.
ALTER TABLE journal ALTER COLUMN agent SET (n_distinct = 1);
