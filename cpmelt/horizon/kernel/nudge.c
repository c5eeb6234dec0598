/* A penalised anneal's cheap move: a few ingots change places between two melts. Most such moves
 * are refused before anything is copied. */
#include "annealing.h"

enum { MOST_MOVED = 10, MOST_TRIES = 14 };
enum { CULPRIT_PERCENT = 50, PLATE_PERCENT = 60, KEEP_HEATS_PERCENT = 70, STOP_PERCENT = 82 };

typedef struct {
    Melt melts[2]; /* with their masses and costs as they would be, and their ingots as they are */
    int moved[MOST_MOVED], count;
    double rise; /* for the ingots alone */
} Nudge;

static bool is_moved(const Nudge *t, int ingot) {
    for (int n = 0; n < t->count; n++)
        if (t->moved[n] == ingot) return true;
    return false;
}

static bool goes(State *s, Nudge *t, int index, int side, double afford) {
    const Model *m = &s->model;
    Melt *from = &t->melts[side], *to = &t->melts[!side];
    double here = ingot_cost(m, index, from), there = ingot_cost(m, index, to);
    s->work += 5;
    if (t->rise + there - here > afford || is_moved(t, index)) return false;
    from->mass -= m->ingots[index].mass, to->mass += m->ingots[index].mass;
    from->cost -= here, to->cost += there, t->rise += there - here;
    t->moved[t->count++] = index;
    return true;
}

static bool mates_go(State *s, Nudge *t, double afford) {
    const Melt *melt = &t->melts[0];
    int first = t->moved[0], count = MIN(plate_mates(s, first), MOST_MOVED - 1);
    for (int n = below(s, melt->count); t->count <= count; n = n + 1 < melt->count ? n + 1 : 0) {
        int index = melt->ingots[n];
        bool is_mate = s->seats[index].plate == s->seats[first].plate && !is_moved(t, index);
        if (is_mate && !goes(s, t, index, 0, afford)) return false;
    }
    return true;
}

/* Its heats and waste, and the penalty for an overload. */
static inline double load_and_penalty(State *s, const Melt *melt) {
    const Model *m = &s->model;
    return load_cost(m, melt, melt->furnace) +
           overload(melt, melt->mass) * penalty_at(s, overload_row(m, melt->furnace), melt->period);
}

/* The side that has too much, or that can spare what the other has come to lack. */
static int giver(State *s, const Nudge *t, const int *heats, int usual) {
    for (int n = 0; n < 2; n++)
        if (t->melts[n].mass > heats[n] * t->melts[n].furnace->max_mass) return n;
    for (int n = 0; n < 2; n++) {
        const Melt *melt = &t->melts[n];
        if (melt->mass < MIN(heats[n] * melt->furnace->min_mass, s->melts[melt->id].mass))
            return !n;
    }
    return usual;
}

static bool make_changes(State *s, const Nudge *t) {
    const Model *m = &s->model;
    for (int n = 0; n < 2; n++) change_of(s, t->melts[n].id);
    for (int n = 0; n < t->count; n++) {
        int side = s->melt_of[t->moved[n]] == t->melts[1].id;
        Change *from = &s->changes[side], *to = &s->changes[!side];
        if (to->melt.count == m->most_pieces) return false;
        transfer(m, from, position_in(from, t->moved[n]), to);
    }
    for (int n = 0; n < 2; n++) {
        Melt *melt = &s->changes[n].melt;
        melt->cost = t->melts[n].cost - load_cost(m, &s->melts[melt->id], melt->furnace);
        melt->heat_cap = overload(&t->melts[n], melt->mass) ? t->melts[n].heat_cap : 0;
        melt->cost += load_cost(m, melt, melt->furnace);
    }
    return true;
}

bool nudge(State *s) {
    s->work += 10;
    int index = some_culprit(s, CULPRIT_PERCENT);
    if (index == NONE) index = below(s, s->model.ordered_count);
    int own = s->melt_of[index], other = s->melt_of[some_kin(s, index)];
    if (own == other) return false;
    bool pulls = chance(s, 50);
    Nudge t = {.melts = {s->melts[pulls ? other : own], s->melts[pulls ? own : other]}};
    if (pulls) index = t.melts[0].ingots[below(s, t.melts[0].count)];
    /* The move may end some penalties, and an ingot that comes back may undo some of the rise. */
    double afford = s->leeway + 0.5 * s->penalties, hope = afford + 0.4 * s->leeway;
    if (!goes(s, &t, index, 0, hope)) return false;
    if (s->model.type_count && chance(s, PLATE_PERCENT) && !mates_go(s, &t, hope)) return false;

    bool keeps_heats = t.melts[0].heat_cap || t.melts[1].heat_cap || chance(s, KEEP_HEATS_PERCENT);
    int heats[2];
    for (int n = 0; n < 2; n++) {
        const Melt *was = &s->melts[t.melts[n].id];
        heats[n] = heats_for(was, was->mass), t.melts[n].heat_cap = keeps_heats * heats[n];
        afford += load_and_penalty(s, was);
    }
    for (int tries = 0, side = 0; tries < MOST_TRIES; tries++) {
        double cost = t.rise + load_and_penalty(s, &t.melts[0]) + load_and_penalty(s, &t.melts[1]);
        if (cost <= afford && chance(s, STOP_PERCENT)) return make_changes(s, &t);
        if (t.count == MOST_MOVED) break;
        side = giver(s, &t, heats, !side);
        index = t.melts[side].ingots[below(s, t.melts[side].count)];
        if (!goes(s, &t, index, side, hope) && chance(s, 30)) break;
    }
    return false;
}
