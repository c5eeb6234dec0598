/* The moves. Each kicks a few melts of one grade, lets their ingots settle, and makes room. */
#include "annealing.h"

enum { MOST_KIN = 6, QUEUE_PERCENT = 8, MOST_QUEUE_PERCENT = 80, CULPRIT_PERCENT = 33 };

/* For an ingot whose home is not lit, it is that one. */
static Change *new_melt(State *s, int ingot, int period, int grade) {
    whole home = s->model.ingots[ingot].home;
    for (int n = 0, last = s->unused_count - 1; n < last && home != NONE; n++)
        if (s->unused[n] == home) s->unused[n] = s->unused[last], s->unused[last] = home;
    Change *change = s->unused_count ? change_of(s, s->unused[s->unused_count - 1]) : NULL;
    if (!change) return NULL;
    change->melt.furnace = some_furnace(s, grade, s->model.ingots[ingot].mass, period);
    change->melt.period = period, change->melt.grade = grade, change->heats = 1;
    return change;
}

static bool shift(State *s, int ingot, Change *from, Change *to) {
    const Model *m = &s->model;
    if (!to || to->melt.count == m->most_pieces || ingot_cost(m, ingot, &to->melt) >= BARRED)
        return false;
    transfer(m, from, position_in(from, s->pinned = ingot), to);
    return true;
}

/* An ingot goes to another melt, perhaps with more, and perhaps for one from there. */
static bool trade(State *s, int ingot, Change *own, Change *other) {
    const Model *m = &s->model;
    int first = own - s->changes, theirs = other ? other->melt.count : 0;
    if (!shift(s, ingot, own, other)) return false;
    while (own->melt.count && other->melt.count < m->most_pieces && chance(s, 25))
        transfer(m, own, below(s, own->melt.count), other);
    for (int n = 0; n < 2 && theirs && own->melt.count < m->most_pieces && chance(s, n ? 25 : 50);
         n++)
        transfer(m, other, below(s, theirs--), own);
    if (chance(s, 15))
        other->heats =
            MIN(other->melt.furnace->most_heats, heats_for(&other->melt, other->melt.mass));
    add_kin(s, ingot, chance(s, 20));
    return settle(s, first, chance(s, 30));
}

/* A trade of another grade the other way, which may free the plates that the first one needs. */
static void trade_back(State *s, int from, int to) {
    const int *melts = &s->period_melts[from * s->most_melts_a_period];
    const int *targets = &s->period_melts[to * s->most_melts_a_period];
    const Melt *melt = &s->melts[melts[below(s, s->period_melt_count[from])]];
    int ingot = some_order(s, melt), count = s->period_melt_count[to];
    for (int n = 0, start = below(s, count); n < count; n++) {
        int target = targets[(start + n) % count];
        if (grade_cost(&s->model, &s->model.ingots[ingot], s->melts[target].grade) >= BARRED)
            continue;
        Change *own = change_of(s, melt - s->melts);
        if (own) trade(s, ingot, own, change_of(s, target));
        return;
    }
}

/* The melt goes to another furnace, with the heats that it needs there or with one less. */
static void change_furnace(State *s, Change *change) {
    Melt *melt = &change->melt;
    melt->furnace = some_furnace(s, melt->grade, 1, melt->period);
    int heats = heats_for(melt, melt->mass) - chance(s, 40);
    change->heats = MAX(1, MIN(heats, melt->furnace->most_heats));
}

static bool tries_another_furnace(State *s, int percent) {
    return s->model.furnace_count > 1 && chance(s, percent);
}

/* A grade puts out a heat, or lights one, or both. */
static bool change_heats(State *s, int ingot, Change *own) {
    const Model *m = &s->model;
    int draw = below(s, 10), grade = m->grades[some_grade(s, ingot)];
    if (draw < 6 && tries_another_furnace(s, 30))
        change_furnace(s, own);
    else if (draw < 6)
        own->heats--;
    if (draw >= 3) {
        bool may_grow = m->furnace_count > 1 || m->furnaces->most_heats > 1;
        Change *other = may_grow && chance(s, 30) ? kindred_melt(s, ingot) : NULL;
        if (other && tries_another_furnace(s, 60))
            change_furnace(s, other);
        else if (other && other->heats < other->melt.furnace->most_heats)
            other->heats++;
        else
            other = new_melt(s, ingot, some_period(s, ingot, own->melt.period), grade);
        if (!shift(s, ingot, own, other)) return false;
        other->heats = MAX(other->heats, heats_for(&other->melt, m->ingots[ingot].mass));
        if (other->heats > other->melt.furnace->most_heats) return false;
    }
    add_kin(s, ingot, below(s, MOST_KIN - 1) + (draw < 3));
    return settle(s, 0, true);
}

static bool relocate(State *s, int ingot, Change *own) {
    own->melt.period =
        some_period(s, chance(s, 60) ? earliest(s, &own->melt) : ingot, own->melt.period);
    if (chance(s, 15)) own->melt.grade = s->model.grades[some_grade(s, ingot)];
    if (tries_another_furnace(s, 40)) {
        if (chance(s, 40)) own->melt.period = s->melts[own->melt.id].period;
        change_furnace(s, own);
    }
    bool fits = own->heats >= heats_for(&own->melt, own->melt.mass);
    if (s->keeps_melts || (fits && chance(s, 50))) return fits;
    add_kin(s, ingot, 1 + below(s, 2));
    return settle(s, 0, true);
}

bool propose(State *s) {
    s->work += 27, s->pinned = NONE;
    int ingot = some_culprit(s, CULPRIT_PERCENT), draw = below(s, 100);
    if (ingot == NONE)
        ingot = some_ingot(s);
    else
        s->leeway += 0.65 * s->penalties / s->breaches; /* which ending its breach may save */
    Change *own = change_of(s, s->melt_of[ingot]);
    int period = own->melt.period;
    const Ingot *first = &s->model.ingots[ingot];
    if (first->use_count) {
        /* The longer a resource is used, the fewer other moves find a gap in its queue. */
        const Use *use = &s->model.uses[first->first_use + below(s, first->use_count)];
        int percent = MIN(MAX(QUEUE_PERCENT, 2 * use->duration - 4), MOST_QUEUE_PERCENT);
        if (use->duration > 1 && chance(s, percent)) return requeue(s, use, own);
    }
    s->leeway += s->overlap[own->melt.grade]; /* which joining two melts may save */
    if (draw < 22 && !s->keeps_melts) {
        Change *other = kindred_melt(s, ingot);
        if (!trade(s, ingot, own, other)) return false;
        if (other->melt.period != period && chance(s, 15))
            trade_back(s, other->melt.period, period);
    } else if (draw < 47 || s->keeps_melts) {
        if (!relocate(s, ingot, own)) return false;
    } else if (!change_heats(s, ingot, own)) {
        return false;
    }
    return make_room(s, period);
}
