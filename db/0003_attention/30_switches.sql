-- The instant at which a staged picture goes up. A generation is never armed for another, so a tag that shows it
-- has counted down to this one. NULL for other pictures, and once the clock has been set back.
ALTER TABLE sends ADD COLUMN switch_at INTEGER;

-- What a tag's uptime was at an instant. Its next uptime then tells how long the gateway was away.
ALTER TABLE tag_reports ADD COLUMN boot_id INTEGER NOT NULL DEFAULT 0; -- 0 when there is no such reading.
ALTER TABLE tag_reports ADD COLUMN uptime_s INTEGER NOT NULL DEFAULT 0;
ALTER TABLE tag_reports ADD COLUMN uptime_at INTEGER NOT NULL DEFAULT 0;

-- One row while tags have proved that the system's clock is behind: see server/delivery/clock_proof.h.
CREATE TABLE clock_proof (
    since   INTEGER NOT NULL,
    reached INTEGER NOT NULL, -- An instant that has certainly passed.
    tag_id  INTEGER NOT NULL
) STRICT;
