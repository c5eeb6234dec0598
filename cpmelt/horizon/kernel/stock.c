/* Stock. A move's ordered ingots settle without it, and then it fills what they leave short. */

#include "annealing.h"

void strip_stock(State *s, int first) {
    const Model *m = &s->model;
    for (Change *change = s->changes + first; change < s->changes + s->change_count; change++) {
        Melt *melt = &change->melt;
        for (int n = melt->count - 1; n >= 0; n--) {
            if (m->ingots[melt->ingots[n]].stock_piece_type == NONE) continue;
            reserve(s, take_out(m, melt, n), NONE);
        }
    }
    s->stamp++;
    for (Change *change = s->changes; change < s->changes + first; change++)
        for (int n = 0; n < change->melt.count; n++) s->claimed[change->melt.ingots[n]] = s->stamp;
}

/* One of the piece type that no melt has. A melt keeps its own, which have their plates. */
static int free_piece(State *s, int piece_type, int id) {
    const Model *m = &s->model;
    const Melt *was = &s->melts[id];
    for (int n = 0; n < was->count; n++)
        if (m->ingots[was->ingots[n]].stock_piece_type == piece_type &&
            s->claimed[was->ingots[n]] != s->stamp)
            return was->ingots[n];
    const StockPieceType *pieces = &m->stock_piece_types[piece_type];
    for (int piece = pieces->first + pieces->count - 1; piece >= pieces->first; piece--) {
        s->work++;
        if (s->claimed[piece] != s->stamp &&
            (s->melt_of[piece] == NONE || is_changed(s, s->melt_of[piece])))
            return piece;
    }
    return NONE;
}

/* The least that a thousandth of lack can cost the melt, now that it has been stripped. */
double lack_cost(State *s, const Melt *melt) {
    const Model *m = &s->model;
    const Grade *grade = &m->grade_table[melt->grade];
    double least = grade->waste_cost;
    for (int n = 0; n < grade->stock_count; n++) {
        int piece = free_piece(s, m->grade_stock[grade->first_stock + n], melt->id);
        if (piece != NONE) least = MIN(least, ingot_cost(m, piece, melt) / m->ingots[piece].mass);
    }
    return least;
}

/* The piece that saves most, though some are overlooked by chance. It takes its resources. */
static bool add_piece(State *s, Melt *melt) {
    const Model *m = &s->model;
    const Grade *grade = &m->grade_table[melt->grade];
    int heats = heats_for(melt, melt->mass), best = NONE;
    whole lack = heats * melt->furnace->min_mass - melt->mass;
    whole room = heats * melt->furnace->max_mass - melt->mass;
    /* A melt over the allowance needs stock whatever it saves. */
    double most = is_over(m, melt) && melt->period < s->first_over ? -BARRED / 2 : 1e-9;
    for (int n = 0; n < grade->stock_count && lack > 0; n++) {
        int piece_type = m->grade_stock[grade->first_stock + n];
        whole mass = m->ingots[m->stock_piece_types[piece_type].first].mass;
        int piece = mass > room || chance(s, 10) ? NONE : free_piece(s, piece_type, melt->id);
        if (piece == NONE) continue;
        double gain = grade->waste_cost * MIN(lack, mass) - ingot_cost(m, piece, melt);
        if (gain > most && has_resources(s, piece, melt->period)) best = piece, most = gain;
    }
    if (best == NONE) return false;
    reserve(s, best, melt->period);
    s->claimed[best] = s->stamp;
    put_in(m, melt, best);
    return true;
}

void restock(State *s, int first) {
    for (int n = 0, count = s->change_count - first, start = below(s, count); n < count; n++) {
        Melt *melt = &s->changes[first + (start + n) % count].melt;
        while (melt->count && melt->count < s->model.most_pieces && add_piece(s, melt));
    }
}
