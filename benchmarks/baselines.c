/* What the correlators are measured against. Each takes floats that are already unpacked, and gives the same sums as ours. */
#include <complex.h>
#include <math.h>
#include <volk/volk.h>

/* The loop that one would write first, left to the compiler. Each output has a row per lag. */
void plain_loop(const float *i1, const float *q1, const float *i2, const float *q2, int dumps, int length, int lags,
                float *sum, float *difference)
{
    for (int dump = 0; dump < dumps; dump++)
        for (int lag = 0; lag < lags; lag++) {
            const int first = dump * length, at = 2 * (lag * dumps + dump);
            float ii = 0, qq = 0, iq = 0, qi = 0;
#pragma omp simd reduction(+ : ii, qq, iq, qi)
            for (int n = first; n < first + length; n++) {
                ii += i1[n] * i2[n + lag];
                qq += q1[n] * q2[n + lag];
                iq += i1[n] * q2[n + lag];
                qi += q1[n] * i2[n + lag];
            }
            sum[at] = ii - qq, sum[at + 1] = qi + iq;
            difference[at] = ii + qq, difference[at + 1] = qi - iq;
        }
}

void volk_loop(const lv_32fc_t *x1, const lv_32fc_t *x2, int dumps, int length, int lags, lv_32fc_t *sum, lv_32fc_t *difference)
{
    for (int dump = 0; dump < dumps; dump++)
        for (int lag = 0; lag < lags; lag++) {
            const lv_32fc_t *a = x1 + dump * length, *b = x2 + dump * length + lag;
            volk_32fc_x2_dot_prod_32fc(sum + lag * dumps + dump, a, b, length);
            volk_32fc_x2_conjugate_dot_prod_32fc(difference + lag * dumps + dump, a, b, length);
        }
}

/* The semi-codeless sums are 7 and 22 long. They run fastest when gcc may reorder them, and at half of the widest vectors. */
#ifdef __x86_64__
#define SHORT_SUMS __attribute__((optimize("fast-math"), target("prefer-vector-width=256")))
#else
#define SHORT_SUMS __attribute__((optimize("fast-math")))
#endif

/* The semi-codeless sums in the order of time. One band is mixed, and filtered into three planes, each with a value for every chip. */
SHORT_SUMS
void plain_filter(const float *re, const float *im, const float *cosine, const float *sine, int samples, const float *table, int phases,
                  int taps, double position, double step, int chips, float *scratch, float *out)
{
    float *restrict a = scratch, *restrict b = scratch + samples;
    for (int n = 0; n < samples; n++)
        a[n] = re[n] * cosine[n] - im[n] * sine[n], b[n] = re[n] * sine[n] + im[n] * cosine[n];
    for (int chip = 0; chip < chips; chip++)
        for (int part = 0; part < 3; part++) {
            const long place = (position + (3 * chip + part) * step) * phases + 0.5;
            const float *weights = table + place % phases * taps, *x = a + place / phases, *y = b + place / phases;
            float i = 0, q = 0;
            for (int tap = 0; tap < taps; tap++)
                i += weights[tap] * x[tap], q += weights[tap] * y[tap];
            out[2 * part * chips + chip] = i, out[(2 * part + 1) * chips + chip] = q;
        }
}

/* One satellite, whose early, prompt and late values are the three planes of each band. */
SHORT_SUMS
void plain_intervals(const float *l1, const float *l2, int chips, const float *signs, const int *lengths, int intervals,
                     double cycles_per_chip, double *sums)
{
    const float complex hops[2] = {cexp(-2 * M_PI * I * cycles_per_chip * 20), cexp(-2 * M_PI * I * cycles_per_chip * 22)};
    float complex carrier = cexp(-2 * M_PI * I * cycles_per_chip * 10.15625);
    float totals[13] = {0};
    for (int interval = 0, first = 0; interval < intervals; interval++) {
        const int length = lengths[interval % 32];
        float v[2][4];
        for (int band = 0; band < 2; band++) {
            const float *x = band ? l2 : l1, c = crealf(carrier), s = cimagf(carrier);
            float er = 0, ei = 0, pr = 0, pi = 0, lr = 0, li = 0;
            for (int n = first; n < first + length; n++) {
                er += signs[n] * x[n], ei += signs[n] * x[chips + n];
                pr += signs[n] * x[2 * chips + n], pi += signs[n] * x[3 * chips + n];
                lr += signs[n] * x[4 * chips + n], li += signs[n] * x[5 * chips + n];
            }
            v[band][0] = pr * c - pi * s, v[band][1] = pr * s + pi * c;
            v[band][2] = (lr - er) * c - (li - ei) * s, v[band][3] = (lr + er) * c - (li + ei) * s;
        }
        const float i1 = v[0][0], q1 = v[0][1], d1 = v[0][2], s1 = v[0][3], i2 = v[1][0], q2 = v[1][1], d2 = v[1][2], s2 = v[1][3];
        const float products[13] = {i1 * i2, i1 * q2, i2 * q2, i1 * i1, q1 * q1, i2 * i2, q2 * q2,
                                    i1 * d1, i2 * d1, i1 * d2, i2 * d2, i2 * s1, i1 * s2};
        for (int k = 0; k < 13; k++)
            totals[k] += products[k];
        carrier *= hops[length == 22], first += length;
    }
    for (int k = 0; k < 13; k++)
        sums[k] = totals[k];
}
