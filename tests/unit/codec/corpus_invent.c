#include <ctype.h>
#include <string.h>

#include "server/base/buffer.h"
#include "tests/unit/codec/corpus.h"
#include "tests/unit/support/test.h"

#define OFFER_ENDS_MS 1790000000000

struct market {
    struct label_store store;
    unsigned weight;
    const char *words; /* Each ends in a space. */
};

static const struct market markets[] = {
    {{"GBP", 2, "en-GB", "Europe/London"},
     4,
     "whole milk oat biscuits strawberry jam smoked bacon mature cheddar washing liquid free range eggs "
     "orange juice "
     "dark chocolate kitchen towel sparkling water baked beans frozen peas with sea salt & vinegar 2-ply "
     "70% "},
    {{"EUR", 2, "de-DE", "Europe/Berlin"},
     4,
     "vollkorn brot bergkäse würzig apfelsaft naturtrüb joghurt mild kaffee gemahlen zahnpasta kräuter "
     "gewürz gurken "
     "nudeln bio tomaten passiert mit haselnuss waschmittel 3,5% "},
    {{"EUR", 2, "fr-FR", "Europe/Paris"},
     3,
     "beurre doux crème fraîche confiture d'abricots jambon supérieur café moulu pâtes huile d'olive vierge "
     "extra "
     "yaourt nature au lait entier quatre-quarts "},
    {{"EUR", 2, "es-ES", "Europe/Madrid"},
     2,
     "aceite de oliva atún claro queso curado galletas maría zumo piña arroz redondo champú suave garbanzos "
     "cocidos "},
    {{"PLN", 2, "pl-PL", "Europe/Warsaw"},
     2,
     "mleko świeże masło ekstra kiełbasa wiejska sok jabłkowy herbata czarna mąka pszenna płyn do naczyń "
     "żytni "},
    {{"USD", 2, "en-US", "America/Chicago"},
     2,
     "peanut butter creamy maple syrup ground beef paper plates cold brew coffee tortilla chips family "
     "size "},
    {{"UAH", 2, "uk-UA", "Europe/Kyiv"},
     1,
     "молоко хліб житній сир твердий сік яблучний чай зелений гречка олія "},
    {{"JPY", 0, "ja-JP", "Asia/Tokyo"}, 1, "北海道 牛乳 緑茶 しょうゆ 味噌 無添加 カレー 中辛 食パン 国産 "},
    {{"ILS", 2, "he-IL", "Asia/Jerusalem"}, 1, "חלב טרי לחם מלא גבינה לבנה שמן זית קפה שחור טחינה "},
};

static const struct market *pick_market(uint64_t *seed)
{
    for (;;) {
        const struct market *market = &markets[test_random_below(seed, COUNT_OF(markets))];
        if (test_random_below(seed, 4) < market->weight)
            return market;
    }
}

/* Tills often keep names in capitals. */
static char *invent_words(const struct market *market, unsigned count, uint64_t *seed)
{
    struct buffer text = {0};
    for (unsigned i = 0; i < count; i++) {
        const char *word = market->words + test_random_below(seed, strlen(market->words) - 1);
        while (word > market->words && word[-1] != ' ')
            word--;
        buffer_printf(&text, "%s%.*s", i ? " " : "", (int)strcspn(word, " "), word);
    }
    char *words = buffer_take(&text);
    size_t capitals = test_random_below(seed, 2) ? 1 : strlen(words);
    for (size_t i = 0; i < capitals; i++)
        words[i] = (char)toupper((unsigned char)words[i]);
    return words;
}

static const char *const *invent_gtin(struct corpus *corpus, uint64_t *seed)
{
    char *digits = corpus_own(corpus, xcalloc(14, 1));
    unsigned sum = 0;
    for (unsigned i = 0; i < 12; i++) {
        unsigned digit = i ? test_random_below(seed, 10) : 3 + test_random_below(seed, 7);
        digits[i] = (char)('0' + digit);
        sum += digit * (i % 2 ? 3 : 1);
    }
    digits[12] = (char)('0' + (10 - sum % 10) % 10);
    return corpus_own(corpus, xmemdup(&digits, sizeof digits));
}

static void set_price(struct label_content *label, int64_t price, unsigned grams)
{
    label->price = price;
    label->unit_price =
        (struct label_unit_price){(price * 1000 + grams / 2) / grams, label->store.decimals, {1, "kg"}};
}

static struct corpus_change invent_change(struct corpus *corpus, uint64_t *seed)
{
    const struct market *market = pick_market(seed);
    unsigned grams = 25 * (2 + test_random_below(seed, 40));
    struct label_content label = {
        .store = market->store,
        .sku = corpus_own(corpus, xasprintf("%07u", test_random_below(seed, 10000000))),
        .name = corpus_own(corpus, invent_words(market, 2 + test_random_below(seed, 4), seed)),
        .brand = corpus_own(corpus, invent_words(market, 1, seed)),
        .quantity = corpus_own(corpus, xasprintf("%u g", grams)),
        .gtins = invent_gtin(corpus, seed),
        .gtin_count = 1,
    };
    set_price(&label, 39 + test_random_below(seed, test_random_below(seed, 6) ? 800 : 4000), grams);
    struct corpus_change change = {label, label};
    if (test_random_below(seed, 4)) {
        set_price(&change.after, label.price + 1 + test_random_below(seed, label.price / 5), grams);
        return change;
    }
    change.after.on_offer = true;
    change.after.prior_price = label.price;
    change.after.prior_is_30_day_low = test_random_below(seed, 2);
    change.after.percent_off = 10 + test_random_below(seed, 40);
    change.after.offer_ends_ms =
        test_random_below(seed, 2) ? OFFER_ENDS_MS + 86400000LL * test_random_below(seed, 365) : 0;
    set_price(&change.after, label.price * (100 - change.after.percent_off) / 100, grams);
    return test_random_below(seed, 2) ? change : (struct corpus_change){change.after, change.before};
}

struct corpus corpus_invent(uint64_t seed, size_t count)
{
    struct corpus corpus = {.source = "invented products"};
    while (corpus.count < count) {
        struct corpus_change change = invent_change(&corpus, &seed);
        corpus_add(&corpus, &change);
    }
    return corpus;
}
