/* How many plates with open runners a melt needs. */
#include "pricing.h"

#include <math.h>

static double whole_plates(double shares) { return ceil(shares - 1e-9); }

/* The fewest plates of a group with open runners that a melt needs. Each has one height. */
double plates_needed(const Melts *m, int group, const int32_t *picks, int count) {
    double places = 0, load = 0, by_height = 0;
    for (int n = 0; n < count; n++) {
        int piece_type = picks[2 * n], is_first = m->piece_types[piece_type].height != 0;
        places += picks[2 * n + 1] * m->place_shares[piece_type * m->group_count + group];
        load += picks[2 * n + 1] * m->load_shares[piece_type * m->group_count + group];
        double own_places = 0, own_load = 0;
        for (int k = 0; k < count && is_first; k++) {
            int other = picks[2 * k];
            if (m->piece_types[other].height != m->piece_types[piece_type].height) continue;
            is_first = k >= n;
            own_places += picks[2 * k + 1] * m->place_shares[other * m->group_count + group];
            own_load += picks[2 * k + 1] * m->load_shares[other * m->group_count + group];
        }
        if (is_first) by_height += whole_plates(MAX(own_places, own_load));
    }
    return MAX(whole_plates(MAX(places, load)), by_height);
}

/* For each of `count` melts, the plates that it needs of each group. */
EXPORT void count_plates(const Melts *melts, const int32_t *picks, whole count, double *plates) {
    for (const int32_t *own = picks; count--; own += 2 * melts->most_picks) {
        int used = 0;
        while (used < melts->most_picks && own[2 * used + 1]) used++;
        for (int group = 0; group < melts->group_count; group++)
            *plates++ = plates_needed(melts, group, own, used);
    }
}
