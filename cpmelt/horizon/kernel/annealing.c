/* The annealer's life: set up from a plan, run at one temperature after another, read the best. */
#include "annealing.h"

#include <math.h>
#include <stddef.h>

/* Of a penalised anneal's moves. Plates make more nudges worth while. */
enum { RESEAT_PERCENT = 10, NUDGE_PERCENT = 35, NUDGE_PERCENT_WITH_PLATES = 80 };

/* Every block starts with a link to the one before, so that all can be freed. */
void *zeros(State *s, size_t count, size_t size) {
    void **block = calloc(1, sizeof(max_align_t) + (count + 1) * size);
    s->lacks_memory |= !block;
    if (!block) return NULL;
    *block = s->last_block, s->last_block = block;
    return (max_align_t *)block + 1;
}

void remember(State *s) {
    for (int n = 0; n < s->model.ingot_count; n++) {
        const Melt *melt = &s->melts[MAX(0, s->melt_of[n])];
        Pour pour = {melt->id, melt->period, melt->furnace->position, melt->grade, s->plate_of[n]};
        s->best[n] = s->melt_of[n] == NONE ? (Pour){NONE, NONE, NONE, NONE, NONE} : pour;
    }
    s->best_cost = s->cost, s->work_at_best = s->work;
}

/* The ingots come in order of due period, and keep it within each grade. */
static void list_kin(State *s) {
    const Model *m = &s->model;
    const Ingot *last = &m->ingots[m->ordered_count - 1];
    int entries = last->first_grade + last->grade_count;
    int *filled = zeros(s, m->grade_count, sizeof(int));
    s->kin = zeros(s, entries, sizeof(int)), s->kin_position = zeros(s, entries, sizeof(int));
    s->kin_start = zeros(s, m->grade_count + 1, sizeof(int));
    if (s->lacks_memory) return;
    for (int n = 0; n < entries; n++) s->kin_start[m->grades[n] + 1]++;
    for (int grade = 0; grade < m->grade_count; grade++)
        s->kin_start[grade + 1] += s->kin_start[grade];
    for (int index = 0, n = 0; index < m->ordered_count; index++) {
        for (int end = n + m->ingots[index].grade_count; n < end; n++) {
            s->kin_position[n] = filled[m->grades[n]]++;
            s->kin[s->kin_start[m->grades[n]] + s->kin_position[n]] = index;
        }
    }
}

static void allocate(State *s, int melts) {
    const Model *m = &s->model;
    size_t ingots = m->ingot_count, periods = m->period_count;
    for (size_t period = 0; period < periods; period++) {
        int heats = 0;
        for (int n = 0; n < m->furnace_count; n++) heats += m->heats[period * m->furnace_count + n];
        s->most_melts_a_period = MAX(s->most_melts_a_period, heats + MOST_CHANGES);
    }
    s->melt_capacity = MIN(m->ingot_count + 1, (1 + MIN(2, m->furnace_count)) * melts + 16);
    s->melts = zeros(s, s->melt_capacity, sizeof(Melt));
    s->unused = zeros(s, s->melt_capacity, sizeof(int));
    for (int n = 0; n < s->melt_capacity && !s->lacks_memory; n++)
        s->melts[n] = (Melt){
            .id = n, .furnace = m->furnaces, .ingots = zeros(s, m->most_pieces, sizeof(int))};
    for (int n = 0; n < MOST_CHANGES; n++)
        s->changes[n].melt.ingots = zeros(s, m->most_pieces, sizeof(int));
    int **by_ingot[] = {&s->melt_of,       &s->plate_of, &s->plate_period, &s->plate_melt,
                        &s->next_on_plate, &s->scratch,  &s->reserved_in,  &s->reservers};
    for (int n = 0; n < 8; n++) *by_ingot[n] = zeros(s, ingots, sizeof(int));
    int **by_period[] = {&s->period_melt_count, &s->within, &s->over};
    for (int n = 0; n < 3; n++) *by_period[n] = zeros(s, periods, sizeof(int));
    s->period_melts = zeros(s, periods * s->most_melts_a_period, sizeof(int));
    s->lit = zeros(s, periods * m->furnace_count, sizeof(int));
    s->room = zeros(s, periods * row_count(m), sizeof(whole));
    s->is_reserver = zeros(s, ingots, sizeof(bool));
    s->claimed = zeros(s, ingots, sizeof(whole));
    s->plates = zeros(s, periods * m->plates_a_period, sizeof(Plate));
    s->type_of_plate = zeros(s, m->plates_a_period, sizeof(int));
    /* A move lifts each ingot of its melts once, and each then takes a few pushes at most. */
    s->undo_capacity = 32 * MOST_CHANGES * m->most_pieces + 1024;
    s->undo = zeros(s, s->undo_capacity, sizeof(Place));
    s->parcel = zeros(s, m->most_pieces, sizeof(int));
    s->best = zeros(s, ingots, sizeof(Pour));
    s->overlap = zeros(s, m->grade_count, sizeof(double));
    s->hopeful = zeros(s, s->melt_capacity, sizeof(Hopeful));
}

