/* A penalised anneal may overdraw resources and plates, and overload a melt, for a penalty.
 *
 * Each row and period has its own penalty, which grows while it is overdrawn and else fades. A
 * least value for them all keeps the breaches few, and in the end drives them out. */
#include "annealing.h"

/* In temperatures, for a usual ingot or plate. */
static const double FIRST_LEAST = 2, LOWEST_LEAST = 0.25, MOST_PENALTY = 1000;
/* For each review. The last is for the end, when only a plan with no breach is of any use. */
static const double GROWTH = 0.07, FADING = 0.013, LEAST_GROWTH = 0.025, FINAL_GROWTH = 0.15;
/* The breaches that the least penalty aims at: at the start for each ingot, and near the end in
 * all. */
static const double FIRST_BREACHES = 0.018, LAST_BREACHES = 0.6;
/* The overload that counts as one ingot, against the mean ingot. */
static const double OVERLOAD_UNIT = 0.45;

/* False if there is not the memory. */
EXPORT bool annealer_penalise(State *s, double temperature) {
    const Model *m = &s->model;
    s->units = zeros(s, row_count(m), sizeof(double));
    s->penalty = zeros(s, row_count(m) * m->period_count, sizeof(double));
    s->culprits = zeros(s, m->ingot_count, sizeof(int));
    if (!count_seats(s)) return false;
    double mass = 0;
    for (int n = 0; n < m->ingot_count; n++) {
        mass += m->ingots[n].mass;
        FOR_EACH_USE(use, m, &m->ingots[n]) s->units[use->row] = use->amount;
    }
    for (int n = 0; n < m->type_count; n++)
        s->units[plate_row(m, n)] = m->types[n].open_runners ? m->types[n].places : 1;
    for (int n = 0; n < m->furnace_count; n++)
        s->units[overload_row(m, &m->furnaces[n])] = OVERLOAD_UNIT * mass / m->ingot_count;
    s->least_penalty = FIRST_LEAST * temperature, s->most_penalty = MOST_PENALTY * temperature;
    return s->is_penalised = true;
}

static bool is_in_breach(State *s, int index) {
    const Model *m = &s->model;
    if (s->melt_of[index] == NONE) return false;
    const Melt *melt = &s->melts[s->melt_of[index]];
    if (m->type_count && *room_at(s, plate_row(m, s->seats[index].plate), melt->period) < 0)
        return true;
    return overload(melt, melt->mass) || !has_resources(s, index, melt->period);
}

/* An ordered ingot whose going would help to end a breach, in so many `percent` of the calls. */
int some_culprit(State *s, int percent) {
    if (!s->culprit_count || !chance(s, percent)) return NONE;
    int index = s->culprits[below(s, s->culprit_count)];
    if (!is_in_breach(s, index)) return NONE;
    return index < s->model.ordered_count ? index : some_order(s, &s->melts[s->melt_of[index]]);
}

/* `leniency` falls from 1 to 0 in the course of an anneal. */
void review_penalties(State *s, double temperature, double leniency) {
    const Model *m = &s->model;
    double aim = FIRST_BREACHES * m->ingot_count * leniency + LAST_BREACHES;
    if (leniency)
        s->least_penalty *= 1 + LEAST_GROWTH * MIN(1.0, s->breaches / aim - 1);
    else if (s->breaches)
        s->least_penalty *= 1 + FINAL_GROWTH;
    s->least_penalty = MIN(MAX(s->least_penalty, LOWEST_LEAST * temperature), s->most_penalty);
    s->penalties = 0;
    for (int row = 0, cell = 0; row < row_count(m); row++) {
        double least = s->least_penalty / s->units[row], most = s->most_penalty / s->units[row];
        for (int end = cell + m->period_count; cell < end; cell++) {
            double penalty =
                s->penalty[cell] * (s->room[cell] < 0 ? 1 + GROWTH : 1 - FADING * leniency);
            s->penalty[cell] = MIN(MAX(penalty, least), most);
            s->penalties += s->penalty[cell] * MAX(0, -s->room[cell]);
        }
    }
    s->culprit_count = 0;
    for (int n = 0; n < m->ingot_count && s->breaches; n++)
        if (is_in_breach(s, n)) s->culprits[s->culprit_count++] = n;
    s->work += row_count(m) * m->period_count / 2 + 2 * m->ingot_count;
}
