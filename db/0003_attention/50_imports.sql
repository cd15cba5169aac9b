-- Price files that were applied or refused. Only the latest of each source are kept.
CREATE TABLE imports (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    at        INTEGER NOT NULL,
    source    TEXT NOT NULL, -- folder, api or chain
    author    TEXT,          -- NULL from the folder
    name      TEXT,          -- the file's
    error     TEXT,          -- NULL unless it was refused
    created   INTEGER NOT NULL,
    updated   INTEGER NOT NULL,
    unchanged INTEGER NOT NULL,
    skipped   INTEGER NOT NULL,
    update_id INTEGER,
    answer    TEXT NOT NULL  -- JSON, cut to a limit
) STRICT;

CREATE INDEX imports_by_source ON imports (source, id);

-- Files in the watched folder that later ones no longer wait for.
CREATE TABLE folder_passed_files (
    turn  INTEGER PRIMARY KEY, -- lower for an older file
    name  BLOB NOT NULL,       -- need not be UTF-8
    inode INTEGER NOT NULL,
    size  INTEGER NOT NULL,
    state INTEGER NOT NULL     -- enum passed_state
) STRICT;

-- What later files have given meanwhile, which a passed file must leave alone when it is finished.
CREATE TABLE folder_overtaken (
    kind INTEGER NOT NULL, -- enum overtaken_kind
    name TEXT NOT NULL,
    turn INTEGER NOT NULL, -- the passed files up to this one are older
    PRIMARY KEY (kind, name)
) STRICT, WITHOUT ROWID;

-- The lists that come through the watched folder, told apart by their files' names.
CREATE TABLE folder_lists (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    key           TEXT NOT NULL UNIQUE, -- the name without its date
    key_repeats   INTEGER NOT NULL,     -- whether more than one file has had this key
    name          TEXT NOT NULL,        -- of the last file
    last_at       INTEGER NOT NULL,
    last_import   INTEGER NOT NULL,
    trouble       TEXT,                 -- refused or skipped; NULL if the last file was good
    cause         TEXT,
    trouble_since INTEGER,
    expected_by   INTEGER               -- NULL while the list has no usual time
) STRICT;

-- When a list's latest files came.
CREATE TABLE folder_arrivals (
    id   INTEGER PRIMARY KEY,
    list INTEGER NOT NULL REFERENCES folder_lists ON DELETE CASCADE,
    at   INTEGER NOT NULL
) STRICT;

CREATE INDEX folder_arrivals_by_list ON folder_arrivals (list, id);
