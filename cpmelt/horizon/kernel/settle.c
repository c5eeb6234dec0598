/* Letting a move's ingots settle among its melts: exactly if they are few, or else greedily. */
#include "annealing.h"

/* Of a penalised anneal's moves, those that may leave an overload; of these, the greedy ones. */
enum { OVERLOAD_PERCENT = 60, GREEDY_PERCENT = 33 };
enum { REFILL_PERCENT = 80 };

/* What a load would cost in the heats that the move means the melt to have. */
static inline double strain(const Model *m, const Change *change, whole mass) {
    const Furnace *furnace = change->melt.furnace;
    whole lack = change->heats * furnace->min_mass - mass;
    whole excess = mass - change->heats * furnace->max_mass;
    /* An overload outweighs a breach of the allowance, and that outweighs any price. */
    if (excess > 0) return m->overload_cost * excess;
    double expected = lack < furnace->min_mass ? outlook_cost(m, &change->melt, mass) : 0;
    if (lack <= 0 || !mass) return expected;
    whole breach = m->allowance < 0 ? 0 : MAX(0, lack - change->heats * m->allowance);
    return expected + change->lack_cost * lack + 0.1 * m->overload_cost * breach;
}

static void move_over(State *s, Change *from, int position, Change *to) {
    reserve(s, from->melt.ingots[position], to->melt.period);
    transfer(&s->model, from, position, to);
    from->strain = strain(&s->model, from, from->melt.mass);
    to->strain = strain(&s->model, to, to->melt.mass);
}

/* The best of the other changes for an ingot, and what it gains there. */
static Change *best_home(State *s, Change *from, int position, int first, double *gain) {
    const Model *m = &s->model;
    int ingot = from->melt.ingots[position];
    whole mass = m->ingots[ingot].mass;
    double saved =
        from->strain - strain(m, from, from->melt.mass - mass) + ingot_cost(m, ingot, &from->melt);
    if (s->breaches && !has_resources(s, ingot, from->melt.period))
        saved += m->overload_cost * mass;
    Change *best = NULL;
    for (Change *to = s->changes + first; to < s->changes + s->change_count; to++) {
        /* Only orders to come can make a strain negative. */
        if (saved + to->strain <= *gain && !m->outlook_rows) continue;
        if (to == from || !to->heats || to->melt.count == m->most_pieces) continue;
        double sum = saved + to->strain - strain(m, to, to->melt.mass + mass);
        if (sum > *gain && (sum -= ingot_cost(m, ingot, &to->melt)) > *gain &&
            has_resources(s, ingot, to->melt.period))
            best = to, *gain = sum;
    }
    s->work += 2 * (s->change_count - first);
    return best;
}

static bool is_overloaded(const Change *change) {
    return change->melt.mass > change->heats * change->melt.furnace->max_mass;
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
    if (best) move_over(s, from, chosen, best);
    return best;
}

static void settle_greedily(State *s, int first, bool thoroughly) {
    for (Change *change = s->changes + first; change < s->changes + s->change_count; change++)
        change->strain = strain(&s->model, change, change->melt.mass);
    for (int pass = 0, moved = true; pass < 3 && moved; pass++) {
        moved = false;
        for (Change *from = s->changes + first; from < s->changes + s->change_count; from++) {
            while (is_overloaded(from) && shed(s, from, first)) moved = true;
            for (int n = from->melt.count - 1; n >= 0 && thoroughly && pass < 2; n--) {
                double gain = 1e-9;
                Change *to = best_home(s, from, n, first, &gain);
                if (to && from->melt.ingots[n] != s->pinned)
                    move_over(s, from, n, to), moved = true;
            }
        }
    }
}

/* By the sums alone: the heats can hold the mass, and they and their waste are not too dear. */
static bool is_promising(State *s, int first, bool may_overload) {
    whole lack = 0, room = 0;
    double lack_cost = BARRED, afford = s->leeway + 1e-7;
    for (const Change *change = s->changes + first; change < s->changes + s->change_count;
         change++) {
        const Melt *now = &change->melt, *was = &s->melts[now->id];
        lack += change->heats * now->furnace->min_mass - now->mass;
        room += change->heats * now->furnace->max_mass - now->mass + overload(was, was->mass);
        room += may_overload * change->heats * now->furnace->max_mass / 16;
        lack_cost = MIN(lack_cost, change->lack_cost);
        afford += was->cost - change->heats * now->furnace->heat_cost;
    }
    return room >= 0 && (s->model.outlook_rows || lack_cost * MAX(0, lack) <= afford);
}

/* The melt takes a free furnace in which its load is cheaper. */
static void refit(State *s, Change *change) {
    const Model *m = &s->model;
    Melt *melt = &change->melt;
    double least = load_cost(m, melt, melt->furnace);
    for (const Furnace *f = m->furnaces; f < m->furnaces + m->furnace_count && melt->count; f++) {
        double cost = load_cost(m, melt, f);
        if (cost < least && has_room(s, melt->period, f, heats_in(f, melt->mass)))
            least = cost, melt->furnace = f, melt->heat_cap = 0;
    }
    change->heats = heats_for(melt, melt->mass);
    s->work += 2 * m->furnace_count;
}

/* Ingots go where they are better off, among the changes from `first` on.
 * False if the move is seen to be too dear. */
bool settle(State *s, int first, bool thoroughly) {
    const Model *m = &s->model;
    bool has_stock = m->ingot_count > m->ordered_count;
    int count = 0, end = s->change_count;
    if (has_stock) strip_stock(s, first);
    for (Change *change = s->changes + first; change < s->changes + end; change++) {
        count += change->melt.count, change->melt.heat_cap = 0;
        change->lack_cost = has_stock ? lack_cost(s, &change->melt) : waste_cost(m, &change->melt);
    }
    if (!count) return false;
    bool may_overload = s->is_penalised && chance(s, OVERLOAD_PERCENT);
    bool is_greedy = count > MOST_REGROUPED || (may_overload && chance(s, GREEDY_PERCENT));
    if (is_greedy ? !is_promising(s, first, may_overload) : !regroup(s, first)) return false;
    reserve_changes(s);
    if (is_greedy && thoroughly && chance(s, REFILL_PERCENT)) refill(s, first);
    if (is_greedy) settle_greedily(s, first, thoroughly);
    for (Change *change = s->changes + first; change < s->changes + end && may_overload; change++)
        if (is_overloaded(change)) change->melt.heat_cap = change->heats;
    for (int n = first; n < end && m->furnace_count > 1 && chance(s, 80); n++)
        refit(s, &s->changes[n]);
    if (has_stock) restock(s, first);
    return true;
}
