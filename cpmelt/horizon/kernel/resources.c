/* The limits on groups of ingots, which a pour may hold for several periods.
 *
 * A move takes moulds while it is being made, and gives them back if it is refused. */

#include "annealing.h"

static void count_holds(State *s, const Ingot *ingot, int period, int sign) {
    const Model *m = &s->model;
    FOR_EACH_HOLD (hold, m, ingot) {
        int p = period;
        for (; is_busy(m, hold, period, p); p++) use(s, hold->row, p, sign * hold->amount);
        s->work += 1 + (p - period) / 2;
    }
}

static void move_holds(State *s, int index, int period) {
    int was = s->held_in[index];
    if (was == period) return;
    if (was != NONE) count_holds(s, &s->model.ingots[index], was, -1);
    if (period != NONE) count_holds(s, &s->model.ingots[index], period, 1);
    s->held_in[index] = period;
}

/* Its moulds are taken from this period on, or with NONE not at all. */
void hold(State *s, int index, int period) {
    if (s->held_in[index] == period || !s->model.ingots[index].hold_count) return;
    if (!s->is_holder[index]) s->is_holder[index] = true, s->holders[s->holder_count++] = index;
    move_holds(s, index, period);
}

void hold_melt(State *s, const Melt *melt, int period) {
    for (int n = 0; n < melt->count && s->model.limit_count; n++) hold(s, melt->ingots[n], period);
}

void hold_changes(State *s) {
    for (int n = 0; n < s->change_count; n++)
        hold_melt(s, &s->changes[n].melt, s->changes[n].melt.period);
}

/* After a move, made or not, the moulds are again those of the plan. */
void hold_plan(State *s) {
    while (s->holder_count) {
        int index = s->holders[--s->holder_count], melt = s->melt_of[index];
        move_holds(s, index, melt == NONE ? NONE : s->melts[melt].period);
        s->is_holder[index] = false;
    }
}

/* The last period that would be over one of the ingot's limits if it were poured in this one. */
int last_overfull(State *s, int index, int period) {
    const Model *m = &s->model;
    int over = NONE, now = s->held_in[index];
    FOR_EACH_HOLD (hold, m, &m->ingots[index]) {
        const whole *room = room_at(s, hold->row, 0);
        for (int p = period; is_busy(m, hold, period, p); p++) {
            if (room[p] >= hold->amount || p <= over) continue;
            if (room[p] < 0 || now == NONE || p < now || !is_busy(m, hold, now, p)) over = p;
        }
        s->work++;
    }
    return over;
}
