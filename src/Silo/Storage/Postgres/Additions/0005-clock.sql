-- One row, with the id 0: the state of the clock of the silo that wrote last, as JSON. A silo that starts goes on from it.
CREATE TABLE clock (
    id    INTEGER PRIMARY KEY,
    state TEXT NOT NULL
);
