/* A local search for broken cuts that round down: with a whole size for each lot, the sizes in the
 * melts, each divided and rounded down, add up to no more than those of all ingots do. */
#include "kernel.h"

enum { MOST_STEPS = 8 };

typedef struct {
    whole lot_count, column_count, most_divisor, try_count;
    const whole *demands;
    const whole *first_entry, *entry_column, *entry_count; /* the columns that have each lot */
    const double *amounts;
    whole *sums; /* by column: room to work in */
    /* What each try has found. */
    whole *divisors, *sizes;
    double *excess;
} Support;

typedef struct {
    const Support *support;
    whole *sizes;
    int divisor, total;
    double used; /* by the melts */
} Cut;

/* What the melts would use more, were the lot's size larger by `change`. */
static double rise(const Cut *cut, int lot, int change) {
    const Support *s = cut->support;
    double more = 0;
    for (whole n = s->first_entry[lot]; n < s->first_entry[lot + 1]; n++) {
        int sum = s->sums[s->entry_column[n]], after = sum + change * s->entry_count[n];
        more += s->amounts[s->entry_column[n]] * (after / cut->divisor - sum / cut->divisor);
    }
    return more;
}

static void resize(Cut *cut, int lot, int size) {
    const Support *s = cut->support;
    int change = size - cut->sizes[lot];
    cut->used += rise(cut, lot, change), cut->total += change * s->demands[lot];
    for (whole n = s->first_entry[lot]; n < s->first_entry[lot + 1]; n++)
        s->sums[s->entry_column[n]] += change * s->entry_count[n];
    cut->sizes[lot] = size;
}

/* The excess, and a bonus for a large remainder, or sizes of 0 would draw every search. */
static double merit(double used, int total, int divisor) {
    return used - total / divisor + 0.8 * (total % divisor) / divisor;
}

static bool is_near(const Cut *cut, int lot) {
    const Support *s = cut->support;
    for (whole n = s->first_entry[lot]; n < s->first_entry[lot + 1]; n++)
        if (s->sums[s->entry_column[n]]) return true;
    return false;
}

/* The best change of one size. Of equal cuts, one with fewer lots is better. */
static bool climb(Cut *cut) {
    const Support *s = cut->support;
    double best = merit(cut->used, cut->total, cut->divisor) + 1e-6;
    int best_lot = -1, best_size = 0;
    for (int lot = 0; lot < s->lot_count; lot++) {
        for (int size = 0, end = is_near(cut, lot) ? cut->divisor : 0; size < end; size++) {
            int change = size - cut->sizes[lot], total = cut->total + change * s->demands[lot];
            double own = merit(cut->used + rise(cut, lot, change), total, cut->divisor);
            if ((own += 1e-3 * (!size - !cut->sizes[lot])) > best)
                best = own, best_lot = lot, best_size = size;
        }
    }
    if (best_lot >= 0) resize(cut, best_lot, best_size);
    return best_lot >= 0;
}

/* A few lots that share melts get a size. */
static void scatter(Cut *cut, uint64_t *random) {
    int lots = cut->support->lot_count;
    for (int left = 2 + random_below(random, 3); left; left--) {
        int lot = random_below(random, lots);
        for (int tries = lots; tries && cut->total && (cut->sizes[lot] || !is_near(cut, lot));
             tries--)
            lot = (lot + 1) % lots;
        resize(cut, lot, 1 + random_below(random, cut->divisor - 1));
    }
}

EXPORT void rounding_cuts(const Support *s, uint64_t seed) {
    for (int n = 0; n < s->try_count; n++) {
        Cut cut = {s, &s->sizes[n * s->lot_count], 2 + n % (s->most_divisor - 1)};
        memset(s->sums, 0, s->column_count * sizeof(whole));
        scatter(&cut, &seed);
        for (int step = 0; step < MOST_STEPS && climb(&cut);) step++;
        s->divisors[n] = cut.divisor, s->excess[n] = cut.used - cut.total / cut.divisor;
    }
}
