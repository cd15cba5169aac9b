#include "server/cli/command.h"

extern const struct command backup_command;
extern const struct command chain_command;
extern const struct command firmware_command;
extern const struct command import_command;
extern const struct command provision_command;
extern const struct command relay_command;
extern const struct command render_command;
extern const struct command restore_command;
extern const struct command serve_command;
extern const struct command token_command;
extern const struct command user_command;

const struct command *const commands[] = {
    &backup_command, &chain_command,   &firmware_command, &import_command, &provision_command, &relay_command,
    &render_command, &restore_command, &serve_command,    &token_command,  &user_command,      NULL,
};
