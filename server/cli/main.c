/* `inkrail`: picks the command, reads its flags and turns its outcome into an exit code. */
#include "server/cli/client.h"
#include "server/cli/command.h"
#include "server/crypto/crypto.h"
#include "server/gateway/gateway.h"

#include <string.h>

enum {
    EXIT_USAGE = 2, /* As with most Unix tools. */
    /* A command's own, the client's, one for each service and a NULL, with room to spare. */
    MAX_FLAG_TABLES = 32
};

static void print_overview(FILE *out)
{
    fputs("Inkrail keeps a shop's electronic shelf labels right.\n\nUsage: inkrail COMMAND [FLAGS]\n\n", out);
    for (const struct command *const *command = commands; *command; command++)
        fprintf(out, "  %-11s %s\n", (*command)->name, (*command)->summary);
    fputs("\n`inkrail COMMAND --help` describes a command. `inkrail --version` gives the version.\n", out);
}

static void print_help(const struct command *command, const struct flag *const tables[])
{
    printf("Usage: inkrail %s%s%s [FLAGS]\n\n%s\n\n", command->name, command->arguments ? " " : "",
           command->arguments ? command->arguments : "", command->summary);
    if (command->help)
        printf("%s%s\n", command->help, command->help[strlen(command->help) - 1] == '\n' ? "" : "\n");
    flags_print_help(tables, stdout);
    puts("\nEvery flag can also come from the environment: --some-flag from INKRAIL_SOME_FLAG.");
}

static void collect_flags(const struct command *command, const struct flag *tables[MAX_FLAG_TABLES])
{
    if (command->flags)
        *tables++ = command->flags;
    if (command->calls_gateway)
        *tables++ = client_flags;
    for (const struct service *const *service = services_by_name(); command->runs_gateway && *service;
         service++) {
        if ((*service)->flags)
            *tables++ = (*service)->flags;
    }
    *tables = NULL;
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool asks_for_help(char *const arguments[])
{
    while (*arguments && strcmp(*arguments, "--") != 0 && !is_help(*arguments))
        arguments++;
    return *arguments && is_help(*arguments);
}

static bool check_arguments(const struct command *command, const struct flags *flags, struct error *error)
{
    const char *extra = flags_argument(flags, command->max_arguments);
    if (extra)
        return FAIL(error, ERROR_USAGE, "unexpected argument \"%s\"", extra);
    if (command->min_arguments && !flags_argument(flags, command->min_arguments - 1))
        return FAIL(error, ERROR_USAGE, "expected %s", command->arguments);
    return true;
}

static int run(const struct command *command, char *const arguments[])
{
    const struct flag *tables[MAX_FLAG_TABLES];
    collect_flags(command, tables);
    if (asks_for_help(arguments)) {
        print_help(command, tables);
        return EXIT_SUCCESS;
    }
    crypto_init();
    struct error error = {0};
    struct flags *flags = flags_parse(tables, arguments, &error);
    bool ok = flags && check_arguments(command, flags, &error) && command->run(flags, &error) &&
              (fflush(stdout) == 0 || FAIL_ERRNO(&error, "cannot write the output"));
    flags_free(flags);
    if (ok)
        return EXIT_SUCCESS;
    fprintf(stderr, "inkrail %s: %s\n", command->name, error.message);
    if (error.kind != ERROR_USAGE)
        return EXIT_FAILURE;
    fprintf(stderr, "See `inkrail %s --help`.\n", command->name);
    return EXIT_USAGE;
}

int main(int argc, char *argv[])
{
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (is_help(argv[1]) || strcmp(argv[1], "help") == 0) {
        print_overview(stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("inkrail " INKRAIL_VERSION);
        return EXIT_SUCCESS;
    }
    for (const struct command *const *command = commands; *command; command++) {
        if (strcmp((*command)->name, argv[1]) == 0)
            return run(*command, argv + 2);
    }
    fprintf(stderr, "inkrail: unknown command \"%s\"\nSee `inkrail --help`.\n", argv[1]);
    return EXIT_USAGE;
}
