/* A period's plates given out anew, by backtracking, where pushing a few pieces has failed. */
#include "annealing.h"

/* Nodes for each search, and more from a store that all share. Small periods need none of those. */
enum { QUICK_NODES = 100, PATIENT_NODES = 20000, STORED_NODES = 2000000, MOST_RIVALS = 2000 };

typedef struct {
    State *s;
    int period, *pieces, count;
    whole nodes;
} Search;

static bool are_twins(const State *s, int first, int second) {
    const Ingot *a = &s->model.ingots[first], *b = &s->model.ingots[second];
    return a->mass == b->mass && a->plate_types == b->plate_types && a->height == b->height &&
           s->melt_of[first] == s->melt_of[second];
}

/* Empty plates of a type are alike, and twins take plates in order. */
static bool place_from(Search *t, int depth) {
    if (depth == t->count) return true;
    if (t->nodes-- <= 0) return false;
    State *s = t->s;
    const Model *m = &s->model;
    int index = t->pieces[depth], melt = s->melt_of[index], mark = s->undo_count;
    bool is_twin = depth && are_twins(s, index, t->pieces[depth - 1]);
    int lowest = is_twin ? s->plate_of[t->pieces[depth - 1]] : 0;
    for (int wants_empty = 0; wants_empty < 2; wants_empty++) {
        for (uint64_t types = m->ingots[index].plate_types; types; types &= types - 1) {
            int kind = __builtin_ctzll(types);
            const PlateType *type = &m->types[kind];
            int end = type->first_plate + m->plate_counts[t->period * m->type_count + kind];
            for (int number = MAX(lowest, (int)type->first_plate); number < end; number++) {
                const Plate *plate = &plates_of(s, t->period)[number];
                bool is_empty = !plate->count;
                if (is_empty == wants_empty && has_place(type, plate, &m->ingots[index], melt)) {
                    stand(s, index, t->period, number, melt);
                    if (place_from(t, depth + 1)) return true;
                    undo_plates(s, mark);
                }
                if (is_empty) break;
            }
        }
    }
    return false;
}

/* The period's pieces that fit none but these types, melt by melt. */
static int rivals(State *s, int period, uint64_t types, int *found) {
    const Model *m = &s->model;
    int count = 0;
    for (int n = 0; n < s->period_melt_count[period]; n++) {
        const Melt *melt = &s->melts[s->period_melts[period * s->most_melts_a_period + n]];
        for (int k = 0; k < melt->count; k++)
            if (!(m->ingots[melt->ingots[k]].plate_types & ~types))
                found[count++] = melt->ingots[k];
    }
    return count;
}

static bool goes_before(const Ingot *a, const Ingot *b) {
    int choices = __builtin_popcountll(a->plate_types) - __builtin_popcountll(b->plate_types);
    return choices ? choices < 0 : a->mass > b->mass;
}

static void sort_pieces(const Model *m, int *pieces, int count) {
    for (int n = 1; n < count; n++) {
        int index = pieces[n], k = n;
        for (; k && goes_before(&m->ingots[index], &m->ingots[pieces[k - 1]]); k--)
            pieces[k] = pieces[k - 1];
        pieces[k] = index;
    }
}

/* For the places of these types, or for plates with open runners, which no two melts share. */
static bool are_too_many(State *s, int period, uint64_t types) {
    const Model *m = &s->model;
    whole places = 0, plates = 0, most_places = 1, needed = 0;
    bool are_open = true;
    for (uint64_t left = types; left; left &= left - 1) {
        const PlateType *type = &m->types[__builtin_ctzll(left)];
        whole count = m->plate_counts[period * m->type_count + __builtin_ctzll(left)];
        places += count * type->places, plates += count, are_open &= type->open_runners;
        most_places = MAX(most_places, type->places);
    }
    int count = rivals(s, period, types, s->scratch);
    for (int n = 0, own = 0; n < count; n++) {
        own = n && s->melt_of[s->scratch[n]] == s->melt_of[s->scratch[n - 1]] ? own + 1 : 0;
        needed += own % most_places == 0;
    }
    return count > places || (are_open && needed > plates);
}

/* The types that the period's pieces link to these. */
static uint64_t linked_types(State *s, int period, uint64_t types) {
    int count = rivals(s, period, ~(uint64_t)0, s->scratch);
    for (uint64_t known = 0; known != types;) {
        known = types;
        for (int n = 0; n < count; n++)
            if (s->model.ingots[s->scratch[n]].plate_types & types)
                types |= s->model.ingots[s->scratch[n]].plate_types;
    }
    return types;
}

/* A place for the piece, and perhaps others for its rivals. False proves nothing. */
bool allot_anew(State *s, int index) {
    const Model *m = &s->model;
    int period = s->melts[s->melt_of[index]].period;
    uint64_t own = m->ingots[index].plate_types;
    if (are_too_many(s, period, own)) return false;
    if (find_place(s, index, REPAIR_DEPTH)) return true;
    uint64_t types = linked_types(s, period, own);
    if (types != own && are_too_many(s, period, types)) return false;
    Search t = {s, period, s->scratch, rivals(s, period, types, s->scratch), 0};
    if (t.count > MOST_RIVALS || s->undo_count + 2 * t.count > s->undo_capacity / 2) return false;
    sort_pieces(m, t.pieces, t.count);
    for (int n = 0; n < t.count; n++) lift(s, t.pieces[n]);
    whole patience = s->patient_nodes < STORED_NODES ? PATIENT_NODES : 0;
    t.nodes = t.count + QUICK_NODES + patience;
    bool is_found = place_from(&t, 0);
    s->patient_nodes += MAX(0, patience - MAX(0, t.nodes));
    return is_found;
}
