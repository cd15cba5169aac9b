/* The command line of inkrail-sim. Strings point into argv, which parsing may modify.
 *
 * It uses getopt, not server/base/flags.h: tags are made in the order of their flags, --tags takes several
 * words, and the gateway's $INKRAIL_LISTEN must not apply here. */
#pragma once

#include "proto/panel.h"
#include "server/base/error.h"

#define MAX_TAGS 50000 /* Each maps its flash, and Linux allows a process 65,530 mappings. */
#define MAX_ACCESS_POINTS 16
#define MAX_TAG_GROUPS 64

/* Tags with the same panel, from one flag or one item of --tags. */
struct tag_group {
    const struct panel *panel;
    size_t count;
    const char *serial;   /* The pseudo-terminal's path, for a wired tag; else NULL. */
    const char *elf;      /* The firmware's path, for an emulated tag; else NULL. */
    const char *identity; /* A HEX file from `inkrail provision`, in place of `panel`. */
};

enum tag_clocks {
    CLOCKS_CRYSTAL,
    CLOCKS_RC,
    CLOCKS_MIXED,
};

struct options {
    const char *gateway;
    const char *token_file;
    const char *ca_file;
    const char *listen; /* HOST:PORT. */
    const char *link;   /* HOST:PORT, or NULL for the address that the gateway gives. */
    struct tag_group groups[MAX_TAG_GROUPS];
    size_t group_count;
    size_t access_points;
    const char *serials[MAX_ACCESS_POINTS]; /* Access point N uses serials[N] if there is one, else TLS. */
    size_t serial_count;
    const char *ap_elf;
    enum tag_clocks clocks;
    double loss;
    uint64_t seed;
    bool fast_refresh;
    bool help; /* With this or `version`, the rest of the command line has not been read. */
    bool version;
};

/* Fails with ERROR_USAGE. Prints nothing, and looks up no host. */
bool options_parse(struct options *options, int argc, char **argv, struct error *error);

void options_print_help(void);
