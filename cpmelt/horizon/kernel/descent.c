/* The final descent: steps that lower the cost, until there is none. It draws on no clock.
 *
 * A step takes a parcel, which is one piece or a whole melt, into another melt or a new one. Stock
 * may also come from the shelf, or go back there. Each parcel takes its best step that is allowed.
 */
#include "annealing.h"

enum { DONE, TAKEN, IN_DOUBT };
enum { SHELF = -1, NEW_MELT = -2 };

typedef struct {
    int target, period, grade, order;
    const Furnace *furnace;
    double gain;
} Step;

typedef struct {
    const Melt *from; /* NULL for stock on the shelf */
    int *pieces, count;
    whole mass;
    double saving;     /* by its going */
    bool empties_melt; /* no heat is lit for stock alone, so what is left goes on the shelf */
} Parcel;

struct Descent {
    int round, turn; /* each piece has two turns in a round: for its melt, and for itself */
    bool has_moved, is_thorough; /* this round */
    Step *steps;
    int step_count, next_step;
    whole clock, *changed_at, *looked_at; /* by period, and by a piece's turn */
    whole longest_use;
    int first_over; /* before the last step */
};

/* It leaves so many `doubts` to the caller, and refuses the rest. False if there is not the memory.
 */
EXPORT bool descent_start(State *s, whole doubts) {
    const Model *m = &s->model;
    Descent *d = s->descent = zeros(s, 1, sizeof(Descent));
    if (!d) return false;
    whole grades = 1;
    for (const Ingot *each = m->ingots; each < m->ingots + m->ingot_count; each++) {
        grades = MAX(grades, each->grade_count);
        FOR_EACH_USE(use, m, each) d->longest_use = MAX(d->longest_use, use->duration);
    }
    size_t places = m->period_count * m->furnace_count + s->melt_capacity;
    d->steps = zeros(s, grades * places, sizeof(Step));
    d->changed_at = zeros(s, m->period_count, sizeof(whole));
    d->looked_at = zeros(s, 2 * m->ingot_count, sizeof(whole));
    d->turn = -1, d->clock = 1, d->is_thorough = true, s->doubts_left = doubts;
    return !s->lacks_memory;
}

/* Rounds go forwards and backwards in turn, so that a queue closes up in one of them. */
static int slot_of(const State *s) {
    const Descent *d = s->descent;
    int piece = d->round % 2 ? s->model.ingot_count - 1 - d->turn / 2 : d->turn / 2;
    return 2 * piece + d->turn % 2;
}

static double load_with(const Model *m, const Melt *melt, whole more, int grade) {
    Melt changed = {.grade = grade, .mass = melt->mass + more, .furnace = melt->furnace};
    return load_cost(m, &changed, melt->furnace);
}

/* A melt has its turn with its first piece. Of the stock on the shelf, one of each piece type has
 * one. */
static Parcel parcel_of(State *s) {
    const Model *m = &s->model;
    int index = slot_of(s) / 2, id = s->melt_of[index];
    bool is_whole = slot_of(s) % 2 == 0;
    const Melt *from = id == NONE ? NULL : &s->melts[id];
    Parcel p = {from, s->parcel, 1, m->ingots[index].mass};
    p.pieces[0] = index;
    if (!from) {
        bool is_first = index == m->stock_piece_types[m->ingots[index].stock_piece_type].first;
        p.count = !is_whole && (is_first || s->melt_of[index - 1] != NONE);
        return p;
    }
    if (is_whole && (from->count == 1 || index != earliest(s, from))) return (Parcel){0};
    if (is_whole) {
        memcpy(p.pieces, from->ingots, from->count * sizeof(int));
        p.count = from->count, p.mass = from->mass;
    }
    int ordered = 0;
    for (int n = 0; n < from->count; n++) ordered += from->ingots[n] < m->ordered_count;
    p.empties_melt = is_whole || (ordered == 1 && index < m->ordered_count);
    if (p.empties_melt) return p.saving = from->cost, p;
    p.saving = load_with(m, from, 0, from->grade) - load_with(m, from, -p.mass, from->grade);
    p.saving += ingot_cost(m, index, from);
    return p;
}

