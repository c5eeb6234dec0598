/* Pricing: for each grade and bucket, the melts whose reduced cost is under a threshold.
 *
 * A knapsack table gives a lower bound on finishing any partial melt. A depth-first search follows
 * it, and prices each melt exactly. */
#include "pricing.h"

#include <math.h>

/* Sums and minima are the same in vectors of any width, so one seed still gives one plan. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define WIDE __attribute__((target_clones("avx2", "default")))
#else
#define WIDE
#endif
#ifdef __clang__
#define READS_AHEAD _Pragma("clang loop vectorize(assume_safety)")
#else
#define READS_AHEAD _Pragma("GCC ivdep")
#endif

typedef struct {
    double rate;
    whole mass;
} Share;

typedef struct {
    int member, piece_type, most;
    whole mass;
    double price;
} Item;

typedef struct {
    const Melts *melts;
    const Prices *prices;
    const Request *request;
    int grade, bucket, item_count, cell_count, depth;
    whole cell, nodes, work;
    Item *items;
    Share *shares;
    double *table, *cap_used, *rounded_sums;
    int *rounded, rounded_count;
    int32_t *picks;
    /* The columns kept so far are found[first] on, in a heap with the dearest on top. */
    int *heap, first, kept, width;
    double threshold, passed_over;
} Search;

static const double *kind_prices(const Search *s) {
    const Melts *m = s->melts;
    return &s->prices->kinds[((size_t)s->grade * m->bucket_count + s->bucket) * m->kind_count];
}

/* The cost of a load's heats and waste. Between `low` and `high` it takes the best. */
static double finish(const Search *s, int number, whole low, whole high, bool may_breach) {
    const Melts *m = s->melts;
    const Bucket *bucket = &m->buckets[s->bucket];
    const Kind *kind = &m->kinds[number];
    if (low > kind->most || high < kind->lightest) return BARRED;
    if (!(high >= kind->allowed && bucket->takes_within) &&
        !(low < kind->allowed && (bucket->takes_over || may_breach)))
        return BARRED;
    return kind_prices(s)[number] + m->grades[s->grade].waste_cost * MAX(0, kind->least - high);
}

/* Where weights do not fill whole cells, the table takes the better neighbour. */
WIDE static void add_copies(double *row, const double *rest, int used, int cells, whole mass,
                            whole cell, double price) {
    int shift = mass / cell, ragged = mass % cell != 0,
        end = MAX(0, MIN(used, cells - shift - ragged));
    READS_AHEAD
    for (int x = 0; x < end; x++) {
        double taken = price + MIN(rest[x + shift], rest[x + shift + ragged]);
        row[x] = MIN(rest[x], taken);
    }
    for (int x = end; x < used; x++)
        row[x] = x + shift < cells ? MIN(rest[x], price + rest[x + shift]) : rest[x];
}

static int cells_of(const Search *s, const Item *item, int copies) {
    return (copies * item->mass + s->cell - 1) / s->cell;
}

/* A row is filled only as far as the items before it can load a melt. */
static void fill_table(Search *s, bool may_breach) {
    int cells = s->cell_count;
    whole unit = s->melts->grades[s->grade].unit, reach = 1;
    for (const Item *item = s->items; item < s->items + s->item_count; item++)
        for (int left = item->most, n = 1; left; left -= n, n = MIN(left, 2 * n))
            reach += cells_of(s, item, n);
    double *row = &s->table[(size_t)s->item_count * cells];
    int used = MIN(cells, reach);
    for (int x = 0; x < used; x++) row[x] = BARRED;
    for (int n = 0; n < s->melts->kind_count; n++) {
        const Kind *kind = &s->melts->kinds[n];
        int last = kind_prices(s)[n] < BARRED / 2 ? MIN(used - 1, kind->most / s->cell) : -1;
        for (int x = kind->lightest / s->cell; x <= last; x++)
            row[x] = MIN(row[x], finish(s, n, x * s->cell, (x + 1) * s->cell - unit, may_breach));
    }
    for (const Item *item = s->items + s->item_count - 1; item >= s->items; item--) {
        const double *rest = row;
        row -= cells;
        for (int left = item->most, n = 1; left; left -= n, n = MIN(left, 2 * n), rest = row) {
            used = MIN(cells, reach -= cells_of(s, item, n));
            add_copies(row, rest, used, cells, n * item->mass, s->cell, n * item->price);
            s->work += used / 8;
        }
    }
}

