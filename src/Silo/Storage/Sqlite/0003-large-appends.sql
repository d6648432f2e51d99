-- A large append takes several transactions. Until its last, `unfinished_after` is the position at which it began.
-- From this migration on, a large snapshot's `state` is a blob: its JSON, compressed with Brotli.
ALTER TABLE agents ADD COLUMN unfinished_after INTEGER;