static double in_grade(const Model *m, const int *pieces, int count, int grade) {
    double cost = 0;
    for (int n = 0; n < count && cost < BARRED; n++)
        cost += grade_cost(m, &m->ingots[pieces[n]], grade);
    return cost;
}

/* Costs are whole millionths, but for the rounding of large ones. */
static void offer(State *s, const Parcel *p, Step step) {
    Descent *d = s->descent;
    step.order = d->step_count;
    if (step.gain > 5e-7 + 1e-14 * p->saving) d->steps[d->step_count++] = step;
}

/* `gain` is the parcel's saving, less what it costs in this period and grade. */
static void offer_places(State *s, const Parcel *p, int period, int grade, double gain) {
    const Model *m = &s->model;
    for (int n = 0; n < s->period_melt_count[period]; n++) {
        const Melt *to = &s->melts[s->period_melts[period * s->most_melts_a_period + n]];
        if (to == p->from || gain + to->cost <= 0) continue;
        double regrading = 0;
        if (to->grade != grade) {
            if ((regrading = in_grade(m, to->ingots, to->count, grade)) >= BARRED) continue;
            regrading -= in_grade(m, to->ingots, to->count, to->grade);
        }
        double more = load_with(m, to, p->mass, grade) - load_with(m, to, 0, to->grade);
        offer(s, p, (Step){to->id, period, grade, 0, to->furnace, gain - more - regrading});
    }
    for (const Furnace *f = m->furnaces; f < m->furnaces + m->furnace_count && p->from; f++) {
        if (gain <= 0 || (period != p->from->period && !has_room(s, period, f, 1))) continue;
        double load = load_with(m, &(Melt){.furnace = f}, p->mass, grade);
        offer(s, p, (Step){NEW_MELT, period, grade, 0, f, gain - load});
    }
}

static int by_gain(const void *first, const void *second) {
    const Step *a = first, *b = second;
    return a->gain != b->gain ? (a->gain < b->gain) - (a->gain > b->gain) : a->order - b->order;
}

/* Those that gain, the best first. What has not changed since the last look offers nothing new. */
static void list_steps(State *s, const Parcel *p) {
    const Model *m = &s->model;
    Descent *d = s->descent;
    const Ingot *first = &m->ingots[p->pieces[0]];
    whole since = d->looked_at[slot_of(s)];
    if (d->is_thorough || !p->from || d->changed_at[p->from->period] >= since) since = 0;
    d->looked_at[slot_of(s)] = d->clock;
    s->change_count = 0;
    for (int period = 0; period < m->period_count; period++) {
        if (d->changed_at[period] < since) continue;
        double gain = p->saving;
        for (int n = 0; n < p->count && gain > -BARRED / 2; n++)
            gain -= period_cost(&m->ingots[p->pieces[n]], m->periods[period].number);
        if (gain <= (s->period_melt_count[period] ? -BARRED / 2 : 0)) continue;
        /* A full period is in the way of every pour from here up to it. */
        int full = last_overfull(s, p->pieces[0], period);
        if (full != NONE) {
            period = full;
            continue;
        }
        for (int n = first->first_grade; n < first->first_grade + first->grade_count; n++)
            offer_places(s, p, period, m->grades[n],
                         gain - in_grade(m, p->pieces, p->count, m->grades[n]));
    }
    /* Where waste has a price, stock that saves none of it goes too. */
    if (p->from && p->count == 1 && first->stock_piece_type != NONE)
        offer(s, p, (Step){SHELF, .gain = p->saving + 1e-6 * (waste_cost(m, p->from) > 0)});
    qsort(d->steps, d->step_count, sizeof(Step), by_gain);
}

