/* The allowable waste. In doubt a move is refused, and Python's checker has the last word. */
#include "annealing.h"

enum { MOST_STEPS = 2000 };

static bool is_within(const Model *m, const Furnace *furnace, whole mass) {
    return mass >= (furnace->min_mass - m->allowance) * heats_in(furnace, mass);
}

bool is_over(const Model *m, const Melt *melt) {
    return m->allowance >= 0 && !is_within(m, melt->furnace, melt->mass);
}

/* Whether its ordered ingots alone keep the allowance. */
bool holds_off_closing(const Model *m, const Melt *melt) {
    whole mass = 0;
    for (int n = 0; n < melt->count; n++)
        mass += m->ingots[melt->ingots[n]].is_stock ? 0 : m->ingots[melt->ingots[n]].mass;
    return mass && is_within(m, melt->furnace, mass);
}

bool is_excused(const Model *m, const Melt *melt) {
    for (int n = 0; n < melt->count; n++)
        if (m->ingots[melt->ingots[n]].may_breach) return true;
    return false;
}

/* Every melt within the allowance comes before the first period with one over it. */
bool keeps_closing_order(State *s) {
    int period = 0, periods = s->model.period_count;
    while (period < periods && !s->over[period]) period++;
    int first = period;
    while (period < periods && !s->within[period]) period++;
    s->work += periods;
    if (period < periods || (first < periods && !s->model.may_close)) return false;
    s->first_over = first;
    return true;
}

static bool reaches(const Model *m, const Furnace *furnace, const int *pool, int count, whole mass,
                    whole rest, int *steps) {
    if (mass > furnace->most_heats * furnace->max_mass ||
        mass + rest < furnace->min_mass - m->allowance)
        return false;
    if (is_within(m, furnace, mass) || ++*steps > MOST_STEPS) return true;
    if (!count) return false;
    whole next = m->ingots[*pool].mass;
    return reaches(m, furnace, pool + 1, count - 1, mass + next, rest - next, steps) ||
           reaches(m, furnace, pool + 1, count - 1, mass, rest - next, steps);
}

/* Whether the ingot and others in the closing periods might make a melt within the allowance. */
bool could_reopen(State *s, int index) {
    const Model *m = &s->model;
    const Ingot *ingot = &m->ingots[index];
    for (int g = 0; g < ingot->grade_count && !ingot->is_stock; g++) {
        int grade = m->grades[ingot->first_grade + g], count = 0, steps = 0;
        whole rest = 0;
        for (int n = s->kin_start[grade]; n < s->kin_start[grade + 1]; n++) {
            int other = s->kin[n];
            if (other != index && !m->ingots[other].is_stock &&
                s->melts[s->melt_of[other]].period >= s->first_over)
                s->scratch[count++] = other, rest += m->ingots[other].mass;
        }
        bool found = false;
        for (const Furnace *f = m->furnaces; f < m->furnaces + m->furnace_count && !found; f++)
            found = melts_grade(m, f, grade) &&
                    reaches(m, f, s->scratch, count, ingot->mass, rest, &steps);
        s->work += steps + s->kin_start[grade + 1] - s->kin_start[grade];
        if (found) return true;
    }
    return false;
}