/* The least that a melt could cost if ingots could be cut. Most buckets need no more than this. */
static double least_if_cut(Search *s) {
    for (int n = 0, k; n < s->item_count; n++) {
        Share share = {s->items[n].price / s->items[n].mass, s->items[n].most * s->items[n].mass};
        for (k = n; k && s->shares[k - 1].rate > share.rate; k--) s->shares[k] = s->shares[k - 1];
        s->shares[k] = share;
    }
    double least = BARRED, waste = s->melts->grades[s->grade].waste_cost;
    for (int n = 0; n < s->melts->kind_count; n++) {
        const Kind *kind = &s->melts->kinds[n];
        double cost = kind_prices(s)[n];
        whole load = 0;
        for (const Share *share = s->shares; share < s->shares + s->item_count; share++) {
            whole goal = share->rate < 0 ? kind->most : share->rate < waste ? kind->least : 0;
            if (load >= goal) break;
            whole mass = MIN(share->mass, goal - load);
            load += mass, cost += share->rate * mass;
        }
        least = MIN(least, cost + waste * MAX(0, kind->least - load));
    }
    s->work += s->item_count * (4 + s->melts->kind_count);
    return least - 1e-12 * fabs(least);
}

static double cost_at(const Search *s, int position) {
    return s->request->found[s->first + s->heap[position]].reduced_cost;
}

static void keep(Search *s, int kind, double reduced_cost) {
    int position = 0, slot;
    if (s->kept < s->width) {
        slot = position = s->kept++;
        for (; position && cost_at(s, (position - 1) / 2) < reduced_cost;
             position = (position - 1) / 2)
            s->heap[position] = s->heap[(position - 1) / 2];
    } else {
        slot = s->heap[0];
        for (int child; (child = 2 * position + 1) < s->kept; position = child) {
            child += child + 1 < s->kept && cost_at(s, child + 1) > cost_at(s, child);
            if (cost_at(s, child) <= reduced_cost) break;
            s->heap[position] = s->heap[child];
        }
    }
    s->heap[position] = slot;
    s->request->found[s->first + slot] = (Found){s->grade, s->bucket, kind, reduced_cost};
    size_t size = 2 * s->melts->most_picks;
    int32_t *picks =
        memset(&s->request->picks[(s->first + slot) * size], 0, size * sizeof(int32_t));
    memcpy(picks, s->picks, 2 * s->depth * sizeof(int32_t));
    if (s->kept == s->width) s->threshold = MIN(s->threshold, cost_at(s, 0) - 1e-9);
}

/* `cost` has each ingot's share of a plate in it; here the shares become whole plates. */
static void consider(Search *s, whole load, double cost) {
    const Melts *m = s->melts;
    bool may_breach = false;
    for (int n = 0; n < s->depth; n++) may_breach |= m->piece_types[s->picks[2 * n]].may_breach;
    double least = BARRED;
    for (int n = 0; n < m->kind_count; n++)
        least = MIN(least, finish(s, n, load, load, may_breach));
    for (int group = 0; group < m->group_count && cost + least < s->threshold; group++) {
        double plates = plates_needed(m, group, s->picks, s->depth), shares = 0;
        if (plates > m->group_plates[group]) return;
        for (int n = 0; n < s->depth; n++)
            shares +=
                s->picks[2 * n + 1] * m->place_shares[s->picks[2 * n] * m->group_count + group];
        cost += (plates - shares) * s->prices->groups[group * m->bucket_count + s->bucket];
    }
    for (int n = 0; n < m->kind_count && cost + least < s->threshold; n++) {
        double whole_cost = cost + finish(s, n, load, load, may_breach);
        if (whole_cost < s->threshold) keep(s, n, whole_cost);
    }
}

/* Count ingots of an item in or out. Returns what the rows that round down then cost. */
static double count_in(Search *s, const Item *item, int count, bool *fits) {
    const Melts *m = s->melts;
    const Prices *p = s->prices;
    double penalty = 0;
    *fits = true;
    for (int cap = 0; cap < m->cap_count; cap++) {
        s->cap_used[cap] += count * m->cap_sizes[item->member * m->cap_count + cap];
        *fits &= s->cap_used[cap] <= m->cap_room[s->grade * m->cap_count + cap];
    }
    for (int n = 0; n < s->rounded_count; n++) {
        int row = s->rounded[n];
        s->rounded_sums[n] +=
            count * p->rounded_piece_types[row * p->piece_type_count + item->piece_type];
        penalty += p->rounded_duals[row] * ((int)s->rounded_sums[n] / (int)p->divisors[row]);
    }
    return penalty;
}

