/* The random choices that moves are made of: which ingot, which melts and which period. */
#include "annealing.h"

enum { CONTENDERS = 10 };

Change *change_of(State *s, int id) {
    if (is_changed(s, id) || s->change_count == MOST_CHANGES) return NULL;
    Change *change = &s->changes[s->change_count++];
    int *ingots = change->melt.ingots;
    change->melt = s->melts[id];
    change->melt.ingots = memcpy(ingots, s->melts[id].ingots, s->melts[id].count * sizeof(int));
    change->heats = heats_for(&s->model, change->melt.mass);
    s->work += 4 + change->melt.count;
    return change;
}

int some_grade(State *s, int index) {
    const Ingot *ingot = &s->model.ingots[index];
    return ingot->first_grade + (ingot->grade_count > 1 ? below(s, ingot->grade_count) : 0);
}

/* A distance of at most `most`, with short ones as likely as each longer stretch. */
int some_distance(State *s, int most) {
    int halvings = below(s, MAX(1, 30 - __builtin_clz(most)));
    return 1 + below(s, most >> halvings);
}

/* The melt of an ingot that can have the same grade and is due at about the same time. */
Change *kindred_melt(State *s, int index) {
    for (int tries = 0; tries < 4; tries++) {
        int entry = some_grade(s, index), grade = s->model.grades[entry];
        int start = s->kin_start[grade], size = s->kin_start[grade + 1] - start;
        int step = some_distance(s, size), position = s->kin_position[entry];
        position = (position + (chance(s, 50) ? step : size - step)) % size;
        Change *change = change_of(s, s->melt_of[s->kin[start + position]]);
        if (change || size == 1) return change;
    }
    return NULL;
}

bool has_room(const State *s, int period, int heats) {
    return heats_after_changes(s, period) + heats <= s->model.periods[period].heats;
}

int some_period(State *s, int index, int now) {
    int periods = s->model.period_count, due = s->model.ingots[index].due_position,
        draw = below(s, 10);
    if (draw < 1) return MIN(periods - 1, now + some_distance(s, periods));
    if (draw <= 5)
        return MAX(0, MIN(periods - 1, now + (chance(s, 50) ? 1 : -1) * (1 + below(s, 2))));
    int period = MAX(0, due + 1 - some_distance(s, due + 1));
    for (int looked = 0; draw > 7 && period && looked < 30 && !has_room(s, period, 1); looked++)
        period--;
    return period;
}

void add_kin(State *s, int ingot, int count) {
    while (count--) kindred_melt(s, ingot);
}

/* The ingots are in order of due period. */
int earliest(const State *s, const Melt *melt) {
    int first = melt->ingots[0];
    for (int n = 1; n < melt->count; n++) first = MIN(first, melt->ingots[n]);
    return first;
}

/* From the dearest of a few melts, since that is where there is something to gain. */
int some_ingot(State *s) {
    const Melt *best = NULL;
    for (int n = 0; n < CONTENDERS; n++) {
        const Melt *melt = &s->melts[below(s, s->melt_capacity)];
        if (melt->count && (!best || melt->cost > best->cost)) best = melt;
    }
    return best ? best->ingots[below(s, best->count)] : below(s, s->model.ingot_count);
}
