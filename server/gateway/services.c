#include "server/gateway/gateway.h"

#include <string.h>

extern const struct service attention_service;
extern const struct service audit_service;
extern const struct service backup_service;
extern const struct service catalog_service;
extern const struct service chain_service;
extern const struct service dashboard_service;
extern const struct service delivery_service;
extern const struct service firmware_service;
extern const struct service import_service;
extern const struct service retention_service;
extern const struct service sign_in_service;
extern const struct service templates_service;
extern const struct service webhooks_service;

/* A service comes after those that it uses. Requests arrive only once all have started. */
const struct service *const services[] = {
    &audit_service,
    &backup_service,
    &dashboard_service,
    &retention_service,
    &sign_in_service,
    &webhooks_service,
    &templates_service,
    &catalog_service,
    &delivery_service,
    &firmware_service,  /* Uses delivery. */
    &import_service,    /* Uses the catalog's price timer. */
    &chain_service,     /* Calls the API, and so uses all the others. */
    &attention_service, /* Looks at all the others. */
    NULL,
};

static const struct service *sorted[sizeof services / sizeof(struct service *)];

static int compare_names(const void *a, const void *b)
{
    return strcmp((*(const struct service *const *)a)->name, (*(const struct service *const *)b)->name);
}

static void sort_services(void)
{
    size_t count = 0;
    for (; services[count]; count++)
        sorted[count] = services[count];
    qsort(sorted, count, sizeof(struct service *), compare_names);
}

const struct service *const *services_by_name(void)
{
    static uv_once_t once = UV_ONCE_INIT;
    uv_once(&once, sort_services);
    return sorted;
}
