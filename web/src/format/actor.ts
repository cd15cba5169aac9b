/** The gateway writes "token:NAME" for whoever acts with an API token or came by a sign-in link. */
const TOKEN_PREFIX = "token:";
const COMMAND_PREFIX = "cli:";

export function isToken(actor: string): boolean {
  return actor.startsWith(TOKEN_PREFIX);
}

export function actorName(actor: string): string {
  if (actor.startsWith(COMMAND_PREFIX)) return `${actor.slice(COMMAND_PREFIX.length)} (command line)`;
  return isToken(actor) ? `${actor.slice(TOKEN_PREFIX.length)} (token)` : actor;
}
