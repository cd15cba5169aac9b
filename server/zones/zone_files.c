#include "server/zones/zone_files.h"

#include <string.h>

#include <unicode/ustring.h>

#include "server/base/file.h"
#include "server/base/log.h"

enum {
    NAME_SIZE = 64,            /* The longest name in the tz database has 32 letters. */
    MAX_FILE_SIZE = 256 * 1024 /* The largest file has 4 KB. */
};

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* Each part of a zone's name starts with a capital. That keeps out ".." and absolute paths, and what else the
 * folder holds: "localtime", "posixrules", "right/" and the tables. */
static bool is_zone_name(const char *name)
{
    if (strlen(name) >= NAME_SIZE)
        return false;
    do {
        if (strspn(name, CAPITALS) == 0)
            return false;
        name += strspn(name, CAPITALS "abcdefghijklmnopqrstuvwxyz0123456789_+-");
    } while (*name++ == '/');
    return name[-1] == '\0';
}

static struct tzif *read_named(const char *name)
{
    if (!is_zone_name(name))
        return NULL;
    const char *folder = getenv("TZDIR");
    char *path = xasprintf("%s/%s", folder && *folder ? folder : "/usr/share/zoneinfo", name);
    struct buffer bytes = {0};
    struct tzif *zone = NULL;
    struct error error;
    if (file_read(path, MAX_FILE_SIZE, &bytes, NULL) && !(zone = tzif_parse(bytes.data, bytes.size, &error)))
        log_warn("cannot use a time zone's file", "path=%s cause=%s", path, error.message);
    buffer_free(&bytes);
    free(path);
    return zone;
}

/* ICU gives one id to all the names of a zone. */
static bool find_icu_id(const char *name, UChar id[NAME_SIZE])
{
    UChar wide[NAME_SIZE];
    int32_t length = 0;
    UBool is_named = false;
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8(wide, NAME_SIZE, &length, name, -1, &status);
    ucal_getCanonicalTimeZoneID(wide, length, id, NAME_SIZE, &is_named, &status);
    return U_SUCCESS(status) && is_named;
}

/* The id itself is not enough: ICU keeps a zone's first name, Asia/Calcutta, where a system may have only the
 * present one, Asia/Kolkata. */
static struct tzif *read_other_name(const char *name, const UChar *id)
{
    UErrorCode status = U_ZERO_ERROR;
    UEnumeration *names = ucal_openTimeZones(&status);
    struct tzif *zone = NULL;
    for (const char *other; !zone && (other = uenum_next(names, NULL, &status));) {
        UChar other_id[NAME_SIZE];
        if (strcmp(other, name) != 0 && find_icu_id(other, other_id) && u_strcmp(other_id, id) == 0)
            zone = read_named(other);
    }
    uenum_close(names);
    return zone;
}

struct tzif *zone_file_read(const char *name)
{
    UChar id[NAME_SIZE];
    struct tzif *zone = read_named(name);
    if (zone || !find_icu_id(name, id))
        return zone;
    char id_text[NAME_SIZE];
    if (strcmp(u_austrcpy(id_text, id), name) != 0)
        zone = read_named(id_text);
    return zone ? zone : read_other_name(name, id);
}

UCalendar *zone_calendar_open(const char *name)
{
    UChar id[NAME_SIZE];
    UErrorCode status = U_ZERO_ERROR;
    return find_icu_id(name, id) ? ucal_open(id, -1, "en_US", UCAL_GREGORIAN, &status) : NULL;
}
