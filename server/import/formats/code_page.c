/* uchardet's statistics need prose, and a price list is short names in capitals. So each likely code page is
 * tried, and judged by whether the letters it gives belong to one language's alphabet and the header row
 * makes sense. uchardet settles what that leaves open. */
#include "server/import/formats/code_page.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include <uchardet.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/ulocdata.h>
#include <unicode/uscript.h>
#include <unicode/utf8.h>

#include "server/base/map.h"
#include "server/import/vocabulary/header.h"

enum {
    SAMPLE_SIZE = 32 * 1024, /* Bytes of non-ASCII words that are scored. */
    HEAD_SIZE = 2048,        /* Bytes searched for known headers, and the longest word. */
    SMALL_SAMPLE = 20,       /* Bytes. A smaller sample proves little, so doubt is reported sooner. */
    /* The rest are scores. A page's score is the mean over its non-ASCII characters. */
    PERFECT_FIT = 1000,
    CLOSE_FIT = 15,              /* Scores this close are a tie, which preference() breaks. */
    HEADER_BONUS = 300,          /* For each known header: strong evidence. */
    RARE_PENALTY = 20,           /* Just enough to lose a tie to a common page. */
    FITS_ANYTHING_PENALTY = 200, /* For Thai, in which nearly every byte is a letter. */
};

struct code_page {
    const char *name;
    const char *languages; /* Each is followed by a space. */
    int penalty;
};

#define WESTERN "en de fr es it pt nl sv da nb fi is ca et sq "
#define CENTRAL "hr pl cs sk hu sl ro bs de "
#define CYRILLIC "ru uk bg sr mk be "

/* The commoner first. */
static const struct code_page code_pages[] = {
    {"windows-1252", WESTERN, 0},
    {"windows-1250", CENTRAL, 0},
    {"windows-1251", CYRILLIC, 0},
    {"windows-1255", "he ", 0},
    {"GB18030", "zh ", 0},
    {"windows-1253", "el ", 0},
    {"windows-1254", "tr ", 0},
    {"windows-1257", "lt lv et ", 0},
    {"windows-1256", "ar fa ", RARE_PENALTY},
    {"Big5", "zh_Hant ", RARE_PENALTY},
    {"Shift_JIS", "ja ", 0},
    {"windows-949", "ko ", RARE_PENALTY},
    {"EUC-JP", "ja ", 2 * RARE_PENALTY},
    {"windows-874", "th ", FITS_ANYTHING_PENALTY},
    {"ISO-8859-2", CENTRAL, RARE_PENALTY},
    {"ISO-8859-15", WESTERN, RARE_PENALTY},
    {"IBM850", WESTERN, RARE_PENALTY},
    {"IBM852", CENTRAL, RARE_PENALTY},
    {"macintosh", WESTERN, RARE_PENALTY},
    {"IBM866", CYRILLIC, RARE_PENALTY},
    {"IBM862", "he ", RARE_PENALTY},
    {"KOI8-R", CYRILLIC, RARE_PENALTY},
    {"ISO-8859-5", CYRILLIC, RARE_PENALTY},
    {"ISO-8859-7", "el ", RARE_PENALTY},
};

struct candidate {
    const struct code_page *page;
    struct buffer text;
    int score;
    bool fits_locale;
};

static bool is_letter(UChar32 letter)
{
    return u_isalpha(letter) || u_charType(letter) == U_NON_SPACING_MARK;
}

static bool is_latin(UChar32 letter)
{
    UErrorCode status = U_ZERO_ERROR;
    return uscript_getScript(letter, &status) == USCRIPT_LATIN;
}

/* Opening quotes, and the signs of "°C" and "µg". */
static bool opens_word(UChar32 sign, UChar32 after)
{
    return sign == 0x00AB || (sign >= 0x2018 && sign <= 0x201E) || (sign == 0x00B0 && after == 'C') ||
           (sign == 0x00B5 && after == 'g');
}

/* Whether a character is a punctuation mark, space or symbol in a place where real text has one. */
static bool is_plausible_sign(UChar32 before, UChar32 sign, UChar32 after)
{
    static const UChar32 within_words[] = {0x00A0, 0x00B4, 0x2013, 0x2019};
    static const UChar32 beside_words[] = {0x00A3, 0x00A5, 0x00A9, 0x00AB, 0x00B0, 0x00B2, 0x00B3,
                                           0x00BB, 0x00BC, 0x00BD, 0x00BE, 0x00D7, 0x2014, 0x2018,
                                           0x201C, 0x201D, 0x201E, 0x2026, 0x20AA, 0x20AC, 0x2116,
                                           0x00BA, 0x00AA, 0x00B5, 0x00AE, 0x2122};
    for (size_t i = 0; i < COUNT_OF(within_words); i++)
        if (sign == within_words[i])
            return true;
    for (size_t i = 0; i < COUNT_OF(beside_words); i++)
        if (sign == beside_words[i])
            return !is_letter(after) || (!is_letter(before) && opens_word(sign, after));
    return (sign >= 0x3000 && sign <= 0x303F) || (sign >= 0xFF01 && sign <= 0xFF5E) || sign == 0xFFE5;
}

