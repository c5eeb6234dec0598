/* Plates in a penalised anneal. An ingot has only a type, and each type's places are counted.
 *
 * A plate with open runners takes all its places, for one melt and height. Real plates are found
 * only for a plan that is to be kept. */
#include "annealing.h"

enum { RECORD_REPAIR_DEPTH = 3 };

static inline Bench *bench_of(State *s, int index, int period, int kind, int melt) {
    const Model *m = &s->model;
    if (!m->types[kind].open_runners) return &s->period_benches[period * m->type_count + kind];
    return &s->melt_benches[(melt * m->type_count + kind) * m->height_count +
                            m->ingots[index].height];
}

/* With one more ingot of this mass, or with a `sign` of -1 one less. */
static inline Bench changed(Bench bench, const PlateType *type, whole mass, int sign) {
    int places = type->places;
    bench.count += sign, bench.mass += sign * mass;
    bench.heavy += sign * (2 * mass > type->max_mass);
    int by_load = (bench.mass * places + type->max_mass - 1) / type->max_mass;
    bench.places = MAX(MAX(bench.count, by_load), bench.heavy * places);
    if (type->open_runners) bench.places = (bench.places + places - 1) / places * places;
    return bench;
}

static inline void count_seat(State *s, Place seat, int sign) {
    const Model *m = &s->model;
    if (seat.plate == NONE) return;
    Bench *bench = bench_of(s, seat.ingot, seat.period, seat.plate, seat.melt);
    int before = bench->places;
    *bench = changed(*bench, &m->types[seat.plate], m->ingots[seat.ingot].mass, sign);
    consume(s, plate_row(m, seat.plate), seat.period, bench->places - before);
    s->work += 4;
}

static inline void set(State *s, Place seat) {
    count_seat(s, s->seats[seat.ingot], -1), count_seat(s, s->seats[seat.ingot] = seat, 1);
}

static void sit(State *s, int ingot, int period, int kind, int melt) {
    s->undo[s->undo_count++] = s->seats[ingot];
    set(s, (Place){ingot, period, kind, melt});
}

void undo_seats(State *s) {
    while (s->undo_count) set(s, s->undo[--s->undo_count]);
}

/* The plan's real plates as counts. False if there is not the memory. */
bool count_seats(State *s) {
    const Model *m = &s->model;
    s->seats = zeros(s, m->ingot_count, sizeof(Place));
    s->period_benches = zeros(s, m->period_count * m->type_count, sizeof(Bench));
    s->melt_benches = zeros(s, s->melt_capacity * m->type_count * m->height_count, sizeof(Bench));
    if (s->lacks_memory) return false;
    for (int period = 0; period < m->period_count; period++)
        for (int kind = 0; kind < m->type_count; kind++)
            *room_at(s, plate_row(m, kind), period) =
                m->plate_counts[period * m->type_count + kind] * m->types[kind].places;
    for (int n = 0; n < m->ingot_count; n++) {
        int kind = s->plate_of[n] == NONE ? NONE : s->type_of_plate[s->plate_of[n]];
        count_seat(s, s->seats[n] = (Place){n, s->plate_period[n], kind, s->melt_of[n]}, 1);
    }
    return true;
}

/* Of the `types`, the one with the least penalty, or else that needs the fewest new places. */
static int cheapest_type(State *s, int index, const Melt *melt, uint64_t types) {
    const Model *m = &s->model;
    int best = __builtin_ctzll(types);
    double least = BARRED;
    for (bool has_choice = types & (types - 1); types && has_choice; types &= types - 1) {
        int kind = __builtin_ctzll(types), row = plate_row(m, kind);
        const Bench *bench = bench_of(s, index, melt->period, kind, melt->id);
        int more =
            changed(*bench, &m->types[kind], m->ingots[index].mass, 1).places - bench->places;
        whole over = MAX(0, more - MAX(0, *room_at(s, row, melt->period)));
        double cost = penalty_at(s, row, melt->period) * (over + 0.01 * more + 1e-6 * below(s, 64));
        if (cost < least) least = cost, best = kind;
        s->work += 4;
    }
    return best;
}

