/* What all of the kernel shares. Every field of a struct that Python fills is eight bytes wide. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

typedef int64_t whole;

#define BARRED 1e15
/* Each argument is evaluated once, since many draw random numbers. */
#define MIN(a, b)             \
    ({                        \
        __auto_type a_ = (a); \
        __auto_type b_ = (b); \
        a_ < b_ ? a_ : b_;    \
    })
#define MAX(a, b)             \
    ({                        \
        __auto_type c_ = (a); \
        __auto_type d_ = (b); \
        c_ > d_ ? c_ : d_;    \
    })

static inline uint64_t random_bits(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15u; /* SplitMix64 */
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return z ^ z >> 31;
}

static inline int random_below(uint64_t *state, int count) {
    return (random_bits(state) >> 32) * count >> 32;
}
