/* Notices that NATS no longer has messages which this store has applied, as after a restore from a copy or a
 * power cut, and takes them back. New messages may have got their numbers since, so a message counts as still
 * there only if its timestamp is the same too. Messages are lost from the end, so those before one that is
 * still there are too. */
#pragma once

#include "server/chain/feeds.h"
#include "server/storage/chain.h"

/* What must be written before the store follows the stream. It holds no other memory. */
struct losses {
    const struct feeds *feeds;
    int64_t first_id;  /* The handled messages from this one on are to be taken back; 0 for none. */
    uint64_t sequence; /* The number of the first that the stream lacks; 0 if all are of another stream. */
    bool starts_over;  /* No message is known to be still there, so the stream is read from its start. */
    bool found_unrecorded; /* Release 1 kept only a position. This is the message there, to be recorded. */
    struct handled_message unrecorded;
};

/* On the chain's thread, between feeds_open() and feeds_attach(). Blocks. */
bool losses_find(struct feeds *feeds, struct storage *storage, struct losses *losses, struct error *error);

static inline bool losses_need_writing(const struct losses *losses)
{
    return losses->first_id != 0 || losses->starts_over || losses->found_unrecorded;
}

/* A write job, whose context is the struct. */
bool losses_write(struct db *db, void *losses, struct error *error);
