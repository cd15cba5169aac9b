#include "sim/app/options.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/number.h"

static const char usage[] =
    "Usage: inkrail-sim --gateway URL --token-file FILE --tags PANEL=COUNT... [OPTION]...\n"
    "Simulates a store's tags and access points in real time, for an Inkrail gateway.\n"
    "\n"
    "  --gateway URL            the gateway, such as http://127.0.0.1:8080\n"
    "  --token-file FILE        holds an admin token, such as DATA/admin.token\n"
    "  --ca-file FILE           certificates to trust for an https gateway\n"
    "  --link HOST:PORT         the gateway's link, if not where the gateway says it is\n"
    "  --listen HOST:PORT       the shelf page and API (default 127.0.0.1:8081; port 0 picks one)\n"
    "  --tags PANEL=COUNT...    tags to enrol; may be repeated\n"
    "  --access-points N        0 to 16 (default 1)\n"
    "  --serial PATH            puts an access point behind a pseudo-terminal linked at PATH\n"
    "  --wired-tag PANEL=PATH   adds a wired tag behind a pseudo-terminal linked at PATH\n"
    "  --tag-elf ELF,KEY=VALUE  adds a tag that runs a firmware image. Keys: panel=PANEL or\n"
    "                           identity=HEX (from inkrail provision); serial=PATH for a wired tag\n"
    "  --ap-elf ELF             runs the access points from a firmware image\n"
    "  --clock KIND             tags' clock and regulator: crystal (with DC/DC; the default),\n"
    "                           rc (with LDO) or mixed\n"
    "  --loss P                 the share of frames lost, 0 to 1 (default 0)\n"
    "  --seed N                 the same seed gives the same ids and keys (default 1)\n"
    "  --fast-refresh           refreshes take a hundredth of their time\n"
    "  --help, --version\n"
    "\n"
    "Panels:";

void options_print_help(void)
{
    fputs(usage, stdout);
    for (size_t i = 0; i < panel_count(); i++)
        printf("%s%s", i % 5 ? " " : "\n  ", panel_at(i)->id); /* Five to a line. */
    putchar('\n');
}

static bool parse_number(const char *what, const char *text, uint64_t limit, uint64_t *value,
                         struct error *error)
{
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || errno || *value > limit)
        return FAIL(error, ERROR_USAGE, "%s must be a whole number from 0 to %" PRIu64 ", not \"%s\"", what,
                    limit, text);
    return true;
}

static bool parse_panel(const char *id, const struct panel **panel, struct error *error)
{
    *panel = panel_by_id(id);
    return *panel || FAIL(error, ERROR_USAGE, "there is no panel \"%s\"; --help lists them", id);
}

static bool add_group(struct options *options, struct tag_group group, struct error *error)
{
    size_t total = group.count;
    for (size_t i = 0; i < options->group_count; i++)
        total += options->groups[i].count;
    if (total > MAX_TAGS)
        return FAIL(error, ERROR_USAGE, "at most %d tags fit in one simulator", MAX_TAGS);
    if (options->group_count == MAX_TAG_GROUPS)
        return FAIL(error, ERROR_USAGE, "at most %d groups of tags may be given", MAX_TAG_GROUPS);
    options->groups[options->group_count++] = group;
    return true;
}

static bool parse_tags(struct options *options, char *list, struct error *error)
{
    for (char *item; (item = strsep(&list, ",")) != NULL;) {
        struct tag_group group = {0};
        const char *id = strsep(&item, "=");
        uint64_t count;
        if (!item)
            return FAIL(error, ERROR_USAGE, "--tags takes PANEL=COUNT, not \"%s\"", id);
        if (!parse_panel(id, &group.panel, error) ||
            !parse_number("a count of tags", item, MAX_TAGS, &count, error))
            return false;
        group.count = count;
        if (!add_group(options, group, error))
            return false;
    }
    return true;
}

