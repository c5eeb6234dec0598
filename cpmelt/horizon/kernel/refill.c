/* Many small pieces shared out anew among a move's melts, the most urgent first.
 *
 * To light a heat or put one out shifts load along a whole row of melts, which no piece gains by
 * alone. */
#include "annealing.h"

static int rising(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static whole least_load(const Change *change) {
    return change->heats * change->melt.furnace->min_mass;
}

static whole most_load(const Change *change) {
    return change->heats * change->melt.furnace->max_mass;
}

/* It takes the `wanted` mass, and up to `spare` of what would be late in the `next` period. Returns
 * how many pieces are left. */
static int fill(State *s, Change *change, int count, whole next, whole wanted, whole spare) {
    const Model *m = &s->model;
    Melt *melt = &change->melt;
    int left = 0;
    for (int n = 0; n < count; n++) {
        int index = s->scratch[n];
        const Ingot *ingot = &m->ingots[index];
        whole mass = melt->mass + ingot->mass;
        bool is_wanted = melt->mass < wanted || (ingot->due < next && mass <= spare);
        if (is_wanted && mass <= most_load(change) && ingot_cost(m, index, melt) < BARRED &&
            has_resources(s, index, melt->period))
            put_in(m, melt, index), reserve(s, index, melt->period);
        else
            s->scratch[left++] = index;
    }
    s->work += count;
    return left;
}

/* What no melt takes goes to the last, and may overload it. */
void refill(State *s, int first) {
    const Model *m = &s->model;
    Change *lit[MOST_CHANGES];
    int count = 0, melts = 0;
    whole mass = 0, least = 0, most = 0;
    for (Change *change = s->changes + first; change < s->changes + s->change_count; change++) {
        mass += change->melt.mass, least += least_load(change), most += most_load(change);
        if (!change->heats) continue;
        int n = melts++;
        for (; n && lit[n - 1]->melt.period > change->melt.period; n--) lit[n] = lit[n - 1];
        lit[n] = change;
    }
    if (!melts) return;
    for (Change *change = s->changes + first; change < s->changes + s->change_count; change++)
        while (change->melt.count)
            reserve(s, s->scratch[count++] = take_out(m, &change->melt, 0), NONE);
    /* The model has its pieces in order of due period. */
    qsort(s->scratch, count, sizeof(int), rising);
    s->work += 6 * count;
    bool heeds_waste = chance(s, 50);
    for (int n = 0; n < melts; n++) {
        least -= least_load(lit[n]), most -= most_load(lit[n]);
        whole next = n + 1 < melts ? m->periods[lit[n + 1]->melt.period].number : 0;
        /* It leaves the later melts halfway between their least and their most, if it can. */
        whole halfway = mass - (least + most) / 2;
        whole wanted = MAX(mass - most, MIN(MAX(least_load(lit[n]), halfway), mass - least));
        count = fill(s, lit[n], count, next, wanted, heeds_waste ? mass - least : mass);
        mass -= lit[n]->melt.mass;
    }
    Melt *melt = &lit[melts - 1]->melt;
    for (Change *other = s->changes + first; count--;) {
        while (melt->count == m->most_pieces) melt = &other++->melt;
        put_in(m, melt, s->scratch[count]), reserve(s, s->scratch[count], melt->period);
    }
}
