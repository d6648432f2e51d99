-- A decision may have a `subject`, and a rule to `combine` its rewards: 1 sum, 2 max. Its first reward names it in `decision`,
-- and each further one in `adds_to`. `reward` is then what they come to so far.
ALTER TABLE journal ADD COLUMN subject TEXT;
ALTER TABLE journal ADD COLUMN combine INTEGER;
ALTER TABLE journal ADD COLUMN adds_to INTEGER;
CREATE INDEX journal_subjects ON journal (agent, subject, position) WHERE subject IS NOT NULL;
CREATE INDEX journal_further_rewards ON journal (agent, adds_to, position) WHERE adds_to IS NOT NULL AND kind = 3;
CREATE INDEX journal_changes ON journal (agent, kind, position) WHERE kind >= 5;
