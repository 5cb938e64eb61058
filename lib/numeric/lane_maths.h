/* The types and functions of one width of vector. lanes.h includes this once for each. */
typedef double MO_REALS MO_VECTOR_OF(MO_LANES);
typedef uint64_t MO_WORDS MO_VECTOR_OF(MO_LANES);

MO_KERNEL MO_WORDS MO_NAMED(mo_lanes_bits)(MO_REALS values) {
    MO_WORDS bits;
    memcpy(&bits, &values, sizeof bits);
    return bits;
}

MO_KERNEL MO_REALS MO_NAMED(mo_lanes_from_bits)(MO_WORDS bits) {
    MO_REALS values;
    memcpy(&values, &bits, sizeof values);
    return values;
}

/* The lanes past `count` hold 1. */
MO_KERNEL MO_REALS MO_NAMED(mo_lanes_load)(const double *column, size_t count) {
    MO_REALS values = MO_ALL(1.0);
    memcpy(&values, column, count * sizeof(double));
    return values;
}

MO_KERNEL MO_REALS MO_NAMED(mo_lanes_select)(MO_WORDS mask, MO_REALS chosen, MO_REALS otherwise) {
    return MO_NAMED(mo_lanes_from_bits)((mask & MO_NAMED(mo_lanes_bits)(chosen)) |
                                        (~mask & MO_NAMED(mo_lanes_bits)(otherwise)));
}

MO_KERNEL bool MO_NAMED(mo_lanes_all)(MO_WORDS mask) {
    uint64_t all = UINT64_MAX;
    MO_UNROLL(8)
    for (size_t lane = 0; lane < MO_LANES; lane++)
        all &= MO_LANE(mask, lane);
    return all != 0;
}

/* For x from 1e-300 to 1e300. */
MO_KERNEL MO_REALS MO_NAMED(mo_lanes_log)(MO_REALS x) {
    /* x = m 2^e with m within a factor of sqrt(2) of 1; e is read as a double by way of 2^52. */
    const MO_WORDS bits = MO_NAMED(mo_lanes_bits)(x);
    const MO_WORDS biased = (bits + (MO_ONE_BITS - MO_ROOT_HALF_BITS)) >> 52;
    const MO_REALS e =
        MO_NAMED(mo_lanes_from_bits)(biased | MO_NAMED(mo_lanes_bits)(MO_ALL(0x1p52))) -
        (0x1p52 + 1023);
    const MO_REALS m = MO_NAMED(mo_lanes_from_bits)(bits - (biased << 52) + MO_ONE_BITS);
    const MO_REALS s = (m - 1) / (m + 1);
    const MO_REALS square = s * s;
    MO_REALS sum = MO_ALL(2.0 / 17);
    MO_UNROLL(8)
    for (int n = 15; n > 0; n -= 2)
        sum = MO_FUSED(sum, square, MO_ALL(2.0 / n));
    return MO_FUSED(e, MO_ALL(MO_LN2), sum * s);
}

/* exp(z) = power (1 + rest), for z from -700 to 700. Returns the rest. */
MO_KERNEL MO_REALS MO_NAMED(mo_lanes_split_exp)(MO_REALS z, MO_REALS *power) {
    /* Adding 1.5 * 2^52 rounds to a whole number, and leaves it in the low bits. */
    const MO_REALS shifted = MO_FUSED(z, MO_ALL(1 / MO_LN2), MO_ALL(0x1.8p52 + 1023));
    const MO_REALS r = MO_FUSED(shifted - (0x1.8p52 + 1023), MO_ALL(-MO_LN2), z);
    *power = MO_NAMED(mo_lanes_from_bits)(MO_NAMED(mo_lanes_bits)(shifted) << 52);
    /* The even and the odd terms are summed side by side, which halves the wait. */
    const MO_REALS square = r * r;
    MO_REALS even = MO_ALL(mo_inverse_factorials[10]);
    MO_REALS odd = MO_ALL(mo_inverse_factorials[11]);
    MO_UNROLL(4)
    for (int n = 8; n > 0; n -= 2) {
        even = MO_FUSED(even, square, MO_ALL(mo_inverse_factorials[n]));
        odd = MO_FUSED(odd, square, MO_ALL(mo_inverse_factorials[n + 1]));
    }
    return MO_FUSED(MO_FUSED(odd, r, even), square, r);
}

MO_KERNEL MO_REALS MO_NAMED(mo_lanes_exp)(MO_REALS z) {
    MO_REALS power;
    const MO_REALS rest = MO_NAMED(mo_lanes_split_exp)(z, &power);
    return MO_FUSED(power, rest, power);
}

MO_KERNEL MO_REALS MO_NAMED(mo_lanes_expm1)(MO_REALS z) {
    MO_REALS power;
    const MO_REALS rest = MO_NAMED(mo_lanes_split_exp)(z, &power);
    return MO_FUSED(power, rest, power - 1);
}

/* A NaN in `a` gives `b`. */
MO_KERNEL MO_REALS MO_NAMED(mo_lanes_max)(MO_REALS a, MO_REALS b) {
    return MO_NAMED(mo_lanes_select)(MO_MASK(a > b), a, b);
}

MO_KERNEL MO_REALS MO_NAMED(mo_lanes_abs)(MO_REALS x) {
    return MO_NAMED(mo_lanes_from_bits)(MO_NAMED(mo_lanes_bits)(x) & (UINT64_MAX >> 1));
}

/* Within 4%, for a positive x: halving the bits halves the exponent. */
MO_KERNEL MO_REALS MO_NAMED(mo_lanes_rough_sqrt)(MO_REALS x) {
    return 0.97 * MO_NAMED(mo_lanes_from_bits)((MO_NAMED(mo_lanes_bits)(x) + MO_ONE_BITS) >> 1);
}

/* The lanes' sum, from the first to the last. */
MO_KERNEL double MO_NAMED(mo_lanes_sum)(MO_REALS values) {
    double sum = MO_LANE(values, 0);
    MO_UNROLL(8)
    for (size_t lane = 1; lane < MO_LANES; lane++)
        sum += MO_LANE(values, lane);
    return sum;
}

#undef MO_LANES