/* After `exchange`. False as soon as the penalties are over `most`. */
bool keeps_seats(State *s, double most) {
    const Model *m = &s->model;
    for (int n = 0; n < s->change_count; n++) {
        const Melt *was = &s->changes[n].melt;
        for (int k = 0; k < was->count; k++) {
            int index = was->ingots[k];
            if (s->melt_of[index] != was->id || s->melts[was->id].period != was->period)
                sit(s, index, NONE, NONE, NONE);
        }
    }
    /* Those with one type to go to come first. */
    for (int pass = 0; pass < 2; pass++) {
        for (int n = 0; n < s->change_count; n++) {
            const Melt *melt = &s->melts[s->changes[n].melt.id];
            for (int k = 0; k < melt->count; k++) {
                int index = melt->ingots[k];
                if (s->seats[index].plate != NONE) continue;
                uint64_t types = m->ingots[index].plate_types;
                if (s->penalties > most) return false;
                if (pass || !(types & (types - 1)))
                    sit(s, index, melt->period, cheapest_type(s, index, melt, types), melt->id);
            }
        }
    }
    return s->penalties <= most;
}

/* How many more of its type and melt must go with the ingot, to free a plate with open runners. */
int plate_mates(State *s, int index) {
    Place seat = s->seats[index];
    const PlateType *type = &s->model.types[seat.plate];
    if (!type->open_runners) return 0;
    return (bench_of(s, index, seat.period, seat.plate, seat.melt)->count - 1) % type->places;
}

/* A move: an ingot takes another type, alone or with those that share its plate. */
void reseat(State *s) {
    const Model *m = &s->model;
    int index = below(s, m->ordered_count), from = s->seats[index].plate;
    uint64_t others = m->ingots[index].plate_types & ~((uint64_t)1 << from);
    if (!others) return;
    const Melt *melt = &s->melts[s->melt_of[index]];
    int to = cheapest_type(s, index, melt, others), more = chance(s, 50) * plate_mates(s, index);
    double most = s->penalties + s->leeway;
    s->undo_count = 0;
    sit(s, index, melt->period, to, melt->id);
    for (int n = 0; n < melt->count && more; n++) {
        int mate = melt->ingots[n];
        if (s->seats[mate].plate == from && m->ingots[mate].plate_types >> to & 1)
            sit(s, mate, melt->period, to, melt->id), more--;
    }
    if (s->penalties > most) undo_seats(s);
}

/* The lightest plate of its type, among as many as its bench is counted for. */
static int counted_plate(State *s, Place seat) {
    const Model *m = &s->model;
    const Ingot *ingot = &m->ingots[seat.ingot];
    const PlateType *type = &m->types[seat.plate];
    const Plate *plates = &s->plates[seat.period * m->plates_a_period];
    int best = NONE, empty = NONE, started = 0;
    int end = type->first_plate + m->plate_counts[seat.period * m->type_count + seat.plate];
    for (int n = type->first_plate; n < end; n++) {
        const Plate *plate = &plates[n];
        if (!plate->count) {
            empty = n;
        } else if (!type->open_runners ||
                   (plate->melt == seat.melt && m->ingots[plate->first].height == ingot->height)) {
            bool fits = plate->count < type->places && plate->mass + ingot->mass <= type->max_mass;
            if (fits && (best == NONE || plate->mass < plates[best].mass)) best = n;
            started += type->open_runners * type->places;
        }
    }
    s->work += end - type->first_plate;
    int places = bench_of(s, seat.ingot, seat.period, seat.plate, seat.melt)->places;
    return empty != NONE && started < places ? empty : best;
}

/* Real plates for all of the plan, the heaviest ingots first. Counts that fit need not have any. */
bool finds_plates(State *s) {
    const Model *m = &s->model;
    if (!m->type_count) return true;
    for (int n = 0; n < m->ingot_count; n++) s->undo_count = 0, lift(s, n);
    int left = 0;
    for (int n = 0; n < m->ingot_count; n++) {
        Place seat = s->seats[m->by_mass[n]];
        if (seat.plate == NONE) continue;
        int plate = counted_plate(s, seat);
        s->undo_count = 0;
        if (plate == NONE)
            s->scratch[left++] = seat.ingot;
        else
            stand(s, seat.ingot, seat.period, plate, seat.melt);
    }
    for (int n = 0; n < left; n++)
        if (s->undo_count = 0, !find_place(s, s->scratch[n], RECORD_REPAIR_DEPTH)) return false;
    return true;
}
