/* The moves. Each kicks a few melts of one grade, lets their ingots settle, and makes room. */
#include "annealing.h"

enum { MOST_KIN = 5, CONTENDERS = 10 };

static Change *change_of(State *s, int id) {
    for (int n = 0; n < s->change_count; n++)
        if (s->changes[n].id == id) return NULL;
    if (s->change_count == MOST_CHANGES) return NULL;
    Change *change = &s->changes[s->change_count++];
    int *ingots = change->melt.ingots;
    change->id = id;
    change->melt = s->melts[id];
    change->melt.ingots = memcpy(ingots, s->melts[id].ingots, s->melts[id].count * sizeof(int));
    change->heats = heats_for(&s->model, change->melt.mass);
    s->work += 4 + change->melt.count;
    return change;
}

static Change *new_melt(State *s, int week, int grade) {
    Change *change = s->unused_count ? change_of(s, s->unused[s->unused_count - 1]) : NULL;
    if (change) change->melt.week = week, change->melt.grade = grade, change->heats = 1;
    return change;
}

static int some_grade(State *s, int index) {
    const Ingot *ingot = &s->model.ingots[index];
    return ingot->first_grade + (ingot->grade_count > 1 ? below(s, ingot->grade_count) : 0);
}

/* A distance of at most `most`, with short ones as likely as each longer stretch. */
static int some_distance(State *s, int most) {
    int halvings = below(s, MAX(1, 30 - __builtin_clz(most)));
    return 1 + below(s, most >> halvings);
}

/* The melt of an ingot that can have the same grade and is due at about the same time. */
static Change *kindred_melt(State *s, int index) {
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

static bool has_room(const State *s, int week, int heats) {
    return heats_after_changes(s, week) + heats <= s->model.weeks[week].heats;
}

static int some_week(State *s, int index, int now) {
    int weeks = s->model.week_count, due = s->model.ingots[index].due_position, draw = below(s, 10);
    if (draw < 1) return MIN(weeks - 1, now + some_distance(s, weeks));
    if (draw <= 5)
        return MAX(0, MIN(weeks - 1, now + (chance(s, 50) ? 1 : -1) * (1 + below(s, 2))));
    int week = MAX(0, due + 1 - some_distance(s, due + 1));
    for (int looked = 0; draw > 7 && week && looked < 30 && !has_room(s, week, 1); looked++) week--;
    return week;
}

static int position_in(const Change *change, int ingot) {
    int position = 0;
    while (change->melt.ingots[position] != ingot) position++;
    return position;
}

static void add_kin(State *s, int ingot, int count) {
    while (count--) kindred_melt(s, ingot);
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
    if (chance(s, 15)) other->heats = MIN(m->most_heats, heats_for(m, other->melt.mass));
    add_kin(s, ingot, chance(s, 20));
    return settle(s, first, chance(s, 30));
}

/* A trade of another grade the other way, which may free the plates that the first one needs. */
static void trade_back(State *s, int from, int to) {
    const int *melts = &s->week_melts[from * s->most_melts_a_week];
    const int *targets = &s->week_melts[to * s->most_melts_a_week];
    const Melt *melt = &s->melts[melts[below(s, s->week_melt_count[from])]];
    int ingot = melt->ingots[below(s, melt->count)], count = s->week_melt_count[to];
    for (int n = 0, start = below(s, count); n < count; n++) {
        int target = targets[(start + n) % count];
        if (!takes_grade(&s->model, &s->model.ingots[ingot], s->melts[target].grade)) continue;
        Change *own = change_of(s, melt - s->melts);
        if (own) trade(s, ingot, own, change_of(s, target));
        return;
    }
}

/* A grade puts out a heat, or lights one, or both. */
static bool change_heats(State *s, int ingot, Change *own) {
    const Model *m = &s->model;
    int draw = below(s, 10), grade = m->grades[some_grade(s, ingot)];
    if (draw < 6) own->heats--;
    if (draw >= 3) {
        Change *other = m->most_heats > 1 && chance(s, 30) ? kindred_melt(s, ingot) : NULL;
        if (other && other->heats < m->most_heats)
            other->heats++;
        else
            other = new_melt(s, some_week(s, ingot, own->melt.week), grade);
        if (!shift(s, ingot, own, other)) return false;
        other->heats = MAX(other->heats, heats_for(m, m->ingots[ingot].mass));
    }
    add_kin(s, ingot, below(s, MOST_KIN - 1) + (draw < 3));
    return settle(s, 0, true);
}

static bool relocate(State *s, int ingot, Change *own) {
    own->melt.week = some_week(s, ingot, own->melt.week);
    if (chance(s, 15)) own->melt.grade = s->model.grades[some_grade(s, ingot)];
    if (chance(s, 50)) return true;
    add_kin(s, ingot, 1 + below(s, 2));
    return settle(s, 0, true);
}

/* A melt leaves `week`: for the one that was `vacated`, or for any that suits it. */
static bool evict(State *s, int week, int vacated) {
    int count = s->week_melt_count[week];
    Change *out = NULL;
    for (int tries = 0; tries < 2 && count && !out; tries++)
        out = change_of(s, s->week_melts[week * s->most_melts_a_week + below(s, count)]);
    if (!out) return false;
    int first = out - s->changes, ingot = out->melt.ingots[below(s, out->melt.count)];
    out->melt.week = vacated != week && chance(s, 65) ? vacated : some_week(s, ingot, week);
    if (chance(s, 25)) add_kin(s, ingot, 1), settle(s, first, true);
    return true;
}

static bool make_room(State *s, int vacated) {
    for (int n = 0, evictions = 0; n < s->change_count; n++) {
        const Melt *melt = &s->changes[n].melt;
        if (heats_for(&s->model, melt->mass) > s->model.most_heats) return false;
        /* Even with heats to spare, an eviction may free plates. */
        bool is_new_there = melt->count && melt->week != s->melts[s->changes[n].id].week;
        if (is_new_there && !evictions && chance(s, 25)) evictions += evict(s, melt->week, vacated);
        while (!has_room(s, melt->week, 0))
            if (++evictions > 3 || !evict(s, melt->week, vacated)) return false;
    }
    return true;
}

/* From the dearest of a few melts, since that is where there is something to gain. */
static int some_ingot(State *s) {
    const Melt *best = NULL;
    for (int n = 0; n < CONTENDERS; n++) {
        const Melt *melt = &s->melts[below(s, s->melt_capacity)];
        if (melt->count && (!best || melt->cost > best->cost)) best = melt;
    }
    return best ? best->ingots[below(s, best->count)] : below(s, s->model.ingot_count);
}

bool propose(State *s) {
    s->change_count = 0, s->pinned = NONE;
    int ingot = some_ingot(s), draw = below(s, 100);
    Change *own = change_of(s, s->melt_of[ingot]);
    int week = own->melt.week;
    if (draw < 28) {
        Change *other = kindred_melt(s, ingot);
        if (!trade(s, ingot, own, other)) return false;
        if (other->melt.week != week && chance(s, 15)) trade_back(s, other->melt.week, week);
    } else if (draw < 55) {
        if (!relocate(s, ingot, own)) return false;
    } else if (!change_heats(s, ingot, own)) {
        return false;
    }
    return make_room(s, week);
}
