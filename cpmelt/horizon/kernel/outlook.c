/* Two melts of a grade may not count on the same order to come. forecast/outlook.py has the rule.
 *
 * A melt's own cost is as if it had every order to itself. A grade's `overlap` corrects that. */
#include "annealing.h"

/* What the orders of so many `periods` are expected to save the melt. */
static double saved_by(const Model *m, const Melt *melt, int periods) {
    if (!periods) return 0;
    return toll_for(m, melt->mass) - outlook_entry(m, melt->grade, periods - 1, melt->mass);
}

static int add_hopeful(State *s, int count, const Melt *melt, int grade) {
    const Model *m = &s->model;
    if (melt->grade != grade || !may_hope(m, melt)) return count;
    double alone = saved_by(m, melt, m->periods[melt->period].outlook_row + 1);
    if (alone > 0) s->hopeful[count++] = (Hopeful){melt, 0, alone};
    return count;
}

/* Each period's orders, from the last, go to the melt that is still open and gains most by them. */
static double shared_saving(State *s, int count) {
    const Model *m = &s->model;
    double total = 0;
    for (int period = m->period_count - 1; period >= -m->periods[0].outlook_row; period--) {
        Hopeful *best = NULL;
        double most = 0;
        for (Hopeful *each = s->hopeful; each < s->hopeful + count; each++) {
            if (each->melt->period < period || each->periods == m->outlook_rows) continue;
            double gain =
                saved_by(m, each->melt, each->periods + 1) - saved_by(m, each->melt, each->periods);
            if (gain > most) best = each, most = gain;
        }
        if (best) best->periods++, total += most;
    }
    s->work += 2 * count * m->period_count;
    return total;
}

/* With the move's changes made. */
double overlap_of(State *s, int grade) {
    int count = 0;
    for (int id = 0; id < s->melt_capacity; id++)
        if (s->melts[id].grade == grade && !is_changed(s, id))
            count = add_hopeful(s, count, &s->melts[id], grade);
    for (int n = 0; n < s->change_count; n++)
        count = add_hopeful(s, count, &s->changes[n].melt, grade);
    s->work += s->melt_capacity / 4;
    double alone = 0;
    for (int n = 0; n < count; n++) alone += s->hopeful[n].alone;
    return count > 1 ? alone - shared_saving(s, count) : 0;
}

static void touch(State *s, const Melt *melt) {
    for (int n = 0; n < s->touched_count; n++)
        if (s->touched[n].grade == melt->grade) return;
    if (melt->count) s->touched[s->touched_count++].grade = melt->grade;
}

/* What the move adds to the overlaps, or BARRED once that is seen to be over `most`. */
double overlap_rise(State *s, double most) {
    double rise = 0;
    s->touched_count = 0;
    if (!s->model.outlook_rows) return 0;
    for (int n = 0; n < s->change_count; n++)
        touch(s, &s->changes[n].melt), touch(s, &s->melts[s->changes[n].melt.id]);
    for (int n = 0; n < s->touched_count; n++) rise -= s->overlap[s->touched[n].grade];
    for (int n = 0; n < s->touched_count; n++) {
        if (rise > most) return BARRED;
        rise += s->touched[n].overlap = overlap_of(s, s->touched[n].grade);
    }
    return rise;
}

void keep_overlaps(State *s) {
    for (int n = 0; n < s->touched_count; n++)
        s->overlap[s->touched[n].grade] = s->touched[n].overlap;
}
