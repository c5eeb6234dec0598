/* Making a move's changes, if the rules allow them. */
#include "annealing.h"

#include <math.h>

double melt_cost(const Model *m, const Melt *melt) {
    double cost = load_cost(m, melt, melt->furnace);
    if (cost >= BARRED) return BARRED;
    for (int n = 0; n < melt->count; n++) cost += ingot_cost(m, melt->ingots[n], melt);
    if (m->periods[melt->period].outlook_row == NONE) return cost;
    return cost + (may_hope(m, melt) ? outlook_cost(m, melt, melt->mass) : toll_for(m, melt->mass));
}

/* For a melt that is in no plan of the kernel's, in the period of this number. In millionths, and
 * rounded piece by piece, so that it is exact. */
EXPORT whole cost_by_hand(const Model *m, whole period, whole furnace, whole heats, whole grade,
                          const whole *pieces, whole count) {
    Melt melt = {.grade = grade};
    whole cost = 0;
    for (const whole *index = pieces; index < pieces + count; index++) {
        const Ingot *ingot = &m->ingots[*index];
        melt.mass += ingot->mass;
        cost += llround(1e6 * (period_cost(ingot, period) + grade_cost(m, ingot, grade)));
    }
    return cost + llround(1e6 * cost_of_heats(m, &melt, &m->furnaces[furnace], heats));
}

/* Add the melt to its period's totals, or with a `sign` of -1 take it out. */
static void count_in(State *s, const Melt *melt, int sign) {
    const Model *m = &s->model;
    s->lit[melt->period * m->furnace_count + melt->furnace->position] +=
        sign * heats_for(melt, melt->mass);
    if (melt->heat_cap)
        consume(s, overload_row(m, melt->furnace), melt->period, sign * overload(melt, melt->mass));
    if (m->allowance < 0) return;
    if (holds_off_closing(m, melt))
        s->within[melt->period] += sign;
    else if (is_over(m, melt) && !is_excused(m, melt))
        s->over[melt->period] += sign;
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
    for (n = 0; n < melt->count; n++) s->melt_of[melt->ingots[n]] = NONE;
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

/* After `exchange`, so the changes hold the melts as they were. */
static bool may_reopen(State *s, int first_over) {
    for (int n = 0; n < s->change_count; n++) {
        const Melt *was = &s->changes[n].melt;
        for (int k = 0; k < was->count && was->period < first_over; k++) {
            int ingot = was->ingots[k];
            if (s->melt_of[ingot] == NONE) continue;
            if (s->melts[s->melt_of[ingot]].period >= s->first_over && could_reopen(s, ingot))
                return true;
        }
    }
    /* The melts that only stock or a frozen ingot let stand may now be in the closing periods. */
    for (int period = s->first_over; period < first_over; period++) {
        for (int n = 0; n < s->period_melt_count[period]; n++) {
            const Melt *melt = &s->melts[s->period_melts[period * s->most_melts_a_period + n]];
            for (int k = 0; k < melt->count && !is_changed(s, melt->id); k++)
                if (could_reopen(s, melt->ingots[k])) return true;
        }
    }
    return false;
}

static bool keeps_allowance(State *s) {
    int first_over = s->first_over;
    if (!keeps_closing_order(s)) return false;
    s->may_reopen = may_reopen(s, first_over);
    return !s->may_reopen || s->doubts_left > 0;
}

static bool finds_place(State *s, int ingot) {
    if (!s->descent) return find_place(s, ingot, REPAIR_DEPTH);
    return s->plate_of[ingot] != NONE || find_place(s, ingot, 0) || allot_anew(s, ingot);
}

static bool keeps_plates(State *s) {
    const Model *m = &s->model;
    for (int n = 0; n < s->change_count && m->ingot_count > m->ordered_count; n++)
        for (int k = 0; k < s->changes[n].melt.count; k++)
            if (s->melt_of[s->changes[n].melt.ingots[k]] == NONE)
                lift(s, s->changes[n].melt.ingots[k]);
    int shelved = s->undo_count;
    for (int n = 0; n < s->change_count; n++) {
        int id = s->changes[n].melt.id;
        const Melt *melt = &s->melts[id];
        for (int k = 0; k < melt->count; k++) {
            int ingot = melt->ingots[k];
            if (s->plate_period[ingot] != melt->period ||
                (s->plate_melt[ingot] != id &&
                 m->types[s->type_of_plate[s->plate_of[ingot]]].open_runners))
                lift(s, ingot);
        }
    }
    /* Those with one type to go to come first. */
    for (int pass = 0, lifted = s->undo_count; pass < 2; pass++) {
        for (int n = shelved; n < lifted; n++) {
            int ingot = s->undo[n].ingot;
            uint64_t types = m->ingots[ingot].plate_types;
            if (((types & (types - 1)) != 0) == pass && !finds_place(s, ingot)) return false;
        }
    }
    return true;
}

static bool keeps_the_rest(State *s, double most_penalties) {
    const Model *m = &s->model;
    if (m->allowance >= 0 && !keeps_allowance(s)) return false;
    if (!m->type_count) return s->penalties <= most_penalties;
    return s->is_penalised ? keeps_seats(s, most_penalties) : keeps_plates(s);
}

void roll_back(State *s, int first_over) {
    s->is_penalised ? undo_seats(s) : undo_plates(s, 0);
    exchange(s);
    s->first_over = first_over;
}

bool commit(State *s, double most_penalties) {
    for (int n = 0; n < s->change_count; n++) {
        const Melt *melt = &s->changes[n].melt;
        if (!has_room(s, melt->period, melt->furnace, 0)) return false;
        if (melt->count && earliest(s, melt) >= s->model.ordered_count) return false;
    }
    reserve_changes(s);
    if (s->breaches && !s->is_penalised) return false;
    int first_over = s->first_over;
    exchange(s);
    s->undo_count = 0;
    if (keeps_the_rest(s, most_penalties)) return true;
    roll_back(s, first_over);
    return false;
}
