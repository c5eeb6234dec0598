/* The random choices that moves are made of: which ingot, melts, furnace and period. */
#include "annealing.h"

enum { CONTENDERS = 8 };

Change *change_of(State *s, int id) {
    if (is_changed(s, id) || s->change_count == MOST_CHANGES) return NULL;
    Change *change = &s->changes[s->change_count++];
    int *ingots = change->melt.ingots;
    change->melt = s->melts[id];
    change->melt.ingots = memcpy(ingots, s->melts[id].ingots, s->melts[id].count * sizeof(int));
    change->heats = heats_for(&change->melt, change->melt.mass);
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

/* An ordered ingot that can have the same grade and is due at about the same time. */
int some_kin(State *s, int index) {
    int entry = some_grade(s, index), grade = s->model.grades[entry];
    int start = s->kin_start[grade], size = s->kin_start[grade + 1] - start;
    int step = some_distance(s, size);
    int position = s->kin_position[entry] + (chance(s, 50) ? step : size - step);
    return s->kin[start + (position < size ? position : position - size)];
}

Change *kindred_melt(State *s, int index) {
    Change *change = NULL;
    for (int tries = 0; tries < 4 && !change && index < s->model.ordered_count; tries++)
        change = change_of(s, s->melt_of[some_kin(s, index)]);
    return change;
}

/* With the move's changes made. */
bool has_room(const State *s, int period, const Furnace *furnace, int heats) {
    size_t cell = period * s->model.furnace_count + furnace->position;
    int lit = s->lit[cell];
    for (int n = 0; n < s->change_count; n++) {
        const Melt *now = &s->changes[n].melt, *was = &s->melts[now->id];
        if (now->period == period && now->furnace == furnace) lit += heats_for(now, now->mass);
        if (was->period == period && was->furnace == furnace) lit -= heats_for(was, was->mass);
    }
    return lit + heats <= s->model.heats[cell];
}

static bool has_heat(const State *s, int period) {
    for (int n = 0; n < s->model.furnace_count; n++)
        if (has_room(s, period, &s->model.furnaces[n], 1)) return true;
    return false;
}

/* One that melts the grade and holds the mass, if there is one. Mostly it is free in the period. */
const Furnace *some_furnace(State *s, int grade, whole mass, int period) {
    const Model *m = &s->model;
    const Furnace *able = m->furnaces;
    for (int tries = 0; tries < 6 && m->furnace_count > 1; tries++) {
        const Furnace *furnace = &m->furnaces[below(s, m->furnace_count)];
        if (!melts_grade(m, furnace, grade) || heats_in(furnace, mass) > furnace->most_heats)
            continue;
        able = furnace;
        if (chance(s, 30) || has_room(s, period, furnace, heats_in(furnace, mass))) break;
    }
    return able;
}

int some_period(State *s, int index, int now) {
    int periods = s->model.period_count, due = s->model.ingots[index].due_position,
        draw = below(s, 10);
    if (draw < 1) return MIN(periods - 1, now + some_distance(s, periods));
    if (draw <= 5)
        return MAX(0, MIN(periods - 1, now + (chance(s, 50) ? 1 : -1) * (1 + below(s, 2))));
    int period = MAX(0, due + 1 - some_distance(s, due + 1));
    for (int looked = 0; draw > 7 && period && looked < 30 && !has_heat(s, period); looked++)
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

/* Every melt has an ingot that must be poured, and those come first in the model. */
int some_order(State *s, const Melt *melt) {
    int ingot = melt->ingots[below(s, melt->count)];
    return ingot < s->model.ordered_count ? ingot : earliest(s, melt);
}

/* From the dearest of a few melts, since that is where there is something to gain. */
int some_ingot(State *s) {
    const Melt *best = NULL;
    for (int n = 0; n < CONTENDERS; n++) {
        const Melt *melt = &s->melts[below(s, s->melt_capacity)];
        if (melt->count && (!best || melt->cost > best->cost)) best = melt;
    }
    return best ? some_order(s, best) : below(s, s->model.ordered_count);
}
