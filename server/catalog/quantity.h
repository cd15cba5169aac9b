/* Reads pack sizes as people write them, and lists the measures in which unit prices are given. Safe on any
 * thread; the measures returned are static. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum dimension {
    DIMENSION_MASS,
    DIMENSION_VOLUME,
    DIMENSION_LENGTH,
    DIMENSION_AREA,
    DIMENSION_COUNT,
};

/* Sizes are integers, in steps small enough that an ounce and a foot are exact. */
#define SIZE_GRAM INT64_C(1000000000000)
#define SIZE_MILLILITRE SIZE_GRAM
#define SIZE_METRE INT64_C(1000000000)
#define SIZE_SQUARE_METRE INT64_C(1000000000000)
#define SIZE_ITEM INT64_C(1000000)
#define SIZE_OUNCE INT64_C(28349523125000)
#define SIZE_US_FLUID_OUNCE INT64_C(29573529562500)
#define SIZE_IMPERIAL_FLUID_OUNCE INT64_C(28413062500000)
#define SIZE_FOOT INT64_C(304800000)
#define SIZE_SQUARE_FOOT INT64_C(92903040000)

struct quantity {
    enum dimension dimension;
    int64_t size;     /* Of the whole pack; the drained weight where one is declared. */
    bool loose;       /* "per kg": the price is for this much, however much is bought. */
    bool approximate; /* "ca. 2 kg": no unit price follows from it. */
};

/* Reads "500 g", "6 x 330 ml", "400 g (265 g drained)", "1 lb 4 oz", "per kg" and the like. False when the
 * text does not state one size beyond doubt. `imperial` picks British pints and fluid ounces over American
 * ones. */
bool quantity_parse(const char *text, bool imperial, struct quantity *quantity);

/* The amount of goods that a unit price is for. */
struct measure {
    const char *name; /* "100 g" */
    uint32_t count;
    const char *unit;
    enum dimension dimension;
    int64_t size;
};

/* Ends with a NULL name. */
extern const struct measure measures[];

/* The measure of exactly this size, or NULL. */
const struct measure *measure_of(const struct quantity *quantity);

/* The measure that a text such as "100 g", "kg" or "per litre" means, or NULL. */
const struct measure *measure_parse(const char *text);
