/* The resources, which a pour may use for several periods.
 *
 * A move takes resources while it is being made, and gives them back if it is refused. */

#include "annealing.h"

static void count_uses(State *s, const Ingot *ingot, int period, int sign) {
    const Model *m = &s->model;
    FOR_EACH_USE(use, m, ingot) {
        int p = period;
        for (; lasts_until(m, use, period, p); p++) consume(s, use->row, p, sign * use->amount);
        s->work += 1 + (p - period) / 2;
    }
}

static void move_uses(State *s, int index, int period) {
    int was = s->reserved_in[index];
    if (was == period) return;
    if (was != NONE) count_uses(s, &s->model.ingots[index], was, -1);
    if (period != NONE) count_uses(s, &s->model.ingots[index], period, 1);
    s->reserved_in[index] = period;
}

/* Its resources are taken from this period on, or with NONE not at all. */
void reserve(State *s, int index, int period) {
    if (s->reserved_in[index] == period || !s->model.ingots[index].use_count) return;
    if (!s->is_reserver[index])
        s->is_reserver[index] = true, s->reservers[s->reserver_count++] = index;
    move_uses(s, index, period);
}

void reserve_melt(State *s, const Melt *melt, int period) {
    for (int n = 0; n < melt->count && s->model.resource_count; n++)
        reserve(s, melt->ingots[n], period);
}

void reserve_changes(State *s) {
    for (int n = 0; n < s->change_count; n++)
        reserve_melt(s, &s->changes[n].melt, s->changes[n].melt.period);
}

/* After a move, made or not, the resources are again those of the plan. */
void reserve_plan(State *s) {
    while (s->reserver_count) {
        int index = s->reservers[--s->reserver_count], melt = s->melt_of[index];
        move_uses(s, index, melt == NONE ? NONE : s->melts[melt].period);
        s->is_reserver[index] = false;
    }
}

/* The last period that would be over one of the ingot's limits if it were poured in this one. */
int last_overfull(State *s, int index, int period) {
    const Model *m = &s->model;
    int over = NONE, now = s->reserved_in[index];
    FOR_EACH_USE(use, m, &m->ingots[index]) {
        const whole *room = room_at(s, use->row, 0);
        for (int p = period; lasts_until(m, use, period, p); p++) {
            if (room[p] >= use->amount || p <= over) continue;
            if (room[p] < 0 || now == NONE || p < now || !lasts_until(m, use, now, p)) over = p;
        }
        s->work++;
    }
    return over;
}
