/* A local search for broken cuts that round down: with a whole size for each piece type, the sizes
 * in the melts, each divided and rounded down, add up to no more than those of all ingots do. */
#include "kernel.h"

enum { MOST_STEPS = 8 };

typedef struct {
    whole piece_type_count, column_count, most_divisor, try_count;
    const whole *demands;
    const whole *first_entry, *entry_column,
        *entry_count; /* the columns that have each piece type */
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

/* What the melts would use more, were the piece type's size larger by `change`. */
static double rise(const Cut *cut, int piece_type, int change) {
    const Support *s = cut->support;
    double more = 0;
    for (whole n = s->first_entry[piece_type]; n < s->first_entry[piece_type + 1]; n++) {
        int sum = s->sums[s->entry_column[n]], after = sum + change * s->entry_count[n];
        more += s->amounts[s->entry_column[n]] * (after / cut->divisor - sum / cut->divisor);
    }
    return more;
}

static void resize(Cut *cut, int piece_type, int size) {
    const Support *s = cut->support;
    int change = size - cut->sizes[piece_type];
    cut->used += rise(cut, piece_type, change), cut->total += change * s->demands[piece_type];
    for (whole n = s->first_entry[piece_type]; n < s->first_entry[piece_type + 1]; n++)
        s->sums[s->entry_column[n]] += change * s->entry_count[n];
    cut->sizes[piece_type] = size;
}

/* The excess, and a bonus for a large remainder, or sizes of 0 would draw every search. */
static double merit(double used, int total, int divisor) {
    return used - total / divisor + 0.8 * (total % divisor) / divisor;
}

static bool is_near(const Cut *cut, int piece_type) {
    const Support *s = cut->support;
    for (whole n = s->first_entry[piece_type]; n < s->first_entry[piece_type + 1]; n++)
        if (s->sums[s->entry_column[n]]) return true;
    return false;
}

/* The best change of one size. Of equal cuts, one with fewer piece types is better. */
static bool climb(Cut *cut) {
    const Support *s = cut->support;
    double best = merit(cut->used, cut->total, cut->divisor) + 1e-6;
    int best_piece_type = -1, best_size = 0;
    for (int piece_type = 0; piece_type < s->piece_type_count; piece_type++) {
        for (int size = 0, end = is_near(cut, piece_type) ? cut->divisor : 0; size < end; size++) {
            int change = size - cut->sizes[piece_type],
                total = cut->total + change * s->demands[piece_type];
            double own = merit(cut->used + rise(cut, piece_type, change), total, cut->divisor);
            if ((own += 1e-3 * (!size - !cut->sizes[piece_type])) > best)
                best = own, best_piece_type = piece_type, best_size = size;
        }
    }
    if (best_piece_type >= 0) resize(cut, best_piece_type, best_size);
    return best_piece_type >= 0;
}

/* A few piece types that share melts get a size. */
static void scatter(Cut *cut, uint64_t *random) {
    int piece_types = cut->support->piece_type_count;
    for (int left = 2 + random_below(random, 3); left; left--) {
        int piece_type = random_below(random, piece_types);
        for (int tries = piece_types;
             tries && cut->total && (cut->sizes[piece_type] || !is_near(cut, piece_type)); tries--)
            piece_type = (piece_type + 1) % piece_types;
        resize(cut, piece_type, 1 + random_below(random, cut->divisor - 1));
    }
}

EXPORT void rounding_cuts(const Support *s, uint64_t seed) {
    for (int n = 0; n < s->try_count; n++) {
        Cut cut = {s, &s->sizes[n * s->piece_type_count], 2 + n % (s->most_divisor - 1)};
        memset(s->sums, 0, s->column_count * sizeof(whole));
        scatter(&cut, &seed);
        for (int step = 0; step < MOST_STEPS && climb(&cut);) step++;
        s->divisors[n] = cut.divisor, s->excess[n] = cut.used - cut.total / cut.divisor;
    }
}
