/* The limits on groups of ingots, which a pour may hold for several periods. */

#include "annealing.h"

/* Count the ingot in, or with a `sign` of -1 out. Returns the last period then over a limit. */
int hold(State *s, int index, int period, int sign) {
    const Model *m = &s->model;
    const Ingot *ingot = &m->ingots[index];
    int over = NONE;
    for (const Hold *h = &m->holds[ingot->first_hold];
         h < &m->holds[ingot->first_hold + ingot->hold_count]; h++) {
        Room *room = &s->room[h->group * m->period_count];
        whole end = m->periods[period].number + h->busy;
        int p = period;
        for (; p < m->period_count && m->periods[p].number < end; p++) {
            room[p].count -= sign, room[p].mass -= sign * ingot->mass;
            if ((room[p].count | room[p].mass) < 0 && p > over) over = p;
        }
        s->work += 1 + (p - period) / 4;
    }
    return over;
}

int hold_melt(State *s, const Melt *melt, int sign) {
    int over = NONE;
    for (int n = 0; n < melt->count && s->model.group_count; n++)
        over = MAX(over, hold(s, melt->ingots[n], melt->period, sign));
    return over;
}

/* Count the ingot in, if its groups have room. */
bool try_hold(State *s, int index, int period) {
    if (!s->model.ingots[index].hold_count || hold(s, index, period, 1) == NONE) return true;
    hold(s, index, period, -1);
    return false;
}

/* Of the melts that a move changes, as they stand in the plan. */
void hold_old_melts(State *s, int sign) {
    for (int n = 0; n < s->change_count; n++) hold_melt(s, &s->melts[s->changes[n].melt.id], sign);
}

/* False if one is then over a limit. */
bool hold_changes(State *s, int first, int end, int sign) {
    bool fits = true;
    for (int n = first; n < end; n++) fits &= hold_melt(s, &s->changes[n].melt, sign) == NONE;
    return fits;
}
