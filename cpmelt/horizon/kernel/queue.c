/* Melts that need the same resource for long form a queue, in which none can move unless others do.
 */

#include "annealing.h"

enum { MOST_TRIES = 40 };

static bool counts_in(const Model *m, const Melt *melt, whole row) {
    for (int n = 0; n < melt->count; n++) FOR_EACH_USE(use, m, &m->ingots[melt->ingots[n]])
    if (use->row == row) return true;
    return false;
}

/* Up to `most` more melts of a limit, from a period on in one direction. Returns how many. */
static int enlist(State *s, whole row, int period, int direction, int most) {
    int found = 0;
    for (; found < most && period >= 0 && period < s->model.period_count; period += direction) {
        const int *melts = &s->period_melts[period * s->most_melts_a_period];
        for (int n = 0; n < s->period_melt_count[period] && found < most; n++)
            found += counts_in(&s->model, &s->melts[melts[n]], row) && change_of(s, melts[n]);
        s->work += 1 + 4 * s->period_melt_count[period];
    }
    return found;
}

/* Until an ingot finds none. Returns the last period in which that one would be over a limit. */
static int take_resources(State *s, const Melt *melt) {
    int over = NONE;
    for (int n = 0; n < melt->count && over == NONE; n++)
        if ((over = last_overfull(s, melt->ingots[n], melt->period)) == NONE)
            reserve(s, melt->ingots[n], melt->period);
    return over;
}

/* The first period from `from` on that has the melt's resources and heats. It takes the resources.
 */
static bool date(State *s, Change *change, int from) {
    const Model *m = &s->model;
    Melt *melt = &change->melt;
    for (int period = from, tries = 0; period < m->period_count && tries < MOST_TRIES; tries++) {
        int over = period;
        melt->period = NONE;
        if (has_room(s, period, melt->furnace, change->heats)) {
            melt->period = period;
            if ((over = take_resources(s, melt)) == NONE) return true;
            reserve_melt(s, melt, NONE);
        }
        period = 1 + (melt->count == 1 ? over : period);
    }
    melt->period = NONE;
    return false;
}

/* Where earliness has a price, a melt tries to stay near its due period. */
static int wish(State *s, const Melt *melt, int start) {
    const Model *m = &s->model;
    const Ingot *first = &m->ingots[earliest(s, melt)];
    if (first->early_cost) start = MAX(start, first->due_position - below(s, 4));
    for (int n = 0; n < melt->count; n++)
        while (start < m->period_count - 1 &&
               m->periods[start].number < m->ingots[melt->ingots[n]].first_period)
            start++;
    return start;
}

/* The melts around `own` line up again, with it in another place, each as soon as it can. */
bool requeue(State *s, const Use *use, Change *own) {
    int period = own->melt.period, size = some_distance(s, MOST_CHANGES - 1);
    size = chance(s, 50) ? size : MOST_CHANGES - 1;
    size -= enlist(s, use->row, period, -1, below(s, 1 + size / 2));
    enlist(s, use->row, period, 1, size);

    int count = s->change_count, order[MOST_CHANGES], place = 0;
    for (int n = 0; n < count; n++) {
        int k = n;
        for (; k && s->changes[order[k - 1]].melt.period > s->changes[n].melt.period; k--)
            order[k] = order[k - 1];
        order[k] = n;
    }
    int start = MAX(0, s->changes[order[0]].melt.period - below(s, 1 + use->duration));
    while (order[place]) place++;
    int other = MAX(0, MIN(count - 1, place + (chance(s, 50) ? 1 : -1) * some_distance(s, count)));
    for (int step = chance(s, 50)   ? other - place
                    : other > place ? 1
                                    : -1;
         place != other; place += step)
        order[place] = order[place + step], order[place + step] = 0;

    for (int n = 0; n < count; n++)
        reserve_melt(s, &s->changes[n].melt, s->changes[n].melt.period = NONE);
    for (int n = 0; n < count; n++) {
        Change *change = &s->changes[order[n]];
        if (!date(s, change, wish(s, &change->melt, start))) return false;
    }
    return true;
}
