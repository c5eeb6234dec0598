/* Places on plates. An ingot that finds none may push others on to another plate. */
#include "annealing.h"

static void set(State *s, int index, int period, int number, int melt) {
    const Ingot *ingot = &s->model.ingots[index];
    if (s->plate_of[index] != NONE) {
        Plate *old = &plates_of(s, s->plate_period[index])[s->plate_of[index]];
        int *link = &old->first;
        while (*link != index) link = &s->next_on_plate[*link];
        *link = s->next_on_plate[index];
        old->count--;
        old->mass -= ingot->mass;
        old->with_height -= ingot->height != 0;
    }
    s->plate_of[index] = number, s->plate_period[index] = period, s->plate_melt[index] = melt;
    if (number == NONE) return;
    Plate *plate = &plates_of(s, period)[number];
    s->next_on_plate[index] = plate->count ? plate->first : NONE;
    plate->first = index, plate->melt = melt;
    plate->count++;
    plate->mass += ingot->mass;
    if (ingot->height) plate->with_height++, plate->height = ingot->height;
}

void stand(State *s, int ingot, int period, int plate, int melt) {
    s->undo[s->undo_count++] =
        (Place){ingot, s->plate_period[ingot], s->plate_of[ingot], s->plate_melt[ingot]};
    set(s, ingot, period, plate, melt);
}

void lift(State *s, int ingot) { stand(s, ingot, NONE, NONE, NONE); }

void undo_plates(State *s, int until) {
    while (s->undo_count > until) {
        Place step = s->undo[--s->undo_count];
        set(s, step.ingot, step.period, step.plate, step.melt);
    }
}

/* A started plate with open runners is of no use to another melt, so it is filled first. */
static int free_place(State *s, int index, int period, int melt) {
    const Model *m = &s->model;
    const Ingot *ingot = &m->ingots[index];
    const Plate *plates = plates_of(s, period);
    int best = NONE, best_merit = -1;
    for (uint64_t types = ingot->plate_types; types; types &= types - 1) {
        int kind = __builtin_ctzll(types);
        const PlateType *type = &m->types[kind];
        int last = type->first_plate + m->plate_counts[period * m->type_count + kind];
        int noise = below(s, 8);
        s->work += last - type->first_plate;
        for (int number = type->first_plate; number < last; number++) {
            const Plate *plate = &plates[number];
            if (!has_place(type, plate, ingot, melt)) continue;
            int merit =
                noise + (plate->count ? 16 + 16 * type->open_runners : 4 * (type->places > 1));
            if (merit > best_merit) best = number, best_merit = merit;
        }
    }
    return best;
}

/* Take the place of one ingot, or of all on a plate that another melt fills. */
static bool push_from(State *s, int index, const PlateType *type, int number, int depth) {
    const Model *m = &s->model;
    const Ingot *ingot = &m->ingots[index];
    int melt = s->melt_of[index], period = s->melts[melt].period, mark = s->undo_count;
    Plate *plate = &plates_of(s, period)[number];
    if (!runners_allow(type, plate, ingot, melt)) {
        if (s->undo_count + 4 * plate->count > s->undo_capacity / 2) return false;
        int count = plate->count;
        while (plate->count) lift(s, plate->first);
        stand(s, index, period, number, melt);
        bool placed = true;
        for (int n = 0; n < count && placed; n++)
            placed = find_place(s, s->undo[mark + n].ingot, depth - 1);
        if (!placed) undo_plates(s, mark);
        return placed;
    }
    int other = plate->first;
    for (int skip = below(s, plate->count); skip; skip--) other = s->next_on_plate[other];
    for (int tries = MIN(plate->count, 3); tries; tries--) {
        const Ingot *pushed = &m->ingots[other];
        bool is_twin = pushed->plate_types == ingot->plate_types && s->melt_of[other] == melt &&
                       pushed->mass >= ingot->mass;
        int following = s->next_on_plate[other] == NONE ? plate->first : s->next_on_plate[other];
        if (!is_twin && plate->mass - pushed->mass + ingot->mass <= type->max_mass) {
            lift(s, other);
            stand(s, index, period, number, melt);
            if (find_place(s, other, depth - 1)) return true;
            undo_plates(s, mark);
        }
        other = following;
    }
    return false;
}

bool find_place(State *s, int index, int depth) {
    const Model *m = &s->model;
    int melt = s->melt_of[index], period = s->melts[melt].period;
    int number = free_place(s, index, period, melt);
    if (number != NONE) {
        stand(s, index, period, number, melt);
        return true;
    }
    /* Each level looks at a few plates only, or a full period would take for ever to refuse. */
    int tries = depth > 1 ? 8 : 6;
    for (uint64_t types = m->ingots[index].plate_types; types && depth; types &= types - 1) {
        int kind = __builtin_ctzll(types), count = m->plate_counts[period * m->type_count + kind];
        int start = below(s, count);
        for (int n = 0; n < MIN(count, tries); n++) {
            const PlateType *type = &m->types[kind];
            if (push_from(s, index, type, type->first_plate + (start + n) % count, depth))
                return true;
        }
    }
    return false;
}