static bool is_forced(const Model *m, const Melt *melt) {
    return melt->count && is_over(m, melt) && is_excused(m, melt);
}

/* No more melts may be over the allowance for their frozen pieces than before. */
static bool take(State *s, const Parcel *p, Step step) {
    const Model *m = &s->model;
    if (step.target == NEW_MELT && !s->unused_count) return false;
    s->change_count = 0;
    Change *from = p->from ? change_of(s, p->from->id) : NULL, *to = NULL;
    if (step.target != SHELF) {
        to = change_of(s, step.target == NEW_MELT ? s->unused[s->unused_count - 1] : step.target);
        to->melt.period = step.period, to->melt.grade = step.grade, to->melt.furnace = step.furnace;
    }
    for (const int *piece = p->pieces; piece < p->pieces + p->count; piece++) {
        if (from) take_out(m, &from->melt, position_in(from, *piece));
        to ? put_in(m, &to->melt, *piece) : reserve(s, *piece, NONE);
    }
    while (p->empties_melt && from->melt.count) reserve(s, take_out(m, &from->melt, 0), NONE);
    int forced = 0;
    for (Change *change = s->changes; change < s->changes + s->change_count; change++) {
        change->melt.cost = melt_cost(m, &change->melt);
        forced += is_forced(m, &change->melt) - is_forced(m, &s->melts[change->melt.id]);
    }
    s->descent->first_over = s->first_over, s->may_reopen = false;
    bool is_taken = forced <= 0 && commit(s, BARRED);
    reserve_plan(s);
    return is_taken;
}

static void mark_changed(State *s, int period) {
    Descent *d = s->descent;
    const Period *periods = s->model.periods;
    d->changed_at[period] = d->clock;
    for (int side = -1; side <= 1; side += 2)
        for (int n = period + side; n >= 0 && n < s->model.period_count; n += side) {
            if (side * (periods[n].number - periods[period].number) >= d->longest_use) break;
            d->changed_at[n] = d->clock;
        }
}

/* The step that was taken last stands. */
EXPORT void descent_keep(State *s) {
    Descent *d = s->descent;
    for (int n = 0; n < s->change_count; n++) {
        const Melt *was = &s->changes[n].melt, *now = &s->melts[was->id];
        if (was->count) mark_changed(s, was->period);
        if (now->count) mark_changed(s, now->period);
    }
    after_commit(s);
    d->clock++, d->has_moved = true, d->step_count = 0;
}

EXPORT void descent_take_back(State *s) {
    roll_back(s, s->descent->first_over);
    for (int n = 0; n < s->change_count; n++) {
        const Melt *refused = &s->changes[n].melt, *melt = &s->melts[refused->id];
        reserve_melt(s, refused, NONE), reserve_melt(s, melt, melt->period);
    }
    reserve_plan(s);
}

/* It stops after each step that is in doubt, and if it `asks` after any. The caller then keeps
 * that step or takes it back. */
EXPORT int descent_run(State *s, bool asks) {
    Descent *d = s->descent;
    for (;;) {
        if (d->next_step < d->step_count) {
            Parcel parcel = parcel_of(s);
            if (!take(s, &parcel, d->steps[d->next_step++])) continue;
            s->doubts_left -= s->may_reopen;
            if (asks || s->may_reopen) return remember(s), s->may_reopen ? IN_DOUBT : TAKEN;
            descent_keep(s);
            continue;
        }
        if (++d->turn == 2 * s->model.ingot_count) {
            /* The allowance and the caller may refuse a step for what lies in other periods. */
            bool is_local = !asks && s->model.allowance < 0;
            if (!d->has_moved && (is_local || d->is_thorough)) return remember(s), DONE;
            d->is_thorough = !d->has_moved;
            d->round++, d->turn = 0, d->has_moved = false;
        }
        d->next_step = d->step_count = 0;
        Parcel parcel = parcel_of(s);
        if (parcel.count) list_steps(s, &parcel);
    }
}