EXPORT void state_free(State *s) {
    for (void **block = s->last_block, **before; block; block = before)
        before = *block, free(block);
    free(s);
}

/* NULL if there is not the memory. */
EXPORT State *state_new(const Model *model, const Pour *pours, whole melts, uint64_t seed) {
    State *s = calloc(1, sizeof(State));
    if (!s) return NULL;
    const Model *m = memcpy(&s->model, model, sizeof(Model));
    s->random = seed;
    allocate(s, melts);
    list_kin(s);
    if (s->lacks_memory) return state_free(s), NULL;
    for (int kind = 0; kind < m->type_count; kind++)
        for (int n = 0; n < m->types[kind].count; n++)
            s->type_of_plate[m->types[kind].first_plate + n] = kind;
    memcpy(s->room, m->room, m->period_count * m->resource_count * sizeof(whole));
    for (int n = 0; n < m->ingot_count; n++) {
        s->melt_of[n] = s->plate_of[n] = s->plate_period[n] = s->reserved_in[n] = NONE,
        s->undo_count = 0;
        if (pours[n].melt == NONE) continue;
        Melt *melt = &s->melts[pours[n].melt];
        melt->furnace = &m->furnaces[pours[n].furnace];
        melt->period = pours[n].period, melt->grade = pours[n].grade;
        put_in(m, melt, n);
        stand(s, n, melt->period, pours[n].plate, pours[n].melt);
    }
    for (int id = 0; id < s->melt_capacity; id++) {
        enter(s, id), reserve_melt(s, &s->melts[id], s->melts[id].period);
        s->cost += s->melts[id].cost = melt_cost(m, &s->melts[id]);
        if (!s->melts[id].count) s->unused[s->unused_count++] = id;
    }
    for (int grade = 0; grade < m->grade_count && m->outlook_rows; grade++)
        s->cost += s->overlap[grade] = overlap_of(s, grade);
    reserve_plan(s), keeps_closing_order(s);
    remember(s);
    return s;
}

/* Highest for a half-empty melt, so that of two short melts the lighter tends to empty. */
static double bulge(const State *s, const Melt *melt) {
    whole least = melt->furnace->min_mass;
    double lack = s->concavity ? MAX(0, heats_for(melt, melt->mass) * least - melt->mass) : 0;
    return lack ? s->concavity * waste_cost(&s->model, melt) * lack * MAX(0, 1 - lack / least) : 0;
}

/* The list of unused melts follows those that a move has emptied or lit. */
void after_commit(State *s) {
    for (int n = 0; n < s->change_count; n++)
        s->unused_count -= !s->changes[n].melt.count && s->melts[s->changes[n].melt.id].count;
    for (int n = 0; n < s->change_count; n++)
        if (s->changes[n].melt.count && !s->melts[s->changes[n].melt.id].count)
            s->unused[s->unused_count++] = s->changes[n].melt.id;
}

