-- `decided` is, for a reward, when its decision was made. `terms` is JSON: what else learning needs of an interaction.
ALTER TABLE journal ADD COLUMN decided BIGINT, ADD COLUMN terms TEXT;
