/* The kinds of item on the work list. docs/attention.md has a row for each, and
 * server/api/openapi/attention.json lists their names. */
#pragma once

/* The constant, its name in the API, and what to do about it unless the item says otherwise. */
#define ATTENTION_KINDS(X)                                                                                   \
    X(OFFLINE, "offline", "Check the tag's battery and its range, or replace it.")                           \
    X(FAULT, "fault", "Replace the tag, or put a paper label over it.")                                      \
    X(HELD, "held",                                                                                          \
      "Bring the tag to room temperature until it has refreshed, or put a paper label over it.")             \
    X(LATE, "late", "Wait a little. If it stays on the list, check the tag's range.")                        \
    X(NO_PRICE, "no_price", "Give the tag a template that has room for its price.")                          \
    X(OLD_PRICE, "old_price", "Take the tag off the shelf, or help it to refresh.")                          \
    X(DELETED, "deleted", "Take the tag off the shelf, and then have an administrator delete it for good.")  \
    X(AHEAD, "ahead", "Send the product's price again, or have an administrator release the tag.")           \
    X(ACCESS_POINT, "access_point",                                                                          \
      "Check its power and its cable or network. Delete it if it is no longer used.")                        \
    X(IMPORT_REFUSED, "import_refused",                                                                      \
      "Correct the file and send it again, or forget its list under Import.")                                \
    X(IMPORT_SKIPPED, "import_skipped",                                                                      \
      "Correct the rows, which are listed under Import, and send the file again.")                           \
    X(IMPORT_STUCK, "import_stuck", "Close the program that has the file open, or delete the file.")         \
    X(IMPORT_LATE, "import_late",                                                                            \
      "Check the till's export. If it is no longer sent, forget its list under Import.")                     \
    X(DISK, "disk", "Make room on the gateway's disk, for example by deleting old backups.")                 \
    X(BACKUP, "backup", "Make room on the gateway's disk, or mend its backups folder.")                      \
    X(WEBHOOK, "webhook",                                                                                    \
      "Check the program that receives the calls. Delete the webhook if it is no longer used.")              \
    X(ROLLOUT, "rollout", "Look for tags that are offline or low on battery, or stop the rollout.")          \
    X(CLOCK, "clock", "Set the gateway's clock, and give it a time server.")                                 \
    X(CHAIN, "chain", "Check the line to head office.")

enum attention_kind {
#define X(constant, name, action) ATTENTION_##constant,
    ATTENTION_KINDS(X)
#undef X
    ATTENTION_KIND_COUNT
};

/* By enum attention_kind; ends with NULL. */
extern const char *const attention_kind_names[];
