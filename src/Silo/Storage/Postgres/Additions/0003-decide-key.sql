-- The hash of a tenant's second key, which can only decide and reward. A version that does not know it refuses that key.
ALTER TABLE tenants ADD COLUMN decide_key_hash TEXT;
