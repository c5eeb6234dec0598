/* The best way to share a few ingots among a move's melts, by branch and bound. */
#include "annealing.h"

/* Most searches end far sooner, and a new move is then worth more than going on. */
enum { MOST_NODES = 200 };

typedef struct {
    int ingot, home;
    whole mass, mass_after;
    double least_after, costs[MOST_CHANGES];
} Piece;

typedef struct {
    State *state;
    const Model *model;
    const Change *changes;
    int piece_count, melt_count, nodes;
    Piece pieces[MOST_REGROUPED];
    whole lack[MOST_CHANGES], room[MOST_CHANGES], allowed[MOST_CHANGES], lightest;
    double waste_costs[MOST_CHANGES], cheapest_waste, least_expected, cutoff;
    int choice[MOST_REGROUPED], best[MOST_REGROUPED];
    bool is_found, heeds_resources;
} Search;

/* The least that the melts' waste will cost, or BARRED if the `rest` cannot fit. */
static inline double least_waste(const Search *t, whole rest) {
    whole lack = 0, room = 0, needed = 0;
    double sunk = t->least_expected;
    for (int n = 0; n < t->melt_count; n++) {
        bool is_open = rest && t->room[n] >= t->lightest;
        whole own = t->lack[n] > 0 ? t->lack[n] : 0;
        needed += own > t->allowed[n] ? own - t->allowed[n] : 0;
        sunk += is_open ? 0 : t->waste_costs[n] * own;
        lack += is_open && t->waste_costs[n] ? own : 0, room += is_open ? t->room[n] : 0;
    }
    return room < rest || needed > rest ? BARRED : sunk + t->cheapest_waste * MAX(0, lack - rest);
}

/* Once all ingots are placed: what the melts that may wait for orders cost above their least. */
static double expected_excess(const Search *t) {
    const Model *m = t->model;
    double cost = -t->least_expected;
    for (int n = 0; n < t->melt_count && m->outlook_rows; n++) {
        const Melt *melt = &t->changes[n].melt;
        if (m->periods[melt->period].outlook_row == NONE) continue;
        whole mass = t->changes[n].heats * melt->furnace->max_mass - t->room[n];
        cost += t->changes[n].lack_cost *
                MAX(0, heats_for(melt, mass) * melt->furnace->min_mass - mass);
        cost += outlook_cost(m, melt, mass);
    }
    return cost;
}

/* An ingot tries its own melt first, so that of equal answers one near the plan is found. */
static void descend(Search *t, int depth, double cost) {
    const Piece *piece = &t->pieces[depth];
    for (int n = 0, to = piece->home; n < t->melt_count;
         n++, to = to + 1 < t->melt_count ? to + 1 : 0) {
        double dearer = cost + piece->costs[to], hope = dearer + piece->least_after;
        if (t->room[to] < piece->mass || hope >= t->cutoff) continue;
        if (--t->nodes < 0) return;
        int period = t->changes[to].melt.period;
        if (t->heeds_resources && !has_resources(t->state, piece->ingot, period)) continue;
        t->room[to] -= piece->mass, t->lack[to] -= piece->mass, t->choice[depth] = to;
        if ((hope += least_waste(t, piece->mass_after)) < t->cutoff) {
            if (depth + 1 < t->piece_count) {
                if (t->heeds_resources) reserve(t->state, piece->ingot, period);
                descend(t, depth + 1, dearer);
                if (t->heeds_resources) reserve(t->state, piece->ingot, NONE);
            } else if ((hope += expected_excess(t)) < t->cutoff) {
                t->cutoff = hope - 1e-7, t->is_found = true;
                memcpy(t->best, t->choice, sizeof t->best);
            }
        }
        t->room[to] += piece->mass, t->lack[to] += piece->mass;
    }
}

/* Heaviest first. */
static void add_piece(Search *t, const Model *m, int ingot, int home) {
    int n = t->piece_count++;
    whole mass = m->ingots[ingot].mass;
    for (; n && t->pieces[n - 1].mass < mass; n--) {
        Piece *to = &t->pieces[n], *from = to - 1;
        to->ingot = from->ingot, to->home = from->home, to->mass = from->mass;
    }
    t->pieces[n].ingot = ingot, t->pieces[n].home = home, t->pieces[n].mass = mass;
}

/* False if it finds no way that costs at most the leeway more than the melts do now. */
bool regroup(State *s, int first) {
    const Model *m = &s->model;
    Change *changes = s->changes + first;
    Search t;
    t.piece_count = 0, t.melt_count = s->change_count - first, t.nodes = MOST_NODES,
    t.is_found = false;
    t.state = s, t.heeds_resources = m->resource_count;
    t.model = m, t.changes = changes, t.least_expected = 0;
    t.cheapest_waste = BARRED, t.cutoff = s->leeway + 1e-7;
    for (int n = 0; n < t.melt_count; n++) {
        const Furnace *furnace = changes[n].melt.furnace;
        t.lack[n] = changes[n].heats * furnace->min_mass;
        t.room[n] = changes[n].heats * furnace->max_mass;
        bool is_held = m->allowance >= 0 && changes[n].melt.period < s->first_over &&
                       !m->grade_table[changes[n].melt.grade].stock_count;
        t.allowed[n] = changes[n].heats * (is_held ? m->allowance : furnace->min_mass);
        whole grade = changes[n].melt.grade, row = m->periods[changes[n].melt.period].outlook_row;
        t.waste_costs[n] = row == NONE ? changes[n].lack_cost : 0;
        if (t.waste_costs[n]) t.cheapest_waste = MIN(t.cheapest_waste, t.waste_costs[n]);
        if (row != NONE) t.least_expected += m->least_expected[grade * m->outlook_rows + row];
        t.cutoff += s->melts[changes[n].melt.id].cost - changes[n].heats * furnace->heat_cost;
        for (int k = 0; k < changes[n].melt.count; k++)
            add_piece(&t, m, changes[n].melt.ingots[k], n);
    }
    t.lightest = t.pieces[t.piece_count - 1].mass;
    whole rest = 0;
    for (int n = 0; n < t.piece_count; n++) rest += t.pieces[n].mass;
    s->work += 2 * t.piece_count;
    if (least_waste(&t, rest) >= t.cutoff) return false;
    double least = 0;
    rest = 0;
    for (Piece *piece = t.pieces + t.piece_count - 1; piece >= t.pieces; piece--) {
        double own = BARRED;
        for (int n = 0; n < t.melt_count; n++) {
            bool is_barred =
                t.room[n] < piece->mass || (piece->ingot == s->pinned && n != piece->home);
            piece->costs[n] = is_barred ? BARRED : ingot_cost(m, piece->ingot, &changes[n].melt);
            own = MIN(own, piece->costs[n]);
        }
        piece->mass_after = rest, piece->least_after = least;
        rest += piece->mass, least += own;
    }
    if (t.heeds_resources) {
        for (int n = 0; n < first; n++)
            reserve_melt(s, &s->changes[n].melt, s->changes[n].melt.period);
        for (int n = 0; n < t.melt_count; n++) reserve_melt(s, &changes[n].melt, NONE);
    }
    descend(&t, 0, 0);
    s->work += t.melt_count * (t.piece_count + MOST_NODES - t.nodes);
    if (!t.is_found) return false;
    for (int n = 0; n < t.melt_count; n++) changes[n].melt.count = changes[n].melt.mass = 0;
    for (int n = 0; n < t.piece_count; n++) {
        Melt *melt = &changes[t.best[n]].melt;
        melt->ingots[melt->count++] = t.pieces[n].ingot, melt->mass += t.pieces[n].mass;
    }
    return true;
}