static void descend(Search *s, int from, whole load, double cost, double penalty) {
    whole capacity = s->melts->grades[s->grade].largest_melt;
    const double *column = &s->table[load / s->cell];
    if (load) consider(s, load, cost + penalty);
    for (int index = from; index < s->item_count; index++) {
        double hope = cost + penalty + column[(size_t)index * s->cell_count];
        if (hope >= s->threshold) return;
        if (s->nodes < 0) {
            s->passed_over = MIN(s->passed_over, hope);
            return;
        }
        const Item *item = &s->items[index];
        const double *rest = &s->table[(size_t)(index + 1) * s->cell_count];
        s->work += 4;
        for (int count = MIN(item->most, (capacity - load) / item->mass); count; count--) {
            whole heavier = load + count * item->mass;
            double dearer = cost + count * item->price;
            if (dearer + penalty + rest[heavier / s->cell] >= s->threshold) continue;
            bool fits;
            double more = count_in(s, item, count, &fits);
            s->picks[2 * s->depth] = item->piece_type, s->picks[2 * s->depth++ + 1] = count;
            s->nodes--, s->work += 30;
            if (fits) descend(s, index + 1, heavier, dearer, more);
            s->depth--;
            count_in(s, item, -count, &fits);
        }
    }
}

/* Whether no melt gets dearer by putting out a heat. */
static bool heats_cost_something(const Search *s) {
    const double *prices = kind_prices(s);
    for (int n = 0; n < s->melts->kind_count; n++)
        if (prices[n] < (s->melts->kinds[n].heats > 1 ? prices[n - 1] : 0)) return false;
    return true;
}

/* The grade's piece types that the bucket may pour, with their prices. True if one may force a
 * breach. */
static bool list_items(Search *s) {
    const Melts *m = s->melts;
    const Grade *grade = &m->grades[s->grade];
    bool may_breach = false;
    /* A melt is no dearer without a piece type that costs more than the waste that it can fill. */
    bool only_helpful = s->request->per_bucket && !m->has_allowance && heats_cost_something(s);
    s->item_count = 0;
    for (int member = grade->first_member; member < grade->first_member + grade->member_count;
         member++) {
        int piece_type = m->members[member].piece_type;
        whole mass = m->piece_types[piece_type].mass,
              most = MIN(s->request->left[piece_type], m->piece_types[piece_type].most);
        double price = s->prices->piece_types[piece_type * m->bucket_count + s->bucket];
        if (!most || price > BARRED / 2) continue;
        if (only_helpful &&
            price + m->members[member].substitution_cost >= grade->waste_cost * mass)
            continue;
        for (int group = 0; group < m->group_count; group++)
            price += m->place_shares[piece_type * m->group_count + group] *
                     s->prices->groups[group * m->bucket_count + s->bucket];
        s->items[s->item_count++] =
            (Item){member, piece_type, most, mass, price + m->members[member].substitution_cost};
        may_breach |= m->piece_types[piece_type].may_breach;
    }
    return may_breach;
}

static void list_rounded_rows(Search *s) {
    const Grade *grade = &s->melts->grades[s->grade];
    const Member *members = &s->melts->members[grade->first_member];
    s->rounded_count = 0;
    for (int row = 0; row < s->prices->rounded_count; row++) {
        const double *sizes = &s->prices->rounded_piece_types[row * s->prices->piece_type_count];
        int n = 0;
        while (n < grade->member_count && !sizes[members[n].piece_type]) n++;
        if (n < grade->member_count) s->rounded[s->rounded_count++] = row;
    }
}

/* The table's promise if each share of a plate of the group cost `more`. The table is then spoilt.
 */
static double promise_with(Search *s, int group, double more, bool may_breach) {
    const Melts *m = s->melts;
    list_items(s);
    for (Item *item = s->items; item < s->items + s->item_count; item++)
        item->price += more * m->place_shares[item->piece_type * m->group_count + group];
    fill_table(s, may_breach);
    return s->table[0];
}

/* The table pays for plates by the place, and so promises too much where a few ingots earn a whole
 * plate. A melt has none of the group's plates, or one, or more, and each case has its bound. */
static double least_with_whole_plates(Search *s, double least, bool may_breach) {
    const Melts *m = s->melts;
    for (int group = 0; group < m->group_count && least < s->threshold; group++) {
        double dual = s->prices->groups[group * m->bucket_count + s->bucket];
        if (dual < 1e-6) continue;
        double unpaid = promise_with(s, group, -dual, may_breach);
        double one = MAX(unpaid + dual, promise_with(s, group, 2 * dual, may_breach) - 2 * dual);
        double none = promise_with(s, group, 1e3 * dual, may_breach);
        least = MAX(least, MIN(none, MIN(one, unpaid + 2 * dual)));
    }
    return least;
}