/* Judges window[2] by its neighbours. In real text, accented letters stand among plain ones, alphabets do not
 * mix within a word, capitals do not follow small letters, and Hebrew and Greek final forms end a word. A
 * wrong code page breaks these rules. */
static bool is_plausible_letter(const UChar32 window[4])
{
    UChar32 before = window[1];
    UChar32 letter = window[2];
    UChar32 after = window[3];
    if (u_isupper(letter) && u_islower(before))
        return false;
    if (is_latin(letter)) {
        bool is_third_accent = window[0] >= 0x80 && before >= 0x80 && u_isalpha(before);
        bool is_lone = !is_letter(before) && !is_letter(after);
        bool is_odd_case = letter != 0x00DF && u_islower(letter) && u_isupper(after);
        return !is_third_accent && !is_odd_case && !(is_lone && (u_isdigit(after) || u_isupper(letter)));
    }
    if (letter >= 0x2E80) /* Chinese, Japanese and Korean. */
        return !is_latin(before) || !is_latin(after);
    bool is_final_form = letter == 0x05DA || letter == 0x05DD || letter == 0x05DF || letter == 0x05E3 ||
                         letter == 0x05E5 || letter == 0x03C2;
    return !is_latin(before) && !is_latin(after) && !(is_final_form && u_isalpha(after));
}

/* A letter outside the language's alphabet still scores a little, since brand names have foreign letters
 * and ICU lists only the commonest ideographs. Alphabets with ideographs all have U+4E00. */
static int letter_fit(const USet *alphabet, UChar32 letter)
{
    if (uset_contains(alphabet, letter))
        return PERFECT_FIT;
    return u_hasBinaryProperty(letter, UCHAR_IDEOGRAPHIC) && uset_contains(alphabet, 0x4E00)
               ? PERFECT_FIT * 3 / 4
               : PERFECT_FIT / 2;
}

/* Of USet, by language. ICU takes milliseconds to make one, so they are made once and kept. */
static struct map alphabets;
static pthread_mutex_t alphabets_lock = PTHREAD_MUTEX_INITIALIZER;

static const USet *alphabet_of(const char *language)
{
    pthread_mutex_lock(&alphabets_lock);
    USet *alphabet = map_get_text(&alphabets, language);
    if (!alphabet) {
        UErrorCode status = U_ZERO_ERROR;
        ULocaleData *data = ulocdata_open(language, &status);
        alphabet = uset_openEmpty();
        ulocdata_getExemplarSet(data, alphabet, USET_CASE_INSENSITIVE, ULOCDATA_ES_STANDARD, &status);
        ulocdata_close(data);
        map_put_text(&alphabets, language, alphabet);
    }
    pthread_mutex_unlock(&alphabets_lock);
    return alphabet;
}

static int fit_with(const struct buffer *text, const char *language)
{
    const USet *alphabet = alphabet_of(language);
    int64_t seen = 0;
    int64_t score = 0;
    UChar32 window[4] = {' ', ' ', ' ', ' '};
    for (size_t i = 0; i <= text->size;) {
        memmove(window, window + 1, 3 * sizeof *window);
        U8_NEXT_OR_FFFD(text->data, i, text->size + 1, window[3]);
        if (window[2] < 0x80)
            continue;
        seen++;
        if (is_plausible_sign(window[1], window[2], window[3]))
            score += PERFECT_FIT;
        else if (is_letter(window[2]) && is_plausible_letter(window))
            score += letter_fit(alphabet, window[2]);
    }
    return seen ? (int)(score / seen) : 0;
}

/* Counts the known headers among the first cells, however they are separated. */
static int known_headers(const char *name, const char *bytes, size_t size)
{
    struct buffer head = {0};
    int count = 0;
    convert_to_utf8(name, bytes, size < HEAD_SIZE ? size : HEAD_SIZE, &head);
    char *rest;
    for (char *cell = strtok_r(head.data, ",;|\t\r\n", &rest); cell;
         cell = strtok_r(NULL, ",;|\t\r\n", &rest)) {
        bool is_ascii = true;
        for (const char *at = cell; *at; at++)
            is_ascii = is_ascii && !(*at & 0x80);
        count += !is_ascii && header_is_known(cell);
    }
    buffer_free(&head);
    return count;
}

