/* Making room for a move in weeks that are full. */
#include "annealing.h"

/* A melt leaves `week`: for the one that was `vacated`, or for any that suits it. */
static bool evict(State *s, int week, int vacated) {
    int count = s->week_melt_count[week];
    Change *out = NULL;
    for (int tries = 0; tries < 2 && count && !out; tries++)
        out = change_of(s, s->week_melts[week * s->most_melts_a_week + below(s, count)]);
    if (!out) return false;
    int first = out - s->changes, ingot = out->melt.ingots[below(s, out->melt.count)];
    if (chance(s, 60)) ingot = earliest(s, &out->melt);
    out->melt.week = vacated != week && chance(s, 65) ? vacated : some_week(s, ingot, week);
    if (chance(s, 25)) add_kin(s, ingot, 1), settle(s, first, true);
    return true;
}

/* The last week to which the melt can wait at no more lateness. */
static int last_free_week(const Model *m, const Melt *melt) {
    int last = m->week_count - 1;
    for (int n = 0; n < melt->count; n++) last = MIN(last, m->ingots[melt->ingots[n]].due_position);
    return MAX(last, melt->week);
}

static double rise_in(const Model *m, const Melt *melt, int week) {
    Melt moved = *melt;
    moved.week = week;
    return melt_cost(m, &moved) - melt->cost;
}

/* One link of a chain that ends where there is room: the cheapest melt goes straight there if the
 * move can `afford` it, or else one that can wait long goes on to a later week. */
static bool pass_on(State *s, int week, int vacated, double *afford) {
    const Model *m = &s->model;
    int cheapest = NONE, target = NONE, furthest = NONE, reach = week;
    double least = *afford;
    for (int n = 0; n < s->week_melt_count[week]; n++) {
        int id = s->week_melts[week * s->most_melts_a_week + n];
        if (is_changed(s, id) || chance(s, 15)) continue;
        const Melt *melt = &s->melts[id];
        int heats = heats_for(m, melt->mass), last = last_free_week(m, melt);
        int to = MIN(m->week_count - 1, last + chance(s, 25));
        for (int looked = 0; to && looked < 5 && s->lit[to] + heats > m->weeks[to].heats; looked++)
            to--;
        int options[] = {vacated, to};
        for (int k = 0; k < 2; k++) {
            if (options[k] == week || !has_room(s, options[k], heats)) continue;
            double rise = rise_in(m, melt, options[k]);
            if (rise < least) least = rise, cheapest = id, target = options[k];
        }
        if (last > reach) reach = last, furthest = id;
        s->work += 20;
    }
    if (cheapest == NONE || (least > 0 && furthest != NONE && chance(s, 20))) {
        if (furthest == NONE) return false;
        cheapest = furthest, target = reach + 1 - some_distance(s, reach - week);
        least = rise_in(m, &s->melts[furthest], target);
    }
    Change *out = change_of(s, cheapest);
    if (out) out->melt.week = target, *afford -= least;
    return out && *afford >= 0;
}

bool make_room(State *s, int vacated) {
    double afford = s->leeway + 1e-9;
    for (int n = 0; n < s->change_count; n++)
        afford += s->melts[s->changes[n].melt.id].cost - melt_cost(&s->model, &s->changes[n].melt);
    if (afford < -BARRED / 2) return false;
    /* The longer the plan, the further away its spare heats are. */
    bool by_chain = afford > 0 && chance(s, MIN(55, s->model.week_count / 2));
    for (int n = 0, evictions = 0; n < s->change_count; n++) {
        const Melt *melt = &s->changes[n].melt;
        /* Even with heats to spare, an eviction may free plates. */
        bool is_new_there = melt->count && melt->week != s->melts[s->changes[n].melt.id].week;
        if (!by_chain && is_new_there && !evictions && chance(s, 25))
            evictions += evict(s, melt->week, vacated);
        while (!has_room(s, melt->week, 0)) {
            if (++evictions > (by_chain ? 5 : 3)) return false;
            if (!(by_chain ? pass_on(s, melt->week, vacated, &afford)
                           : evict(s, melt->week, vacated)))
                return false;
        }
    }
    return true;
}