/* For the best few, a threshold just above the table's promise prunes hardest. */
static void search_bucket(Search *s, const Effort *effort) {
    const Request *r = s->request;
    bool may_breach = list_items(s);
    s->nodes = effort->nodes, s->passed_over = BARRED;
    if (r->per_bucket) s->threshold = r->below;
    if ((s->table[0] = least_if_cut(s)) >= s->threshold) return;
    fill_table(s, may_breach);
    double promise = s->table[0];
    if (!r->per_bucket) return descend(s, 0, 0, 0, 0);
    for (double share = 1.0 / 64; share <= 1 && promise < r->below && !s->kept; share *= 4) {
        /* The promise is then too far from the truth. Any melt that gains will do. */
        if (s->nodes < 0) share = 1, s->nodes = effort->nodes, s->passed_over = BARRED;
        s->threshold = share < 1 ? promise + share * (r->below - promise) : r->below;
        descend(s, 0, 0, 0, 0);
        if (!s->kept) s->table[0] = MAX(s->table[0], MIN(s->passed_over, s->threshold));
    }
    if (!s->kept && s->passed_over < s->threshold)
        s->table[0] = s->passed_over = least_with_whole_plates(s, s->table[0], may_breach);
}

/* False if memory is short. Nothing asks for 0 bytes, which may fail too. */
static bool allocate(Search *s, const Effort *effort) {
    const Melts *m = s->melts;
    const Grade *grade = &m->grades[s->grade];
    whole units = grade->largest_melt / grade->unit;
    s->cell = grade->unit * ((units + effort->cells - 1) / effort->cells);
    s->cell_count = grade->largest_melt / s->cell + 1;
    s->width = s->request->per_bucket ? s->request->per_bucket : effort->width;
    s->table = malloc((size_t)(grade->member_count + 1) * s->cell_count * sizeof(double));
    s->heap = calloc(s->width + 1, sizeof(int));
    s->items = calloc(grade->member_count + 1, sizeof(Item));
    s->shares = calloc(grade->member_count + 1, sizeof(Share));
    s->picks = calloc(2 * m->most_picks + 1, sizeof(int32_t));
    s->cap_used = calloc(m->cap_count + 1, sizeof(double));
    s->rounded = calloc(s->prices->rounded_count + 1, sizeof(int));
    s->rounded_sums = calloc(s->prices->rounded_count + 1, sizeof(double));
    return s->table && s->heap && s->items && s->shares && s->picks && s->cap_used && s->rounded &&
           s->rounded_sums;
}

static void search_grade(Search *s, const Effort *effort) {
    const Melts *m = s->melts;
    const Request *r = s->request;
    s->threshold = r->below;
    list_rounded_rows(s);
    double *least = &r->least[s->grade * m->bucket_count],
           *unlisted = &r->unlisted[s->grade * m->bucket_count];
    int start = s->first;
    for (s->bucket = 0; s->bucket < m->bucket_count; s->bucket++) {
        search_bucket(s, effort);
        r->gave_up[s->grade] |= s->passed_over < s->threshold;
        unlisted[s->bucket] = MAX(s->table[0], MIN(s->passed_over, s->threshold));
        least[s->bucket] = s->table[0];
        if (r->per_bucket) s->first += s->kept, s->kept = 0;
    }
    s->first += s->kept, s->kept = 0;
    /* A shared heap may have dropped a bucket's columns after its search. */
    for (int bucket = 0; bucket < m->bucket_count; bucket++) {
        if (!r->per_bucket)
            unlisted[bucket] = MAX(least[bucket], MIN(unlisted[bucket], s->threshold));
        least[bucket] = unlisted[bucket];
    }
    for (const Found *found = r->found + start; found < r->found + s->first; found++)
        least[found->bucket] = MIN(least[found->bucket], found->reduced_cost);
}

/* Searches one grade, and adds to `totals`: the columns found so far, and the work done. False if
 * memory was short, and nothing was searched. */
EXPORT bool price(const Melts *melts, const Prices *prices, const Request *request, whole grade,
                  whole *totals) {
    Search s = {
        .melts = melts, .prices = prices, .request = request, .grade = grade, .first = totals[0]};
    bool has_memory = allocate(&s, &request->efforts[grade]);
    if (has_memory) search_grade(&s, &request->efforts[grade]);
    totals[0] = s.first, totals[1] += s.work;
    free(s.table), free(s.heap), free(s.items), free(s.shares), free(s.picks);
    free(s.cap_used), free(s.rounded), free(s.rounded_sums);
    return has_memory;
}
