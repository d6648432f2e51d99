-- The requests a second that a silo's agents have lately had. A silo of version 0.1.0 leaves it NULL, and is sent no agents.
ALTER TABLE silos ADD COLUMN load FLOAT8;
