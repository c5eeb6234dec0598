/* Simulated annealing on whole melts. Every state keeps every rule, plates included, unless the
 * anneal is penalised: penalties.c has that. */
#pragma once

#include "kernel.h"

/* The problem, as local_search/model.py fills it in. Periods are positions in `periods`. */

typedef struct {
    whole mass, due, needed, first_period, last_period, previous_period;
    whole due_position;             /* the last period in which it is on time, or else its first */
    whole height;                   /* from 1, or 0 for none */
    whole first_grade, grade_count; /* its part of Model.grades, its own grade first */
    whole first_use, use_count;     /* its part of Model.uses */
    whole may_breach, is_stock;
    whole stock_piece_type; /* NONE unless it may stay unpoured */
    whole home;             /* the melt that it costs a move to leave, or NONE */
    whole last_hope_period; /* later than this, it may not wait for an order to come */
    uint64_t plate_types;   /* a bit for each */
    double late_cost, early_cost, move_cost;
} Ingot;

typedef struct {
    whole number;
    whole outlook_row; /* NONE if no order still to come can join its melts */
} Period;

typedef struct {
    whole position, min_mass, max_mass, most_heats;
    double heat_cost;
} Furnace;

typedef struct {
    uint64_t furnaces;              /* a bit for each that melts it */
    whole first_stock, stock_count; /* its part of Model.grade_stock */
    double waste_cost;
} Grade;

typedef struct {
    whole first, count; /* its part of Model.ingots */
} StockPieceType;

typedef struct {
    whole row, duration, amount; /* ingots or mass, as its row counts */
} Use;

typedef struct {
    whole places, max_mass, open_runners, first_plate, count;
} PlateType;

typedef struct {
    whole melt, period, furnace, grade, plate;
} Pour;

typedef struct {
    whole ingot_count, ordered_count; /* the stock that may stay unpoured comes last */
    whole period_count, furnace_count, type_count, resource_count, grade_count, plates_a_period;
    whole most_pieces, height_count;
    whole allowance; /* -1 for none */
    whole may_close; /* whether these periods may end in closing periods */
    whole outlook_rows, outlook_cells, cells_a_heat, mean_heat;
    double move_cost; /* for leaving a home */
    double overload_cost;
    double toll; /* for a mean heat that is taken from the orders to come */
    const Ingot *ingots;
    const Period *periods;
    const Furnace *furnaces;
    const PlateType *types;
    const Grade *grade_table;
    const StockPieceType *stock_piece_types;
    const Use *uses;
    const whole *room; /* by limit and period, before any of these ingots */
    const whole *grades, *grade_stock;
    const double *grade_costs; /* beside `grades` */
    const whole *by_mass;      /* the ingots, heaviest first */
    const whole *heats;        /* by period and furnace */
    const whole *plate_counts; /* by period and type */
    const double *outlook;     /* by grade, row and cell of a load: what waiting adds to its cost */
    const double *least_expected; /* by grade and row: the least that a load then costs */
} Model;

/* The state. */

typedef struct {
    int id, period, grade, count;
    int heat_cap; /* if not 0, it has no more heats than this, and any more mass is an overload */
    whole mass;
    double cost;
    const Furnace *furnace;
    int *ingots;
} Melt;

typedef struct {
    int count, first, melt, with_height;
    whole mass, height;
} Plate;

/* A melt as a move would leave it. `heats` is what the move means it to have, and `lack_cost`
 * what it may hope to pay for each thousandth that it lacks. */
typedef struct {
    int heats;
    double lack_cost, strain; /* settle.c keeps the second */
    Melt melt;
} Change;

typedef struct {
    int ingot, period, plate, melt;
} Place;

/* The ingots that share plates of a type, and the `places` that they take. Of the `heavy` ones, no
 * plate bears two. */
typedef struct {
    int count, heavy, places;
    whole mass;
} Bench;

/* A melt that counts on the orders of so many `periods`, and what it would save if it were `alone`.
 */
typedef struct {
    const Melt *melt;
    int periods;
    double alone;
} Hopeful;