/* Most likely twins have changed places, which is not worth finding plates for. */
static bool is_like(const Melt *a, const Melt *b) {
    return a->mass == b->mass && a->period == b->period && a->grade == b->grade &&
           a->furnace == b->furnace && a->cost == b->cost;
}

/* `penalties` are those before the move. `leeway` is the most that it may add to them and the cost.
 */
static void judge(State *s, double leeway, double penalties) {
    bool is_same = true;
    double rise = 0, shaping = 0, most = leeway + penalties + 1e-9;
    for (int n = 0; n < s->change_count; n++) {
        const Melt *now = &s->changes[n].melt, *was = &s->melts[now->id];
        rise += now->cost - was->cost;
        shaping += bulge(s, now) - bulge(s, was);
        is_same &= is_like(now, was);
    }
    if (is_same) return;
    rise += overlap_rise(s, most - rise - shaping);
    if (rise + shaping > most) return;
    /* Copying the plan takes time, so in a large one not every record is kept. */
    bool is_due = s->work - s->work_at_best > 20 * s->model.ingot_count;
    if (rise > 0 && !s->is_penalised && is_due && s->cost < s->best_cost - 1e-7) remember(s);
    if (commit(s, most - rise - shaping)) s->cost += rise, after_commit(s), keep_overlaps(s);
}

static bool are_priced(State *s) {
    for (int n = 0; n < s->change_count; n++) {
        Melt *melt = &s->changes[n].melt;
        if ((melt->cost = melt_cost(&s->model, melt)) >= BARRED) return false;
        s->work += melt->count;
    }
    return true;
}

static void step(State *s, double temperature) {
    s->work += 3, s->change_count = 0;
    /* The rise that this move may have is drawn first, so that the move can give up early. */
    double penalties = s->penalties,
           leeway = s->leeway =
               -temperature * logf(((random_bits(&s->random) >> 40) + 1) * 0x1p-24f);
    bool has_plates = s->model.type_count;
    int nudges = has_plates ? NUDGE_PERCENT_WITH_PLATES : NUDGE_PERCENT;
    if (s->is_penalised && has_plates && chance(s, RESEAT_PERCENT))
        reseat(s);
    else if (s->is_penalised && chance(s, nudges) ? nudge(s) : propose(s) && are_priced(s))
        judge(s, leeway, penalties);
    reserve_plan(s);
}

/* Any move may be the last that keeps the rules, but records get only a tenth of the work. */
static void keep_penalised_record(State *s) {
    if (s->breaches || s->cost > s->best_cost - 1e-7 || 10 * s->work_on_records > s->work) return;
    whole work = s->work;
    if (finds_plates(s)) remember(s);
    s->work += 4 * s->model.ingot_count, s->work_on_records += s->work - work;
}

/* `work` is in units of about a nanosecond or two. Returns the cost of the best plan so far. */
EXPORT double annealer_run(State *s, whole work, double temperature, double concavity,
                           double leniency) {
    const Model *m = &s->model;
    /* A short anneal, whose calls are short too, needs as many reviews as a long one. */
    whole review = 20 * m->ingot_count + 2 * row_count(m) * m->period_count;
    whole between_reviews = MAX(review, MIN(100 * m->ingot_count, work / 15));
    s->concavity = concavity;
    for (whole end = s->work + work; s->work < end;) {
        if (s->is_penalised && s->work >= s->next_review) {
            review_penalties(s, temperature, leniency);
            s->next_review = s->work + between_reviews;
        }
        step(s, temperature);
        if (s->is_penalised) keep_penalised_record(s);
    }
    if (!s->is_penalised && s->cost <= s->best_cost + 1e-7) remember(s);
    return s->best_cost;
}

EXPORT void annealer_keep_melts(State *s) { s->keeps_melts = true; }

/* From now on only the present plan and later ones count, even if an earlier one was cheaper. */
EXPORT void annealer_forget(State *s) {
    if (s->is_penalised)
        s->best_cost = BARRED; /* its present plan may break a limit */
    else
        remember(s);
}

EXPORT void state_read(const State *s, Pour *pours) {
    memcpy(pours, s->best, s->model.ingot_count * sizeof(Pour));
}
