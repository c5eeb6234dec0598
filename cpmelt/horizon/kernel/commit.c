/* Making a move's changes, if the rules allow them. */
#include "annealing.h"

/* How long a chain of ingots may push each other to other plates. Longer ones seldom pay. */
enum { REPAIR_DEPTH = 2 };

double melt_cost(const Model *m, const Melt *melt) {
    int heats = heats_for(m, melt->mass);
    if (heats > m->most_heats) return BARRED;
    double cost = m->waste_costs[melt->grade] * MAX(0, heats * m->min_mass - melt->mass);
    for (int n = 0; n < melt->count; n++) cost += ingot_cost(m, melt->ingots[n], melt);
    if (m->periods[melt->period].outlook_row == NONE) return cost;
    return cost + (may_hope(m, melt) ? outlook_cost(m, melt, melt->mass) : m->toll * heats);
}

int heats_after_changes(const State *s, int period) {
    int lit = s->lit[period];
    for (int n = 0; n < s->change_count; n++) {
        const Melt *now = &s->changes[n].melt, *was = &s->melts[s->changes[n].melt.id];
        if (now->period == period) lit += heats_for(&s->model, now->mass);
        if (was->period == period) lit -= heats_for(&s->model, was->mass);
    }
    return lit;
}

/* Add the melt to its period's totals, or with a `sign` of -1 take it out. */
static void count_in(State *s, const Melt *melt, int sign) {
    const Model *m = &s->model;
    s->lit[melt->period] += sign * heats_for(m, melt->mass);
    if (!is_over(m, melt))
        s->within[melt->period] += sign;
    else if (!is_excused(m, melt))
        s->over[melt->period] += sign;
    for (int n = 0; n < melt->count && m->limit_count; n++) {
        const Ingot *ingot = &m->ingots[melt->ingots[n]];
        for (uint64_t limits = ingot->limits; limits; limits &= limits - 1) {
            size_t cell = melt->period * m->limit_count + __builtin_ctzll(limits);
            s->limit_count[cell] += sign;
            s->limit_mass[cell] += sign * ingot->mass;
        }
    }
}

void enter(State *s, int id) {
    const Melt *melt = &s->melts[id];
    if (!melt->count) return;
    count_in(s, melt, 1);
    s->period_melts[melt->period * s->most_melts_a_period + s->period_melt_count[melt->period]++] =
        id;
    for (int n = 0; n < melt->count; n++) s->melt_of[melt->ingots[n]] = id;
}

static void leave(State *s, int id) {
    const Melt *melt = &s->melts[id];
    if (!melt->count) return;
    count_in(s, melt, -1);
    int *melts = &s->period_melts[melt->period * s->most_melts_a_period], n = 0;
    while (melts[n] != id) n++;
    melts[n] = melts[--s->period_melt_count[melt->period]];
}

/* The changes take the melts' places and the melts theirs, so doing it again undoes it. */
static void exchange(State *s) {
    for (int n = 0; n < s->change_count; n++) leave(s, s->changes[n].melt.id);
    for (int n = 0; n < s->change_count; n++) {
        Change *change = &s->changes[n];
        Melt was = s->melts[change->melt.id];
        s->melts[change->melt.id] = change->melt;
        change->melt = was;
        enter(s, change->melt.id);
        s->work += 8 + was.count;
    }
}

static bool keeps_mix(const State *s, int period) {
    const Model *m = &s->model;
    for (int n = 0; n < m->limit_count; n++) {
        size_t cell = period * m->limit_count + n;
        if (s->limit_count[cell] > m->limits[n].max_count) return false;
        if (s->limit_mass[cell] > m->limits[n].max_mass) return false;
    }
    return true;
}

/* After `exchange`, so the changes hold the melts as they were. */
static bool keeps_allowance(State *s) {
    int first_over = s->first_over;
    if (!keeps_closing_order(s)) return false;
    for (int n = 0; n < s->change_count; n++) {
        const Melt *was = &s->changes[n].melt;
        for (int k = 0; k < was->count && was->period < first_over; k++) {
            int ingot = was->ingots[k];
            if (s->melts[s->melt_of[ingot]].period >= s->first_over && could_reopen(s, ingot))
                return false;
        }
    }
    return true;
}

static bool keeps_plates(State *s) {
    const Model *m = &s->model;
    for (int n = 0; n < s->change_count; n++) {
        int id = s->changes[n].melt.id;
        const Melt *melt = &s->melts[id];
        for (int k = 0; k < melt->count; k++) {
            int ingot = melt->ingots[k];
            bool is_tied = m->types[s->type_of_plate[s->plate_of[ingot]]].open_runners;
            if (s->plate_period[ingot] != melt->period || (is_tied && s->plate_melt[ingot] != id))
                lift(s, ingot);
        }
    }
    /* Those with one type to go to come first. */
    for (int pass = 0, lifted = s->undo_count; pass < 2; pass++) {
        for (int n = 0; n < lifted; n++) {
            int ingot = s->undo[n].ingot;
            uint64_t types = m->ingots[ingot].plate_types;
            if (((types & (types - 1)) != 0) == pass && !find_place(s, ingot, REPAIR_DEPTH))
                return false;
        }
    }
    return true;
}

bool commit(State *s) {
    const Model *m = &s->model;
    for (int n = 0; n < s->change_count; n++) {
        int period = s->changes[n].melt.period;
        if (heats_after_changes(s, period) > m->periods[period].heats) return false;
    }
    int first_over = s->first_over;
    bool allowed = true;
    exchange(s);
    s->undo_count = 0;
    for (int n = 0; n < s->change_count && allowed; n++)
        allowed = keeps_mix(s, s->melts[s->changes[n].melt.id].period);
    allowed = allowed && (m->allowance < 0 || keeps_allowance(s));
    if (allowed && (!m->type_count || keeps_plates(s))) return true;
    undo_plates(s, 0);
    exchange(s);
    s->first_over = first_over;
    return false;
}
