/* Deletes the audit trail's entries along with the history of the same age. */
#include "server/gateway/gateway.h"
#include "server/storage/audit.h"

const struct service audit_service = {
    .name = "audit",
    .prune = storage_prune_audit,
};