static void score_candidate(struct candidate *candidate, const struct buffer *sample, const char *locale)
{
    convert_to_utf8(candidate->page->name, sample->data, sample->size, &candidate->text);
    int own_fit = -PERFECT_FIT;
    for (const char *at = candidate->page->languages; *at; at = strchr(at, ' ') + 1) {
        char language[16] = "";
        memcpy(language, at, strcspn(at, " "));
        int fit = fit_with(&candidate->text, language);
        if (fit > candidate->score)
            candidate->score = fit;
        if (strncmp(language, locale, 2) == 0)
            own_fit = fit;
    }
    candidate->fits_locale = own_fit + CLOSE_FIT >= candidate->score;
}

/* The words that hold a byte beyond ASCII. No code page uses these separators inside a character. */
static void collect_sample(const char *bytes, size_t size, struct buffer *sample)
{
    size_t start = 0;
    bool has_high_byte = false;
    for (size_t i = 0; i <= size && sample->size < SAMPLE_SIZE; i++) {
        if (i < size && i - start < HEAD_SIZE && !strchr(" ,;\t\r\n\"", bytes[i])) {
            has_high_byte = has_high_byte || bytes[i] & 0x80;
            continue;
        }
        if (has_high_byte) {
            buffer_add(sample, bytes + start, i - start);
            buffer_add_byte(sample, ' ');
        }
        start = i + 1;
        has_high_byte = false;
    }
    buffer_add_byte(sample, ' ');
}

static void ask_uchardet(const struct buffer *sample, struct buffer *text)
{
    uchardet_t detector = uchardet_new();
    uchardet_handle_data(detector, sample->data, sample->size);
    uchardet_data_end(detector);
    const char *name = uchardet_get_charset(detector);
    if (*name)
        convert_to_utf8(name, sample->data, sample->size, text);
    uchardet_delete(detector);
}

static bool same_text(const struct buffer *a, const struct buffer *b)
{
    return a->data && b->data && a->size == b->size && memcmp(a->data, b->data, a->size) == 0;
}

/* Among code pages that fit equally: the store's language, then uchardet's choice where the script is not
 * Latin (there it is reliable), then the commoner. */
static int preference(const struct candidate *candidate, const struct buffer *detected)
{
    const char *languages = candidate->page->languages;
    bool is_latin_page = strstr(languages, "de ") || strstr(languages, "tr ") || strstr(languages, "lt ");
    return 2 * candidate->fits_locale + (!is_latin_page && same_text(&candidate->text, detected));
}

void guess_code_page(const char *bytes, size_t size, const char *locale, struct encoding *encoding)
{
    struct buffer sample = {0};
    struct buffer detected = {0};
    struct candidate candidates[COUNT_OF(code_pages)];
    collect_sample(bytes, size, &sample);
    ask_uchardet(&sample, &detected);

    struct candidate *top = candidates;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        candidates[i] = (struct candidate){.page = &code_pages[i]};
        score_candidate(&candidates[i], &sample, locale);
        candidates[i].score += HEADER_BONUS * known_headers(code_pages[i].name, bytes, size);
        if (preference(&candidates[i], &detected) == 0 || code_pages[i].penalty == RARE_PENALTY)
            candidates[i].score -= code_pages[i].penalty;
        if (candidates[i].score > top->score)
            top = &candidates[i];
    }
    struct candidate *best = top;
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        if (candidates[i].score + CLOSE_FIT >= top->score &&
            preference(&candidates[i], &detected) > preference(best, &detected))
            best = &candidates[i];
    snprintf(encoding->name, sizeof encoding->name, "%s", best->page->name);

    for (size_t i = COUNT_OF(candidates); i-- > 0;) {
        bool is_close =
            candidates[i].score + (sample.size < SMALL_SAMPLE ? FITS_ANYTHING_PENALTY : CLOSE_FIT) >=
            best->score;
        bool is_less_preferred = sample.size >= SMALL_SAMPLE &&
                                 preference(&candidates[i], &detected) < preference(best, &detected);
        if (is_close && !is_less_preferred && !same_text(&candidates[i].text, &best->text))
            snprintf(encoding->alternative, sizeof encoding->alternative, "%s", candidates[i].page->name);
    }
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        buffer_free(&candidates[i].text);
    buffer_free(&detected);
    buffer_free(&sample);
}
