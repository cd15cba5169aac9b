-- The time by which old things are deleted: see server/storage/trusted_time.h. The first start adds the row.
CREATE TABLE trusted_time (
    id            INTEGER PRIMARY KEY CHECK (id = 1),
    trusted       INTEGER NOT NULL,
    candidate     INTEGER NOT NULL, -- an earlier reading of the wall clock, plus the running time since
    candidate_age INTEGER NOT NULL  -- that running time
) STRICT;
