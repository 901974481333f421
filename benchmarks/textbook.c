/* The textbook formulas as an expert would build them: plain loops, which gcc turns into calls of
 * glibc's vector exp, log and erfc. They price calls only, on one thread. The 13 outputs are
 * arrays in S30ABF's order. textbook.py compiles this file. */
#include <math.h>

enum job { PRICE, GREEKS, CASH_PRICE, DOWN_AND_OUT_PRICE, CASH_GREEKS, ASSET_GREEKS };

#define CDF(z) (0.5 * erfc(-M_SQRT1_2 * (z)))

/* Local copies of the addresses tell the compiler that no store can change them. */
#define THIRTEEN(out)                                                                            \
    {out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7], out[8], out[9], out[10],    \
     out[11], out[12]}

static inline void greeks(double s, double x, double log_ratio, double t, double root, double sigma,
                          double r, double q, double cash_discount, double asset_discount,
                          double *const out[13], long i)
{
    double v = sigma * root, per_v = 1 / v, per_sigma = root * per_v;
    double half = 0.5 * sigma * sigma * per_v * per_v;
    double d1 = (log_ratio + (r - q) * t) * per_v + v / 2, d2 = d1 - v;
    double drift = (r - q) * per_v - d2 * half;
    double delta = asset_discount * CDF(d1), cash = x * cash_discount * CDF(d2);
    double density = 0.3989422804014327 * asset_discount * exp(-d1 * d1 / 2);
    double gamma = density * per_v / s, vega = s * density * root;
    out[0][i] = s * delta - cash;
    out[1][i] = delta;
    out[2][i] = gamma;
    out[3][i] = vega;
    out[4][i] = q * s * delta - r * cash - vega * sigma * half;
    out[5][i] = t * cash;
    out[6][i] = t * s * delta;
    out[7][i] = -density * d2 * per_sigma;
    out[8][i] = q * delta - density * drift;
    out[9][i] = -gamma / s * (1 + d1 * per_v);
    out[10][i] = gamma * (q + half + d1 * drift);
    out[11][i] = gamma * (d1 * d2 - 1) * per_sigma;
    out[12][i] = vega * d1 * d2 * per_sigma;
}

/* It pays the asset, or else one unit of cash. Its own d is d1 or d2, and e is the other. */
static inline __attribute__((always_inline)) void
binary(int pays_asset, long m, const double *logs, double s, double t, double sigma, double r,
       double q, double *const outputs[], long first)
{
    double *const out[] = THIRTEEN(outputs);
    double v = sigma * sqrt(t), per_v = 1 / v, half = 0.5 / t, carry = (r - q) * t;
    double yield = pays_asset ? q : r, amount = (pays_asset ? s : 1) * exp(-yield * t);
    double offset = pays_asset ? v / 2 : -v / 2;
#pragma omp simd
    for (long i = first; i < first + m; i++) {
        double h = (logs[i - first] + carry) * per_v, d = h + offset, e = h - offset;
        double drift = 2 * carry * per_v - e, other = pays_asset ? e : d;
        double price = amount * CDF(d), peak = amount * 0.3989422804014327 * exp(-d * d / 2);
        double slope = peak * per_v, by_spot = slope / s, bend = by_spot * per_v / s;
        double delta = pays_asset ? price / s + by_spot : by_spot;
        out[0][i] = price;
        out[1][i] = delta;
        out[2][i] = -bend * e;
        out[3][i] = -peak * e / sigma;
        out[4][i] = yield * price - peak * drift * half;
        out[5][i] = t * (pays_asset ? slope : slope - price);
        out[6][i] = t * s * delta;
        out[7][i] = by_spot * (other * e - 1) / sigma;
        out[8][i] = yield * delta + by_spot * (1 + other * drift) * half;
        out[9][i] = bend * (e * (h + 1.5 * v) - 1) * per_v / s;
        out[10][i] = bend * (drift - 2 * offset - e * (d * drift + 2 + 2 * yield * t)) * half;
        out[11][i] = bend * (d + e * (2 - d * e)) / sigma;
        out[12][i] = peak * (2 * h - d * e * e) / (sigma * sigma);
    }
}