static bool parse_wired_tag(struct options *options, char *text, struct error *error)
{
    struct tag_group group = {.count = 1};
    const char *id = strsep(&text, "=");
    if (!text || !*text)
        return FAIL(error, ERROR_USAGE, "--wired-tag takes PANEL=PATH, not \"%s\"", id);
    group.serial = text;
    return parse_panel(id, &group.panel, error) && add_group(options, group, error);
}

static bool parse_tag_elf(struct options *options, char *list, struct error *error)
{
    struct tag_group group = {.count = 1, .elf = strsep(&list, ",")};
    for (char *value; (value = strsep(&list, ",")) != NULL;) {
        const char *key = strsep(&value, "=");
        if (value && strcmp(key, "identity") == 0)
            group.identity = value;
        else if (value && strcmp(key, "serial") == 0)
            group.serial = value;
        else if (!value || strcmp(key, "panel") != 0)
            return FAIL(error, ERROR_USAGE, "--tag-elf takes panel=, identity= and serial=, not \"%s\"", key);
        else if (!parse_panel(value, &group.panel, error))
            return false;
    }
    if (!group.panel == !group.identity)
        return FAIL(error, ERROR_USAGE, "--tag-elf needs either panel=PANEL or identity=HEX");
    return add_group(options, group, error);
}

static bool parse_clocks(struct options *options, const char *text, struct error *error)
{
    static const char *const names[] = {"crystal", "rc", "mixed"};
    for (options->clocks = CLOCKS_CRYSTAL; options->clocks <= CLOCKS_MIXED; options->clocks++)
        if (strcmp(text, names[options->clocks]) == 0)
            return true;
    return FAIL(error, ERROR_USAGE, "--clock must be crystal, rc or mixed, not \"%s\"", text);
}

static bool parse_loss(struct options *options, const char *text, struct error *error)
{
    char *end;
    options->loss = strtod(text, &end);
    if (end == text || *end || !(options->loss >= 0 && options->loss <= 1))
        return FAIL(error, ERROR_USAGE, "--loss must be a number from 0 to 1, not \"%s\"", text);
    return true;
}

/* Checks only the form. The host is looked up when it is needed, since the gateway's may not exist yet. */
static bool parse_address(const char *flag, const char *text, const char **address, struct error *error)
{
    const char *colon = strrchr(text, ':');
    int64_t port;
    *address = text;
    /* address_parse() takes an empty host for every interface, and this API has no token. */
    bool has_host = colon && colon > text && strncmp(text, "[]", 2) != 0;
    return (has_host && number_parse(colon + 1, 0, UINT16_MAX, &port)) ||
           FAIL(error, ERROR_USAGE, "%s must be HOST:PORT, not \"%s\"", flag, text);
}

static bool add_serial(struct options *options, const char *path, struct error *error)
{
    if (options->serial_count == MAX_ACCESS_POINTS)
        return FAIL(error, ERROR_USAGE, "at most %d access points may be given", MAX_ACCESS_POINTS);
    options->serials[options->serial_count++] = path;
    return true;
}

enum flag {
    FLAG_BARE = 1, /* What getopt calls a word that follows no flag. */
    FLAG_GATEWAY,
    FLAG_TOKEN_FILE,
    FLAG_CA_FILE,
    FLAG_LINK,
    FLAG_LISTEN,
    FLAG_TAGS,
    FLAG_ACCESS_POINTS,
    FLAG_SERIAL,
    FLAG_WIRED_TAG,
    FLAG_TAG_ELF,
    FLAG_AP_ELF,
    FLAG_CLOCK,
    FLAG_LOSS,
    FLAG_SEED,
    FLAG_FAST_REFRESH,
    FLAG_VERSION,
    FLAG_HELP = 'h',
};