typedef struct {
    int grade;
    double overlap;
} Touched;

enum { MOST_CHANGES = 24, MOST_REGROUPED = 20, NONE = -1 };
/* How long a chain of ingots may push each other to other plates. Longer ones seldom pay. */
enum { REPAIR_DEPTH = 2 };

typedef struct Descent Descent;

typedef struct {
    Model model;
    void **last_block;
    bool lacks_memory;
    uint64_t random;
    double cost, best_cost, concavity, leeway;
    whole work, work_at_best;
    Pour *best;

    Melt *melts;
    int melt_capacity, *unused, unused_count;
    int *melt_of;
    int *period_melts, *period_melt_count, most_melts_a_period;
    int *lit;           /* by period and furnace */
    int *within, *over; /* melts by period, as the allowance sees them */
    int first_over;

    whole *room;                    /* by row and period */
    int breaches;                   /* the cells whose room is below 0 */
    int *reserved_in;               /* by ingot, the period from which it is counted */
    int *reservers, reserver_count; /* those that a move has counted elsewhere than the plan */
    bool *is_reserver;

    Plate *plates;
    int *type_of_plate, *plate_of, *plate_period, *plate_melt, *next_on_plate;
    Place *undo;
    int undo_count, undo_capacity;

    /* For each grade, the ingots that it may take by due period, and each ingot's place there. */
    int *kin, *kin_start, *kin_position;

    Change changes[MOST_CHANGES];
    int change_count, pinned, *scratch;
    whole stamp, *claimed; /* stock that a move has used bears its stamp */

    bool keeps_melts; /* moves then change only where and when a melt is made */

    bool is_penalised;
    double *penalty, *units; /* by row and period; by row, a usual ingot's or plate's amount */
    double penalties, least_penalty, most_penalty; /* the first is all that the plan now pays */
    int *culprits, culprit_count;
    Place *seats; /* by ingot, with a type for its plate */
    Bench *period_benches, *melt_benches;
    whole next_review, work_on_records;

    double *overlap; /* by grade */
    Hopeful *hopeful;
    Touched touched[2 * MOST_CHANGES];
    int touched_count;

    Descent *descent; /* NULL in an anneal */
    int *parcel;
    whole patient_nodes;
    bool may_reopen;   /* the closing periods, by the last move */
    whole doubts_left; /* so many more such moves are made, for Python to judge */
} State;

static inline int below(State *s, int count) { return random_below(&s->random, count); }
static inline bool chance(State *s, int percent) { return below(s, 100) < percent; }

static inline int heats_in(const Furnace *furnace, whole mass) {
    whole most = furnace->max_mass;
    return mass <= 2 * most ? (mass > 0) + (mass > most) : (mass + most - 1) / most;
}

static inline int heats_for(const Melt *melt, whole mass) {
    int heats = heats_in(melt->furnace, mass);
    return melt->heat_cap ? MIN(heats, melt->heat_cap) : heats;
}

static inline whole overload(const Melt *melt, whole mass) {
    return melt->heat_cap ? MAX(0, mass - melt->heat_cap * melt->furnace->max_mass) : 0;
}

static inline double waste_cost(const Model *m, const Melt *melt) {
    return m->grade_table[melt->grade].waste_cost;
}

static inline bool melts_grade(const Model *m, const Furnace *furnace, int grade) {
    return m->grade_table[grade].furnaces >> furnace->position & 1;
}

static inline double cost_of_heats(const Model *m, const Melt *melt, const Furnace *furnace,
                                   int heats) {
    return heats * furnace->heat_cost +
           waste_cost(m, melt) * MAX(0, heats * furnace->min_mass - melt->mass);
}

/* Its heats and waste, were the melt in this furnace. */
static inline double load_cost(const Model *m, const Melt *melt, const Furnace *furnace) {
    int heats =
        furnace == melt->furnace ? heats_for(melt, melt->mass) : heats_in(furnace, melt->mass);
    if (heats > furnace->most_heats || (heats && !melts_grade(m, furnace, melt->grade)))
        return BARRED;
    return cost_of_heats(m, melt, furnace, heats);
}

