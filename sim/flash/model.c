#include "sim/flash/model.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/world/random.h"

#define WORD_BYTES 4u
#define PAGE_WORDS (FLASH_PAGE_BYTES / WORD_BYTES)
#define VIOLATION_BYTES 96

struct page {
    uint32_t wear;
    uint8_t *needs_erase; /* A bit for each word that must be erased before a write; NULL if none. */
};

/* A planned power cut. */
struct cut {
    bool planned;
    bool happened;
    uint64_t operations_left;
    uint64_t seed;
    void (*callback)(void *context);
    void *context;
};

struct flash_model {
    struct flash hal;
    uint8_t *memory;
    struct flash_counts counts;
    struct cut cut;
    void (*listener)(void *context, const char *text);
    void *listener_context;
    char first_violation[VIOLATION_BYTES];
    struct page pages[];
};

/* Every model is a private mapping of one file of erased bytes, so only written pages take memory. */
static int erased_file = -1;
static pthread_once_t erased_file_once = PTHREAD_ONCE_INIT;

static void create_erased_file(void)
{
    uint8_t page[FLASH_PAGE_BYTES];
    memset(page, 0xFF, sizeof page);
    int file = memfd_create("erased-flash", MFD_CLOEXEC);
    if (file < 0)
        return;
    for (uint32_t done = 0; done < FLASH_MODEL_MAX_BYTES; done += sizeof page) {
        if (write(file, page, sizeof page) != (ssize_t)sizeof page) {
            close(file);
            return;
        }
    }
    erased_file = file;
}

static uint32_t byte_count(const struct flash_model *model)
{
    return model->hal.size - model->hal.origin;
}

static bool in_range(const struct flash_model *model, uint32_t address, size_t length)
{
    return address >= model->hal.origin && address <= model->hal.size && length <= model->hal.size - address;
}

static void record_violation(struct flash_model *model, const char *what, uint32_t address)
{
    char text[VIOLATION_BYTES];
    snprintf(text, sizeof text, "flash: %s at 0x%05" PRIx32, what, address);
    if (model->counts.violations++ == 0)
        memcpy(model->first_violation, text, sizeof text);
    if (model->listener)
        model->listener(model->listener_context, text);
}

/* Marks the word at `offset` as needing an erase. Returns whether it was marked already. */
static bool mark_needs_erase(struct flash_model *model, uint32_t offset)
{
    struct page *page = &model->pages[offset / FLASH_PAGE_BYTES];
    if (!page->needs_erase && !(page->needs_erase = calloc(PAGE_WORDS / 8, 1)))
        abort(); /* The flash interface cannot return a failure. */
    uint32_t word = offset % FLASH_PAGE_BYTES / WORD_BYTES;
    bool was_marked = (page->needs_erase[word / 8] >> word % 8) & 1;
    page->needs_erase[word / 8] |= 1u << word % 8;
    return was_marked;
}

static bool power_fails_now(struct cut *cut)
{
    return cut->planned && cut->operations_left-- == 0;
}

static void lose_power(struct cut *cut)
{
    cut->planned = false;
    cut->happened = true;
    if (cut->callback)
        cut->callback(cut->context);
}

/* How far an interrupted operation got. None and all are the hardest for firmware, since the contents then
 * show no sign of the interruption. */
enum progress {
    PROGRESS_NONE,
    PROGRESS_FEW_BITS,
    PROGRESS_HALF,
    PROGRESS_ALL,
    PROGRESS_KINDS
};

/* The bits of one word that the operation got to. PROGRESS_FEW_BITS is one bit, in one word out of 16. */
static uint32_t bits_reached(enum progress progress, uint64_t *seed)
{
    uint64_t random = sim_random(seed);
    switch (progress) {
    case PROGRESS_NONE:
        return 0;
    case PROGRESS_FEW_BITS:
        return (random >> 32) % 16 == 0 ? 1u << random % 32 : 0;
    case PROGRESS_HALF:
        return (uint32_t)random;
    default:
        return UINT32_MAX;
    }
}

static void program_word(struct flash_model *model, uint32_t address, uint32_t value)
{
    uint32_t offset = address - model->hal.origin;
    uint32_t word;
    memcpy(&word, model->memory + offset, sizeof word);
    if (mark_needs_erase(model, offset))
        record_violation(model, word == UINT32_MAX ? "repeated write" : "write without erase", address);
    bool fails = power_fails_now(&model->cut);
    if (fails)
        value |= ~bits_reached(sim_random(&model->cut.seed) % PROGRESS_KINDS, &model->cut.seed);
    word &= value;
    memcpy(model->memory + offset, &word, sizeof word);
    model->counts.words++;
    if (fails)
        lose_power(&model->cut);
}

static void program(void *context, uint32_t address, const void *data, size_t length)
{
    struct flash_model *model = context;
    if (model->cut.happened)
        return;
    if (address % WORD_BYTES || length % WORD_BYTES) {
        record_violation(model, "misaligned write", address);
    } else if (!in_range(model, address, length)) {
        record_violation(model, "write out of range", address);
    } else {
        for (uint32_t done = 0; done < length && !model->cut.happened; done += WORD_BYTES) {
            uint32_t value;
            memcpy(&value, (const uint8_t *)data + done, sizeof value);
            program_word(model, address + done, value);
        }
    }
}

