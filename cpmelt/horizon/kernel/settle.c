/* Letting a move's ingots settle among its melts: exactly if they are few, or else greedily. */
#include "annealing.h"

/* What a load would cost in the heats that the move means the melt to have. */
static inline double strain(const Model *m, const Change *change, whole mass) {
    whole lack = change->heats * m->min_mass - mass, excess = mass - change->heats * m->max_mass;
    /* An overload outweighs a breach of the allowance, and that outweighs any price. */
    if (excess > 0) return m->overload_cost * excess;
    double expected = lack < m->min_mass ? outlook_cost(m, &change->melt, mass) : 0;
    if (lack <= 0 || !mass) return expected;
    whole breach = m->allowance < 0 ? 0 : MAX(0, lack - change->heats * m->allowance);
    return expected + m->waste_costs[change->melt.grade] * lack + 0.1 * m->overload_cost * breach;
}

/* The best of the other changes for an ingot, and what it gains there. */
static Change *best_home(State *s, Change *from, int position, int first, double *gain) {
    const Model *m = &s->model;
    int ingot = from->melt.ingots[position];
    whole mass = m->ingots[ingot].mass;
    double saved = strain(m, from, from->melt.mass) - strain(m, from, from->melt.mass - mass);
    double here = ingot_cost(m, ingot, &from->melt);
    Change *best = NULL;
    for (Change *to = s->changes + first; to < s->changes + s->change_count; to++) {
        if (to == from || !to->heats || to->melt.count == m->most_pieces) continue;
        double added = strain(m, to, to->melt.mass + mass) - strain(m, to, to->melt.mass);
        double sum = (saved - added) + (here - ingot_cost(m, ingot, &to->melt));
        if (sum > *gain) best = to, *gain = sum;
    }
    s->work += 3 * (s->change_count - first);
    return best;
}

static bool is_overloaded(const Model *m, const Change *change) {
    return change->melt.mass > change->heats * m->max_mass;
}

/* One ingot leaves: the one that gains most, though some are overlooked by chance. */
static bool shed(State *s, Change *from, int first) {
    double gain = 1e-9;
    Change *best = NULL;
    int chosen = 0, count = from->melt.count, start = below(s, count);
    for (int n = 0; n < MIN(count, 16); n++) {
        int position = (start + n) % count;
        if (from->melt.ingots[position] == s->pinned || (best && chance(s, 20))) continue;
        Change *to = best_home(s, from, position, first, &gain);
        if (to) best = to, chosen = position;
    }
    if (best) transfer(&s->model, from, chosen, best);
    return best;
}

/* Ingots go where they are better off, among the changes from `first` on.
 * False if the move is seen to be too dear. */
bool settle(State *s, int first, bool thoroughly) {
    const Model *m = &s->model;
    int count = 0;
    for (int n = first; n < s->change_count; n++) count += s->changes[n].melt.count;
    if (count <= MOST_REGROUPED) return regroup(s, first);
    for (int pass = 0, moved = true; pass < 3 && moved; pass++) {
        moved = false;
        for (Change *from = s->changes + first; from < s->changes + s->change_count; from++) {
            while (is_overloaded(m, from) && shed(s, from, first)) moved = true;
            for (int n = from->melt.count - 1; n >= 0 && thoroughly && pass < 2; n--) {
                double gain = 1e-9;
                Change *to = best_home(s, from, n, first, &gain);
                if (to && from->melt.ingots[n] != s->pinned) transfer(m, from, n, to), moved = true;
            }
        }
    }
    return true;
}