static inline double toll_for(const Model *m, whole mass) {
    return m->toll * ((mass + m->mean_heat - 1) / m->mean_heat);
}

static inline double grade_cost(const Model *m, const Ingot *ingot, int grade) {
    for (int n = ingot->first_grade, end = n + ingot->grade_count; n < end; n++)
        if (m->grades[n] == grade) return m->grade_costs[n];
    return BARRED;
}

/* In the period of this number. */
static inline double period_cost(const Ingot *ingot, whole period) {
    if (period < ingot->first_period || period > ingot->last_period) return BARRED;
    return ingot->late_cost * MAX(0, period - ingot->due) +
           ingot->early_cost * MAX(0, ingot->needed - period) +
           (ingot->previous_period == period ? 0 : ingot->move_cost);
}

static inline double ingot_cost(const Model *m, int index, const Melt *melt) {
    const Ingot *ingot = &m->ingots[index];
    double cost = period_cost(ingot, m->periods[melt->period].number);
    if (ingot->home != NONE && ingot->home != melt->id) cost += m->move_cost;
    return cost + grade_cost(m, ingot, melt->grade);
}

static inline double outlook_entry(const Model *m, int grade, whole row, whole mass) {
    whole cell = (mass * m->cells_a_heat - 1) / m->mean_heat;
    return m->outlook[(grade * m->outlook_rows + row) * m->outlook_cells + cell];
}

/* What the orders still to come are expected to add to the cost of a load in the melt's period. */
static inline double outlook_cost(const Model *m, const Melt *melt, whole mass) {
    whole row = m->periods[melt->period].outlook_row;
    if (row == NONE || !mass || heats_for(melt, mass) > melt->furnace->most_heats) return 0;
    return outlook_entry(m, melt->grade, row, mass);
}

static inline bool may_hope(const Model *m, const Melt *melt) {
    if (!melt->count || m->periods[melt->period].outlook_row == NONE) return false;
    for (int n = 0; n < melt->count; n++)
        if (m->periods[melt->period].number > m->ingots[melt->ingots[n]].last_hope_period)
            return false;
    return true;
}

#define FOR_EACH_USE(use, m, ingot)                                                         \
    for (const Use *use = &(m)->uses[(ingot)->first_use], *end_ = use + (ingot)->use_count; \
         use < end_; use++)

/* Whether a pour in one period still counts in a `later` one. */
static inline bool lasts_until(const Model *m, const Use *use, int poured, int later) {
    return later < m->period_count &&
           m->periods[later].number < m->periods[poured].number + use->duration;
}

/* After the shop's limits come the rows of a penalised anneal: places by type, and overloads. */
static inline int plate_row(const Model *m, int kind) { return m->resource_count + kind; }
static inline int row_count(const Model *m) {
    return m->resource_count + m->type_count + m->furnace_count;
}
static inline int overload_row(const Model *m, const Furnace *furnace) {
    return plate_row(m, m->type_count) + furnace->position;
}

static inline whole *room_at(const State *s, int row, int period) {
    return &s->room[row * s->model.period_count + period];
}

static inline double penalty_at(const State *s, int row, int period) {
    return s->penalty[row * s->model.period_count + period];
}

static inline void consume(State *s, int row, int period, whole amount) {
    whole before = *room_at(s, row, period), after = *room_at(s, row, period) -= amount;
    if ((before | after) >= 0) return;
    s->breaches += (after < 0) - (before < 0);
    if (s->is_penalised)
        s->penalties += penalty_at(s, row, period) * (MIN(0, before) - MIN(0, after));
}

static inline int position_in(const Change *change, int ingot) {
    int position = 0;
    while (change->melt.ingots[position] != ingot) position++;
    return position;
}

static inline bool is_changed(const State *s, int id) {
    for (int n = 0; n < s->change_count; n++)
        if (s->changes[n].melt.id == id) return true;
    return false;
}

