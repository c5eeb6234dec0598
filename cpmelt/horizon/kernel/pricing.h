/* What pricing is asked. column_generation/melts.py and pricing.py fill in the structs. */
#pragma once

#include "kernel.h"

typedef struct {
    whole mass, most, height, may_breach; /* one melt holds `most` of it */
} PieceType;
typedef struct {
    whole piece_type;
    double substitution_cost;
} Member;
typedef struct {
    whole first_member, member_count, unit, largest_melt;
    double waste_cost;
} Grade;
typedef struct {
    whole takes_within, takes_over;
} Bucket;

/* A load from `lightest` to `most` fits. From `allowed` on it keeps the allowance. */
typedef struct {
    whole heats, lightest, least, most, allowed;
} Kind;

typedef struct {
    whole bucket_count, grade_count, kind_count, group_count, cap_count, most_picks;
    whole has_allowance;
    const PieceType *piece_types;
    const Member *members;
    const Grade *grades;
    const Bucket *buckets;
    const Kind *kinds;
    const double *place_shares,
        *load_shares;                   /* of a plate, by piece type and group of plate types */
    const double *group_plates;         /* by group */
    const double *cap_sizes, *cap_room; /* on one melt: by member or grade, and cap */
} Melts;

typedef struct {
    whole rounded_count, piece_type_count;
    const double *piece_types, *groups; /* by piece type or group, and bucket */
    const double *kinds;                /* by grade, bucket and kind */
    const double *rounded_piece_types, *divisors, *rounded_duals;
} Prices;

/* How hard to look in one grade. With no `per_bucket`, the buckets share `width` columns. */
typedef struct {
    whole cells, nodes, width;
} Effort;

typedef struct {
    whole grade, bucket, kind;
    double reduced_cost;
} Found;

typedef struct {
    whole per_bucket;
    double below;
    const whole *left;
    Effort *efforts;
    Found *found;
    int32_t *picks; /* for each column, pairs of a piece type and its count */
    double *least,
        *unlisted;  /* by grade and bucket: bounds on all columns, and on those not found */
    whole *gave_up; /* by grade */
} Request;

/* open_plates.c */
double plates_needed(const Melts *m, int group, const int32_t *picks, int count);