static const struct option flags[] = {
    {"gateway", required_argument, NULL, FLAG_GATEWAY},
    {"token-file", required_argument, NULL, FLAG_TOKEN_FILE},
    {"ca-file", required_argument, NULL, FLAG_CA_FILE},
    {"link", required_argument, NULL, FLAG_LINK},
    {"listen", required_argument, NULL, FLAG_LISTEN},
    {"tags", required_argument, NULL, FLAG_TAGS},
    {"access-points", required_argument, NULL, FLAG_ACCESS_POINTS},
    {"serial", required_argument, NULL, FLAG_SERIAL},
    {"wired-tag", required_argument, NULL, FLAG_WIRED_TAG},
    {"tag-elf", required_argument, NULL, FLAG_TAG_ELF},
    {"ap-elf", required_argument, NULL, FLAG_AP_ELF},
    {"clock", required_argument, NULL, FLAG_CLOCK},
    {"loss", required_argument, NULL, FLAG_LOSS},
    {"seed", required_argument, NULL, FLAG_SEED},
    {"fast-refresh", no_argument, NULL, FLAG_FAST_REFRESH},
    {"version", no_argument, NULL, FLAG_VERSION},
    {"help", no_argument, NULL, FLAG_HELP},
    {0},
};

static bool parse_flag(struct options *options, int flag, char *value, struct error *error)
{
    uint64_t number;
    switch (flag) {
    case FLAG_GATEWAY:
        options->gateway = value;
        return true;
    case FLAG_TOKEN_FILE:
        options->token_file = value;
        return true;
    case FLAG_CA_FILE:
        options->ca_file = value;
        return true;
    case FLAG_AP_ELF:
        options->ap_elf = value;
        return true;
    case FLAG_FAST_REFRESH:
        options->fast_refresh = true;
        return true;
    case FLAG_LINK:
        return parse_address("--link", value, &options->link, error);
    case FLAG_LISTEN:
        return parse_address("--listen", value, &options->listen, error);
    case FLAG_TAGS:
        return parse_tags(options, value, error);
    case FLAG_SERIAL:
        return add_serial(options, value, error);
    case FLAG_WIRED_TAG:
        return parse_wired_tag(options, value, error);
    case FLAG_TAG_ELF:
        return parse_tag_elf(options, value, error);
    case FLAG_CLOCK:
        return parse_clocks(options, value, error);
    case FLAG_LOSS:
        return parse_loss(options, value, error);
    case FLAG_SEED:
        return parse_number("--seed", value, UINT64_MAX, &options->seed, error);
    case FLAG_ACCESS_POINTS:
        if (!parse_number("--access-points", value, MAX_ACCESS_POINTS, &number, error))
            return false;
        options->access_points = number;
        return true;
    default:
        return FAIL(error, ERROR_USAGE, "unexpected argument \"%s\"", value);
    }
}

/* Fills in defaults and checks what spans several flags. SIZE_MAX access points means none was given. */
static bool complete(struct options *options, struct error *error)
{
    if (options->access_points == SIZE_MAX)
        options->access_points = options->serial_count ? options->serial_count : 1;
    if (options->serial_count > options->access_points)
        return FAIL(error, ERROR_USAGE, "there are more --serial paths than access points");
    if (!options->gateway)
        return FAIL(error, ERROR_USAGE, "--gateway is required");
    if (strncmp(options->gateway, "http://", 7) != 0 && strncmp(options->gateway, "https://", 8) != 0)
        return FAIL(error, ERROR_USAGE, "--gateway must start with http:// or https://");
    return options->token_file || FAIL(error, ERROR_USAGE, "--token-file is required");
}

bool options_parse(struct options *options, int argc, char **argv, struct error *error)
{
    *options = (struct options){.listen = "127.0.0.1:8081", .access_points = SIZE_MAX, .seed = 1};
    optind = 0;
    for (int flag, last = 0; (flag = getopt_long(argc, argv, "-:h", flags, NULL)) != -1; last = flag) {
        options->help = flag == FLAG_HELP;
        options->version = flag == FLAG_VERSION;
        if (options->help || options->version)
            return true;
        if (flag == FLAG_BARE && last == FLAG_TAGS)
            flag = FLAG_TAGS;
        if (flag == '?' || flag == ':')
            return FAIL(error, ERROR_USAGE, flag == '?' ? "unknown option \"%s\"" : "%s needs a value",
                        argv[optind - 1]);
        if (!parse_flag(options, flag, optarg, error))
            return false;
    }
    return complete(options, error);
}