static inline int take_out(const Model *m, Melt *melt, int position) {
    int ingot = melt->ingots[position];
    melt->ingots[position] = melt->ingots[--melt->count];
    melt->mass -= m->ingots[ingot].mass;
    return ingot;
}

static inline void put_in(const Model *m, Melt *melt, int ingot) {
    melt->ingots[melt->count++] = ingot, melt->mass += m->ingots[ingot].mass;
}

static inline void transfer(const Model *m, Change *from, int position, Change *to) {
    put_in(m, &to->melt, take_out(m, &from->melt, position));
}

static inline Plate *plates_of(const State *s, int period) {
    return &s->plates[(size_t)period * s->model.plates_a_period];
}

static inline bool runners_allow(const PlateType *type, const Plate *plate, const Ingot *ingot,
                                 int melt) {
    if (!type->open_runners || !plate->count) return true;
    return plate->melt == melt &&
           (!ingot->height || !plate->with_height || plate->height == ingot->height);
}

static inline bool has_place(const PlateType *type, const Plate *plate, const Ingot *ingot,
                             int melt) {
    return plate->count < type->places && plate->mass + ingot->mass <= type->max_mass &&
           runners_allow(type, plate, ingot, melt);
}

/* annealing.c */
void *zeros(State *s, size_t count, size_t size);
void remember(State *s);
void after_commit(State *s);

/* moves.c */
bool propose(State *s);

/* nudge.c */
bool nudge(State *s);

/* penalties.c */
int some_culprit(State *s, int percent);
void review_penalties(State *s, double temperature, double leniency);

/* seats.c */
bool count_seats(State *s);
bool keeps_seats(State *s, double most);
void undo_seats(State *s);
int plate_mates(State *s, int index);
void reseat(State *s);
bool finds_plates(State *s);

/* choices.c */
Change *change_of(State *s, int id);
int some_kin(State *s, int index);
Change *kindred_melt(State *s, int index);
void add_kin(State *s, int ingot, int count);
int some_order(State *s, const Melt *melt);
int some_ingot(State *s);
int some_grade(State *s, int index);
int some_distance(State *s, int most);
int some_period(State *s, int index, int now);
int earliest(const State *s, const Melt *melt);
bool has_room(const State *s, int period, const Furnace *furnace, int heats);
const Furnace *some_furnace(State *s, int grade, whole mass, int period);

/* room.c */
bool make_room(State *s, int vacated);

/* settle.c */
bool settle(State *s, int first, bool thoroughly);

/* refill.c */
void refill(State *s, int first);

/* regroup.c */
bool regroup(State *s, int first);

/* commit.c */
double melt_cost(const Model *m, const Melt *melt);
void enter(State *s, int id);
bool commit(State *s, double most_penalties);
void roll_back(State *s, int first_over);

/* resources.c */
void reserve(State *s, int index, int period);
void reserve_melt(State *s, const Melt *melt, int period);
void reserve_changes(State *s);
void reserve_plan(State *s);
int last_overfull(State *s, int index, int period);
static inline bool has_resources(State *s, int index, int period) {
    return !s->model.ingots[index].use_count || last_overfull(s, index, period) == NONE;
}

/* queue.c */
bool requeue(State *s, const Use *use, Change *own);

/* stock.c */
void strip_stock(State *s, int first);
double lack_cost(State *s, const Melt *melt);
void restock(State *s, int first);

/* outlook.c */
double overlap_of(State *s, int grade);
double overlap_rise(State *s, double most);
void keep_overlaps(State *s);

/* plates.c */
void stand(State *s, int ingot, int period, int plate, int melt);
void lift(State *s, int ingot);
bool find_place(State *s, int ingot, int depth);
void undo_plates(State *s, int until);

/* allotting.c */
bool allot_anew(State *s, int index);

/* allowance.c */
bool is_over(const Model *m, const Melt *melt);
bool holds_off_closing(const Model *m, const Melt *melt);
bool is_excused(const Model *m, const Melt *melt);
bool keeps_closing_order(State *s);
bool could_reopen(State *s, int ingot);
