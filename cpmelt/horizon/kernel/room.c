/* Making room for a move in periods that are full. */
#include "annealing.h"

/* A melt leaves `period`, and the `furnace` if one is given: for the one that was `vacated`, or for
 * any that suits it. */
static bool evict(State *s, int period, const Furnace *furnace, int vacated) {
    int count = s->period_melt_count[period];
    Change *out = NULL;
    for (int tries = 0; tries < 2 * s->model.furnace_count && count && !out; tries++) {
        int id = s->period_melts[period * s->most_melts_a_period + below(s, count)];
        if (!furnace || s->melts[id].furnace == furnace) out = change_of(s, id);
    }
    if (!out) return false;
    int first = out - s->changes, ingot = some_order(s, &out->melt);
    if (chance(s, 60)) ingot = earliest(s, &out->melt);
    out->melt.period = vacated != period && chance(s, 65) ? vacated : some_period(s, ingot, period);
    if (s->model.furnace_count > 1 && chance(s, 30)) {
        if (chance(s, 50)) out->melt.period = period;
        out->melt.furnace = some_furnace(s, out->melt.grade, out->melt.mass, out->melt.period);
        out->heats = heats_for(&out->melt, out->melt.mass);
        if (out->heats > out->melt.furnace->most_heats) return false;
    }
    if (chance(s, 25) && !s->keeps_melts) add_kin(s, ingot, 1), settle(s, first, true);
    return true;
}

/* The last period to which the melt can wait at no more lateness. */
static int last_free_period(const Model *m, const Melt *melt) {
    int last = m->period_count - 1;
    for (int n = 0; n < melt->count; n++) last = MIN(last, m->ingots[melt->ingots[n]].due_position);
    return MAX(last, melt->period);
}

static double rise_in(const Model *m, const Melt *melt, int period) {
    Melt moved = *melt;
    moved.period = period;
    return melt_cost(m, &moved) - melt->cost;
}

/* Before the move, which is quicker to tell. */
static bool is_full(const State *s, int period, const Furnace *furnace, int heats) {
    size_t cell = period * s->model.furnace_count + furnace->position;
    return s->lit[cell] + heats > s->model.heats[cell];
}

/* One link of a chain that ends where there is room: the cheapest melt goes straight there if the
 * move can `afford` it, or else one that can wait long goes on to a later period. */
static bool pass_on(State *s, int period, const Furnace *furnace, int vacated, double *afford) {
    const Model *m = &s->model;
    int cheapest = NONE, target = NONE, furthest = NONE, reach = period;
    double least = *afford;
    for (int n = 0; n < s->period_melt_count[period]; n++) {
        int id = s->period_melts[period * s->most_melts_a_period + n];
        if (s->melts[id].furnace != furnace || is_changed(s, id) || chance(s, 15)) continue;
        const Melt *melt = &s->melts[id];
        int heats = heats_for(melt, melt->mass), last = last_free_period(m, melt);
        int to = MIN(m->period_count - 1, last + chance(s, 25));
        for (int looked = 0; to && looked < 5 && is_full(s, to, furnace, heats); looked++) to--;
        int options[] = {vacated, to};
        for (int k = 0; k < 2; k++) {
            if (options[k] == period || !has_room(s, options[k], furnace, heats)) continue;
            double rise = rise_in(m, melt, options[k]);
            if (rise < least) least = rise, cheapest = id, target = options[k];
        }
        if (last > reach) reach = last, furthest = id;
        s->work += 20;
    }
    if (cheapest == NONE || (least > 0 && furthest != NONE && chance(s, 20))) {
        if (furthest == NONE) return false;
        cheapest = furthest, target = reach + 1 - some_distance(s, reach - period);
        least = rise_in(m, &s->melts[furthest], target);
    }
    Change *out = change_of(s, cheapest);
    if (out) out->melt.period = target, *afford -= least;
    return out && *afford >= 0;
}

bool make_room(State *s, int vacated) {
    double afford = s->leeway + 1e-9;
    for (int n = 0; n < s->change_count; n++)
        afford += s->melts[s->changes[n].melt.id].cost - melt_cost(&s->model, &s->changes[n].melt);
    if (afford < -BARRED / 2) return false;
    /* The longer the plan, the further away its spare heats are. */
    bool by_chain = afford > 0 && chance(s, 2 * s->model.period_count);
    for (int n = 0, evictions = 0; n < s->change_count; n++) {
        const Melt *melt = &s->changes[n].melt;
        /* Even with heats to spare, an eviction may free plates. */
        bool is_new_there = melt->count && melt->period != s->melts[s->changes[n].melt.id].period;
        if (!by_chain && is_new_there && !evictions && chance(s, 25))
            evictions += evict(s, melt->period, NULL, vacated);
        while (!has_room(s, melt->period, melt->furnace, 0)) {
            if (++evictions > (by_chain ? 5 : 3)) return false;
            if (!(by_chain ? pass_on(s, melt->period, melt->furnace, vacated, &afford)
                           : evict(s, melt->period, melt->furnace, vacated)))
                return false;
        }
    }
    return true;
}
