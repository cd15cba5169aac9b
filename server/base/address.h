/* Network addresses as HOST:PORT, with an IPv6 host in square brackets. Safe on any thread; all memory is
 * the caller's. */
#pragma once

#include "server/base/error.h"

#include <sys/socket.h>

enum {
    ADDRESS_TEXT_SIZE = 64 /* Room for the longest IPv6 address, brackets and a port. */
};

/* Blocks while a host name is looked up. An empty host stands for every IPv4 interface. */
bool address_parse(const char *text, struct sockaddr_storage *address, struct error *error);

/* Returns `text`. */
char *address_format(char text[ADDRESS_TEXT_SIZE], const struct sockaddr_storage *address);

/* Whether a text from address_format() stands for every interface, and so is no address to connect to. */
bool address_is_wildcard(const char *text);

bool address_is_loopback(const struct sockaddr_storage *address);

/* 169.254.0.0/16, also when mapped into IPv6, and fe80::/10. Cloud hosts serve credentials at such an
 * address. */
bool address_is_link_local(const struct sockaddr *address);
