-- One row, with the id 0: the state of the silo's clock, as JSON. The next start goes on from it.
CREATE TABLE clock (
    id    INTEGER PRIMARY KEY,
    state TEXT NOT NULL
);
