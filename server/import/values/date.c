#include "server/import/values/date.h"

#include <ctype.h>
#include <math.h>
#include <pthread.h>
#include <string.h>
#include <time.h>

#include <unicode/udat.h>
#include <unicode/ustring.h>

#include "server/base/instant.h"
#include "server/base/map.h"
#include "server/catalog/fold.h"
#include "server/import/formats/table.h"

#define DIGITS "0123456789"

enum {
    TEXT_SIZE = 96,      /* A longer cell is not a date. */
    SERIAL_2000 = 36526, /* 1 January of each year, in days as a spreadsheet counts them. */
    SERIAL_2100 = 73051,
    SERIAL_1970 = 25569,
    FIRST_REAL_YEAR = 1971, /* Tills write 1970, 2099 and the like for "no date". */
    LAST_REAL_YEAR = 2098,
};

/* What a word means: 1 to 12 for a month, or one of these. */
static const int meanings[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13};
enum {
    WORD_WEEKDAY = 0,
    WORD_DISPUTED = 13, /* "listopad" is October in Zagreb and November in Prague. */
};

/* Of pointers into `meanings`. Built once and kept. */
static struct map words;
static pthread_once_t words_once = PTHREAD_ONCE_INIT;

static void index_names(const UDateFormat *format, UDateFormatSymbolType type, bool are_months)
{
    for (int i = 0; i < udat_countSymbols(format, type); i++) {
        UChar wide[TEXT_SIZE];
        char name[TEXT_SIZE] = "";
        char folded[TEXT_SIZE];
        UErrorCode status = U_ZERO_ERROR;
        int32_t length = udat_getSymbols(format, type, i, wide, TEXT_SIZE, &status);
        u_strToUTF8(name, TEXT_SIZE - 1, NULL, wide, length, &status);
        fold_text(name, folded, sizeof folded);
        folded[strcspn(folded, ".")] = '\0';
        const int *known = map_get_text(&words, folded);
        if (are_months && i < 12)
            map_put_text(&words, folded,
                         (void *)&meanings[known && *known && *known != i + 1 ? WORD_DISPUTED : i + 1]);
        else if (!known)
            map_put_text(&words, folded, (void *)&meanings[WORD_WEEKDAY]);
    }
}

static void index_words(void)
{
    static const char *const languages[] = {"en", "en_GB", "de", "de_AT", "fr", "es", "it", "pt", "nl",
                                            "sv", "da",    "nb", "fi",    "pl", "cs", "sk", "hu", "ro",
                                            "hr", "sl",    "ru", "uk",    "el", "tr", "he"};
    for (size_t i = 0; i < COUNT_OF(languages); i++) {
        UErrorCode status = U_ZERO_ERROR;
        UDateFormat *format = udat_open(UDAT_NONE, UDAT_LONG, languages[i], u"UTC", -1, NULL, 0, &status);
        if (U_FAILURE(status))
            continue;
        index_names(format, UDAT_MONTHS, true);
        index_names(format, UDAT_SHORT_MONTHS, true);
        index_names(format, UDAT_STANDALONE_MONTHS, true);
        index_names(format, UDAT_WEEKDAYS, false);
        index_names(format, UDAT_SHORT_WEEKDAYS, false);
        udat_close(format);
    }
    map_put_text(&words, "mrz", (void *)&meanings[3]);
}

static int parse_number(const char **at, size_t max_digits)
{
    int number = 0;
    for (; isdigit((unsigned char)**at) && max_digits > 0; max_digits--)
        number = number * 10 + *(*at)++ - '0';
    return number;
}

static bool skip_word(const char **at, const char *word)
{
    const char *start = *at + strspn(*at, " ");
    if (strncmp(start, word, strlen(word)) != 0)
        return false;
    *at = start + strlen(word);
    return true;
}

/* "8:00", "08:00:00.000 pm", "08:00+02:00" */
static bool read_time(const char *at, struct written_date *date)
{
    struct local_time *time = &date->time;
    time->has_time = true;
    time->hour = parse_number(&at, 2);
    at++;
    time->minute = parse_number(&at, 2);
    if (skip_word(&at, ":"))
        time->second = parse_number(&at, 2);
    if (skip_word(&at, "."))
        at += strspn(at, DIGITS);

    bool is_afternoon = skip_word(&at, "pm") || skip_word(&at, "p.m.");
    if (is_afternoon || skip_word(&at, "am") || skip_word(&at, "a.m.")) {
        if (time->hour > 12)
            return false;
        time->hour = time->hour % 12 + (is_afternoon ? 12 : 0);
    }
    date->has_offset = skip_word(&at, "z") || skip_word(&at, "utc") || skip_word(&at, "gmt");
    int sign = skip_word(&at, "+") ? 1 : skip_word(&at, "-") ? -1 : 0;
    if (sign) {
        int hours = parse_number(&at, 2);
        at += *at == ':';
        date->offset_minutes = sign * (hours * 60 + parse_number(&at, 2));
        date->has_offset = true;
    }
    return *at == '\0' || strcmp(at, " uhr") == 0;
}

struct parts {
    int numbers[3];
    size_t digits[3];
    size_t count;
    int named_month;
};

