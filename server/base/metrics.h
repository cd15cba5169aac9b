/* Appends metrics to the caller's buffer, in Prometheus's text format. Names get the prefix "inkrail_".
 * Only a label's value is escaped, so the other texts must be our own. Safe on any thread. */
#pragma once

#include "server/base/buffer.h"

void metrics_gauge(struct buffer *out, const char *name, const char *help, double value);
void metrics_counter(struct buffer *out, const char *name, const char *help, double value);

/* For a metric with a label: the family once ("gauge" or "counter"), then each of its samples. */
void metrics_family(struct buffer *out, const char *name, const char *type, const char *help);
void metrics_sample(struct buffer *out, const char *name, const char *label, const char *label_value,
                    double value);
