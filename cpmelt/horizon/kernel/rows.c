/* The master problem's matrix. formulation/rows.py says what a row counts. */
#include "kernel.h"

#include <math.h>

typedef struct {
    whole count, piece_type_count, grade_count, kind_count, bucket_count;
    const double *piece_types, *grades, *kinds; /* by row, and piece type, grade or kind */
    const int32_t *since;                       /* by row and piece type */
    const bool *buckets;                        /* by bucket and row */
    const whole *open_plate, *divisors;
    const bool *counts_tardiness;
    const double *tardiness; /* by piece type and bucket */
} Rows;

typedef struct {
    whole count, most_picks, group_count;
    const whole *grade, *bucket, *kind;
    const int32_t *picks;
    const double *open_plates;
} Columns;

typedef struct {
    whole column, row;
    double value;
} Entry;

static double coefficient(const Rows *r, const Columns *c, whole row, whole column) {
    const int32_t *picks = &c->picks[2 * column * c->most_picks];
    double sum = r->grades[row * r->grade_count + c->grade[column]] *
                 r->kinds[row * r->kind_count + c->kind[column]];
    for (int n = 0; n < c->most_picks && picks[2 * n + 1]; n++) {
        whole piece_type = picks[2 * n];
        double size = r->counts_tardiness[row]
                          ? r->tardiness[piece_type * r->bucket_count + c->bucket[column]] / 1000
                          : r->piece_types[row * r->piece_type_count + piece_type];
        if (c->bucket[column] >= r->since[row * r->piece_type_count + piece_type])
            sum += size * picks[2 * n + 1];
    }
    if (r->open_plate[row] >= 0)
        sum += c->open_plates[column * c->group_count + r->open_plate[row]];
    return r->divisors[row] ? floor(sum / r->divisors[row]) : sum;
}

/* Writes the entries that are not 0, and returns how many they are. */
EXPORT whole row_entries(const Rows *r, const Columns *c, Entry *entries) {
    whole count = 0;
    for (whole column = 0; column < c->count; column++) {
        const bool *applies = &r->buckets[c->bucket[column] * r->count];
        for (whole row = 0; row < r->count; row++) {
            double value = applies[row] ? coefficient(r, c, row, column) : 0;
            if (fabs(value) > 1e-9) entries[count++] = (Entry){column, row, value};
        }
    }
    return count;
}