/* It is not inlined, so that grid_often cannot keep any of its work from one call for the next. */
__attribute__((noipa))
void grid(enum job job, long m, long n, const double *x, const double *t, double s, double sigma,
          double r, double q, double *const outputs[])
{
    double logs[m];
#pragma omp simd
    for (long i = 0; i < m; i++)
        logs[i] = log(s / x[i]);
    for (long j = 0; j < n; j++) {
        if (job == CASH_GREEKS) {
            binary(0, m, logs, s, t[j], sigma, r, q, outputs, j * m);
            continue;
        }
        if (job == ASSET_GREEKS) {
            binary(1, m, logs, s, t[j], sigma, r, q, outputs, j * m);
            continue;
        }
        double time = t[j], root = sqrt(time), v = sigma * root, per_v = 1 / v;
        double drift = (r - q) * time + v * v / 2;
        double cash_discount = exp(-r * time), asset_discount = exp(-q * time);
        double *price = outputs[0] + j * m;
        if (job == PRICE) {
#pragma omp simd
            for (long i = 0; i < m; i++) {
                double d = (logs[i] + drift) * per_v;
                price[i] = s * asset_discount * CDF(d) - x[i] * cash_discount * CDF(d - v);
            }
        } else if (job == GREEKS) {
            double *const out[] = THIRTEEN(outputs);
#pragma omp simd
            for (long i = 0; i < m; i++)
                greeks(s, x[i], logs[i], time, root, sigma, r, q, cash_discount, asset_discount,
                       out, j * m + i);
        } else {
#pragma omp simd
            for (long i = 0; i < m; i++)
                price[i] = cash_discount * CDF((logs[i] + drift) * per_v - v);
        }
    }
}

/* A small grid takes less time than a call from Python does. */
void grid_often(long calls, enum job job, long m, long n, const double *x, const double *t,
                double s, double sigma, double r, double q, double *const outputs[])
{
    for (long call = 0; call < calls; call++)
        grid(job, m, n, x, t, s, sigma, r, q, outputs);
}

/* The barrier lies under every strike, and has no rebate. */
void book(enum job job, long n, const double *x, const double *t, const double *vol, double s,
          double r, double q, double level, double *const outputs[])
{
    double *price = outputs[0];
    if (job == PRICE) {
#pragma omp simd
        for (long i = 0; i < n; i++) {
            double v = vol[i] * sqrt(t[i]), d = (log(s / x[i]) + (r - q) * t[i]) / v + v / 2;
            price[i] = s * exp(-q * t[i]) * CDF(d) - x[i] * exp(-r * t[i]) * CDF(d - v);
        }
    } else if (job == GREEKS) {
        double *const out[] = THIRTEEN(outputs);
#pragma omp simd
        for (long i = 0; i < n; i++)
            greeks(s, x[i], log(s / x[i]), t[i], sqrt(t[i]), vol[i], r, q, exp(-r * t[i]),
                   exp(-q * t[i]), out, i);
    } else {
        double image = 2 * log(level / s), shrink = exp(image);
#pragma omp simd
        for (long i = 0; i < n; i++) {
            double v = vol[i] * sqrt(t[i]), d = (log(s / x[i]) + (r - q) * t[i]) / v + v / 2;
            double e = d + image / v, asset = s * exp(-q * t[i]), cash = x[i] * exp(-r * t[i]);
            double weight = exp(image * ((r - q) / (vol[i] * vol[i]) - 0.5));
            price[i] = asset * CDF(d) - cash * CDF(d - v)
                       - weight * (asset * shrink * CDF(e) - cash * CDF(e - v));
        }
    }
}
