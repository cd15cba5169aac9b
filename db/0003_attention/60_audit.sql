-- Who changed what. An entry is written in the commit of the change that it tells of, and is never edited.
CREATE TABLE audit_entries (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    at        INTEGER NOT NULL,
    actor     TEXT NOT NULL,
    client    TEXT,          -- the address that the request came from
    action    TEXT NOT NULL, -- such as user.role_changed
    detail    TEXT,
    aged_from INTEGER NOT NULL -- `at`, unless the clock was behind
) STRICT;

-- The things that an entry's action was done to. A bulk request gives one entry with many of them.
CREATE TABLE audit_subjects (
    entry    INTEGER NOT NULL REFERENCES audit_entries ON DELETE CASCADE,
    position INTEGER NOT NULL, -- from 1, without gaps
    name     TEXT NOT NULL,
    PRIMARY KEY (entry, position)
) STRICT, WITHOUT ROWID;