static void erase_in_part(struct flash_model *model, uint32_t page_offset)
{
    enum progress progress = sim_random(&model->cut.seed) % PROGRESS_KINDS;
    for (uint32_t offset = page_offset; offset < page_offset + FLASH_PAGE_BYTES; offset += WORD_BYTES) {
        uint32_t word;
        memcpy(&word, model->memory + offset, sizeof word);
        word |= bits_reached(progress, &model->cut.seed);
        memcpy(model->memory + offset, &word, sizeof word);
        mark_needs_erase(model, offset);
    }
}

static void erase_whole(struct flash_model *model, uint32_t offset)
{
    struct page *page = &model->pages[offset / FLASH_PAGE_BYTES];
    if (!page->needs_erase)
        return;
    free(page->needs_erase);
    page->needs_erase = NULL;
    /* Dropping the private copy frees its memory and shows the erased file again. That works only if the
     * host's pages are as large as the flash's. */
    if (sysconf(_SC_PAGESIZE) != FLASH_PAGE_BYTES ||
        madvise(model->memory + offset, FLASH_PAGE_BYTES, MADV_DONTNEED) != 0)
        memset(model->memory + offset, 0xFF, FLASH_PAGE_BYTES);
}

static void erase(void *context, uint32_t address)
{
    struct flash_model *model = context;
    if (model->cut.happened)
        return;
    if (address % FLASH_PAGE_BYTES || !in_range(model, address, FLASH_PAGE_BYTES)) {
        record_violation(model, address % FLASH_PAGE_BYTES ? "misaligned erase" : "erase out of range",
                         address);
        return;
    }
    uint32_t offset = address - model->hal.origin;
    uint32_t wear = ++model->pages[offset / FLASH_PAGE_BYTES].wear;
    model->counts.erases++;
    if (wear > model->counts.worst_wear)
        model->counts.worst_wear = wear;
    if (wear == FLASH_MODEL_ENDURANCE + 1)
        record_violation(model, "page worn out", address);
    if (power_fails_now(&model->cut)) {
        erase_in_part(model, offset);
        lose_power(&model->cut);
    } else {
        erase_whole(model, offset);
    }
}

struct flash_model *flash_model_new(uint32_t origin, uint32_t end)
{
    if (end <= origin || end - origin > FLASH_MODEL_MAX_BYTES || (origin | end) % FLASH_PAGE_BYTES)
        return NULL;
    pthread_once(&erased_file_once, create_erased_file);
    struct flash_model *model =
        calloc(1, sizeof *model + (end - origin) / FLASH_PAGE_BYTES * sizeof model->pages[0]);
    if (!model)
        return NULL;
    model->memory =
        mmap(NULL, end - origin, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_NORESERVE, erased_file, 0);
    if (model->memory == MAP_FAILED) {
        free(model);
        return NULL;
    }
    model->hal = (struct flash){model, model->memory, origin, end, program, erase};
    return model;
}

struct flash_model *flash_model_copy(const struct flash_model *model)
{
    struct flash_model *copy = flash_model_new(model->hal.origin, model->hal.size);
    if (!copy)
        return NULL;
    copy->counts = model->counts;
    memcpy(copy->first_violation, model->first_violation, sizeof copy->first_violation);
    for (uint32_t offset = 0; offset < byte_count(model); offset += FLASH_PAGE_BYTES) {
        const struct page *from = &model->pages[offset / FLASH_PAGE_BYTES];
        struct page *to = &copy->pages[offset / FLASH_PAGE_BYTES];
        to->wear = from->wear;
        if (!from->needs_erase)
            continue;
        mark_needs_erase(copy, offset);
        memcpy(to->needs_erase, from->needs_erase, PAGE_WORDS / 8);
        memcpy(copy->memory + offset, model->memory + offset, FLASH_PAGE_BYTES);
    }
    return copy;
}

void flash_model_free(struct flash_model *model)
{
    if (!model)
        return;
    for (uint32_t page = 0; page < byte_count(model) / FLASH_PAGE_BYTES; page++)
        free(model->pages[page].needs_erase);
    munmap(model->memory, byte_count(model));
    free(model);
}

const struct flash *flash_model_hal(const struct flash_model *model)
{
    return &model->hal;
}

bool flash_model_load(struct flash_model *model, uint32_t address, const void *data, size_t length)
{
    if (!in_range(model, address, length))
        return false;
    const uint8_t *bytes = data;
    uint32_t offset = address - model->hal.origin;
    for (uint32_t i = 0; i < length; i++) {
        if (model->memory[offset + i] == bytes[i])
            continue;
        model->memory[offset + i] = bytes[i];
        mark_needs_erase(model, offset + i);
    }
    return true;
}

struct flash_counts flash_model_counts(const struct flash_model *model)
{
    return model->counts;
}

const char *flash_model_violation(const struct flash_model *model)
{
    return model->counts.violations ? model->first_violation : NULL;
}

void flash_model_on_violation(struct flash_model *model, void (*listener)(void *context, const char *text),
                              void *context)
{
    model->listener = listener;
    model->listener_context = context;
}

void flash_model_plan_cut(struct flash_model *model, uint64_t operations, uint64_t seed,
                          void (*on_cut)(void *context), void *context)
{
    model->cut = (struct cut){true, model->cut.happened, operations, seed, on_cut, context};
}

bool flash_model_is_cut(const struct flash_model *model)
{
    return model->cut.happened;
}

void flash_model_power_on(struct flash_model *model)
{
    model->cut = (struct cut){0};
}