static bool read_word(const char *at, size_t length, struct parts *parts)
{
    char word[TEXT_SIZE] = "";
    memcpy(word, at, length);
    if (word_is_among(word, "t st nd rd th er of de del at um 年 月 日 년 월 일 г r", ' '))
        return true;
    pthread_once(&words_once, index_words);
    const int *meaning = map_get_text(&words, word);
    if (meaning && *meaning != WORD_WEEKDAY)
        parts->named_month = *meaning;
    return meaning && *meaning != WORD_DISPUTED;
}

static bool split_date(const char *at, struct parts *parts)
{
    while (*(at += strspn(at, " ./,-"))) {
        size_t digits = strspn(at, DIGITS);
        size_t letters = strcspn(at, DIGITS " ./,-");
        /* YYYYMMDD */
        if (digits == 8 && parts->count == 0) {
            for (; parts->count < 3; parts->count++)
                parts->numbers[parts->count] =
                    parse_number(&at, parts->digits[parts->count] = parts->count ? 2 : 4);
        } else if (digits > 0 && digits <= 4 && parts->count < 3) {
            parts->digits[parts->count] = digits;
            parts->numbers[parts->count++] = parse_number(&at, digits);
        } else if (digits == 0 && read_word(at, letters, parts)) {
            at += letters;
        } else {
            return false;
        }
    }
    return parts->count == (parts->named_month ? 2 : 3);
}

static void arrange(const struct parts *parts, struct written_date *date)
{
    struct local_time *time = &date->time;
    size_t last = parts->count - 1;
    bool year_is_first = parts->digits[0] == 4;
    size_t year = year_is_first ? 0 : last;
    time->year = parts->numbers[year] + (parts->digits[year] == 2 ? 2000 : 0);
    time->day = parts->numbers[year_is_first ? last : 0];
    time->month = parts->named_month ? parts->named_month : parts->numbers[1];
    /* "No date" is year 0, a year from 1753 (the first that SQL Server has) to 1970, 2099, 2100, or a later
     * year that ends in 99. Other odd years are more likely typing errors. */
    date->is_never = parts->digits[year] == 4 &&
                     (time->year < FIRST_REAL_YEAR || time->year > LAST_REAL_YEAR) &&
                     (time->year == 0 || time->year >= 1753) && (time->year < 2101 || time->year % 100 == 99);
    if (year_is_first || parts->named_month)
        return;
    if (time->month > 12) {
        time->day = parts->numbers[1];
        time->month = parts->numbers[0];
        date->proven = time->month <= 12 ? ORDER_MONTH_FIRST : ORDER_UNKNOWN;
    } else if (time->day > 12) {
        date->proven = ORDER_DAY_FIRST;
    } else {
        date->is_doubtful = time->day != time->month;
    }
}

/* Reads a spreadsheet's count of days, such as 46110, if it lies in this century. */
static bool read_serial(const char *text, struct written_date *date)
{
    char *end;
    double days = strtod(text, &end);
    if (*end != '\0' || strspn(text, DIGITS) != 5 || days < SERIAL_2000 || days >= SERIAL_2100)
        return false;
    time_t seconds = (time_t)llround((days - SERIAL_1970) * 86400);
    struct tm time;
    gmtime_r(&seconds, &time);
    date->time = (struct local_time){time.tm_year + 1900, time.tm_mon + 1, time.tm_mday,        time.tm_hour,
                                     time.tm_min,         time.tm_sec,     seconds % 86400 != 0};
    return true;
}

bool written_date_read(const char *cell, struct written_date *date)
{
    *date = (struct written_date){0};
    char clean[TEXT_SIZE];
    char text[TEXT_SIZE];
    if (!cell_clean(cell, clean, sizeof clean))
        return false;
    fold_text(clean, text, sizeof text);
    if (read_serial(text, date))
        return true;

    char *time = strchr(text, ':');
    if (time) {
        char *colon = time;
        while (time > text && colon - time < 2 && isdigit((unsigned char)time[-1]))
            time--;
        if (time == colon || !read_time(time, date))
            return false;
        *time = '\0';
    }
    struct parts parts = {0};
    if (!split_date(text, &parts))
        return false;
    arrange(&parts, date);
    date->is_dotted = text[strspn(text, DIGITS)] == '.';
    return true;
}

enum date_result written_date_instant(const struct written_date *date, enum date_order order,
                                      enum period_edge edge, const char *zone, int64_t *instant)
{
    struct local_time time = date->time;
    *instant = 0;
    if (date->is_never)
        return DATE_OK;
    /* No country writes the month first with dots. */
    if (date->is_doubtful && order == ORDER_UNKNOWN && !date->is_dotted)
        return DATE_AMBIGUOUS;
    if (date->is_doubtful && order == ORDER_MONTH_FIRST) {
        time.day = date->time.month;
        time.month = date->time.day;
    }
    if (!local_time_to_instant(&time, date->has_offset ? PERIOD_START : edge, date->has_offset ? "UTC" : zone,
                               instant))
        return DATE_IMPOSSIBLE;
    *instant -= date->offset_minutes * MINUTE_MS;
    return DATE_OK;
}
