/* What the correlator is measured against. Both take planar or complex floats that are already unpacked, and give the same dumps. */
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
