#include "numeric/special.h"

/* From here on, seven terms of Stirling's series reach rounding error. */
#define STIRLING_FROM 10.0

/* The series for d - log(1 + d) is used for |d| below this, where the difference would cancel. It
 * needs half its terms if its variable is below the second. Larger values need more terms. */
#define SHORTFALL_SERIES_BELOW 0.5
#define SHORT_SERIES_BELOW 0.1

/* A term below this is lost in rounding; a denominator above this would soon overflow. */
#define NEGLIGIBLE_SERIES_TERM 1e-17
#define GREATEST_DENOMINATOR 1e300

/* Temme's expansion is used above this shape, within this share of the mean. It is quicker than the
 * series, but over a wider range would need a larger table. */
#define TEMME_FROM_SHAPE 150
#define TEMME_HALF_WIDTH 0.3

/* Above this chance, 1 - P loses over a digit, and a slower form takes over. */
#define COMPLEMENT_CANCELS_FROM 0.95

/* Laplace's fraction reaches rounding error in this many terms from this z on. An earlier start
 * needs more terms; a later one loses digits of the hazard. */
enum { LAPLACE_FROM = 6, LAPLACE_TERMS = 24 };

#define EULER_GAMMA 0.577215664901532860607

/* From x = 1 on, the fraction for E1 reaches rounding error in LEAST + SPREAD / x terms. */
enum { E1_LEAST_TERMS = 8, E1_TERM_SPREAD = 96 };

static double stirling_remainder(double x) {
    const double r = 1 / x;
    const double s = r * r;
    return r * (1.0 / 12 -
                s * (1.0 / 360 -
                     s * (1.0 / 1260 -
                          s * (1.0 / 1680 - s * (1.0 / 1188 - s * (691.0 / 360360 - s / 156))))));
}

double mo_log_gamma(double x) {
    if (x == 1 || x == 2)
        return 0;
    double product = 1;
    while (x < STIRLING_FROM)
        product *= x++;
    return (x - 0.5) * log(x) - x + MO_LOG_SQRT_2PI + stirling_remainder(x) - log(product);
}

double mo_inverse_gamma_of_one_plus(double a) {
    /* The interpolant at 16 Chebyshev points, in falling powers of a - 1/2. */
    static const double coefficients[] = {
        1.6830710938973937e-08, -9.002261834603835e-08,  5.80540732549556e-08,
        2.1565577829270528e-06, -1.3896829354060864e-05, 2.5355130539175535e-05,
        0.00015235762354157663, -0.001110730245918119,   0.002120731442396242,
        0.006612897826273515,   -0.042155169368530074,   0.050966860247723254,
        0.1751020260439345,     -0.5266544355255447,     -0.0411745264452831,
        1.1283791670955126};
    const double u = a - 0.5;
    double odd = 0;
    double even = 0;
    for (size_t i = 0; i < sizeof coefficients / sizeof *coefficients; i += 2) {
        odd = odd * (u * u) + coefficients[i];
        even = even * (u * u) + coefficients[i + 1];
    }
    return odd * u + even;
}

/* d - log(1 + d) for |d| < 1/2, by the series in d / (2 + d) that does not cancel. */
static double log1p_shortfall(double d) {
    static const double inverse_odd[] = {1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9,  1.0 / 11, 1.0 / 13,
                                         1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23, 1.0 / 25,
                                         1.0 / 27, 1.0 / 29, 1.0 / 31, 1.0 / 33};
    const double r = d / (2 + d);
    double sum = 0;
    for (int n = fabs(r) < SHORT_SERIES_BELOW ? 7 : 15; n >= 0; n--)
        sum = sum * (r * r) + inverse_odd[n];
    return r * (d - 2 * (r * r) * sum);
}

double mo_log_gamma_kernel(double a, double x) {
    if (a < STIRLING_FROM)
        return a * log(x) - x - mo_log_gamma(a);
    const double d = (x - a) / a;
    const double shortfall = fabs(d) < SHORTFALL_SERIES_BELOW ? log1p_shortfall(d) : d - log(x / a);
    return 0.5 * log(a) - MO_LOG_SQRT_2PI - stirling_remainder(a) - a * shortfall;
}

/* P(a, x) over the kernel. */
static double gamma_series(double a, double x) {
    double term = 1 / a;
    double sum = term;
    for (int n = 1; term > sum * (DBL_EPSILON / 16); n++) {
        term *= x / (a + n);
        sum += term;
    }
    return sum;
}

/* The kernel over Q(a, x): Legendre's continued fraction by Lentz's method, for x >= a + 1. */
static double gamma_fraction(double a, double x) {
    double b = x + 1 - a;
    double value = b;
    double c = b;
    double d = 0;
    double change = 0;
    for (int n = 1; fabs(change - 1) > 2 * DBL_EPSILON && b < GREATEST_DENOMINATOR; n++) {
        const double numerator = n * (a - n);
        b += 2;
        d = 1 / (b + numerator * d);
        c = b + numerator / c;
        change = c * d;
        value *= change;
    }
    return value;
}

/* log P(a, x) for small a, where P is so near 1 that 1 - P would cancel. */
static double log_gamma_share_of_small_shape(double a, double x) {
    /* log Gamma(1 + a), as a sum of terms that each vanish with a */
    const double base = STIRLING_FROM + 1;
    double log_gamma = (base - 0.5) * log1p(a / base) + a * (log(base + a) - 1) +
                       (stirling_remainder(base + a) - stirling_remainder(base));
    for (int j = 1; j < base; j++)
        log_gamma -= log1p(a / j);
    double sum = 0;
    double power = 1;
    for (int n = 1; fabs(power) > NEGLIGIBLE_SERIES_TERM; n++) {
        power *= -x / n;
        sum += power / (a + n);
    }
    return a * log(x) - log_gamma + log1p(a * sum);
}

/* The tail on x's side of a, over the kernel, by Temme's uniform expansion (DLMF 8.12). Near the
 * mean of a large shape the series and the fraction would need sqrt(a) terms. */
static double gamma_tail_near_mean(double a, double x) {
    enum { ORDERS = 6, POWERS = 14 };
    /* [j][k]: the coefficient of eta^j in Temme's c(k). */
    static const double taylor[POWERS][ORDERS] = {
        {-0.3333333333333333, -0.001851851851851852, 0.004133597883597883, 0.0006494341563786008,
         -0.0008618882909167117, -0.00033679855336635813},
        {0.08333333333333333, -0.003472222222222222, -0.0026813271604938273, 0.00022947209362139917,
         0.0007840392217200666, -6.972813758365857e-05},
        {-0.014814814814814815, 0.0026455026455026454, 0.0007716049382716049,
         -0.0004691894943952557, -0.0002990724803031902, 0.0002772753244959392},
        {0.0011574074074074073, -0.0009902263374485596, 2.0093878600823047e-06,
         0.00026772063206283885, -1.4638452578843418e-06, -0.00019932570516188847},
        {0.0003527336860670194, 0.00020576131687242798, -0.0001073665322636516,
         -7.561801671883977e-05, 6.641498215465122e-05, 6.797780477937208e-05},
        {-0.0001787551440329218, -4.018775720164609e-07, 5.2923448829120125e-05,
         -2.396505113867297e-07, -3.968365047179435e-05, 1.419062920643967e-07},
        {3.919263178522438e-05, -1.8098550334489977e-05, -1.2760635188618728e-05,
         1.1082654115347302e-05, 1.1375726970678419e-05, -1.3594048189768693e-05},
        {-2.185448510679992e-06, 7.64916091608111e-06, 3.423578734096138e-08,
         -5.6749528269915965e-06, 2.507497226237533e-10, 8.018470256334202e-06},
        {-1.85406221071516e-06, -1.6120900894563446e-06, 1.3721957309062934e-06,
         1.4230900732435883e-06, -1.6954149536558305e-06, -2.291481176508095e-06},
        {8.296711340953087e-07, 4.647127802807434e-09, -6.298992138380055e-07,
         -2.7861080291528143e-11, 8.907507532205309e-07, -3.252473551298454e-10},
        {-1.7665952736826078e-07, 1.378633446915721e-07, 1.4280614206064242e-07,
         -1.6958404091930278e-07, -2.292934834000805e-07, 3.4652846491085265e-07},
        {6.707853543401498e-09, -5.752545603517705e-08, -2.0477098421990866e-10,
         8.099464905388083e-08, 2.956794137544049e-11, -1.8447187191171344e-07},
        {1.0261809784240309e-08, 1.1951628599778148e-08, -1.409252991086752e-08,
         -1.9111168485973655e-08, 2.8865829742708783e-08, 4.8240967037894184e-08},
        {-4.382036018453353e-09, -1.7543241719747647e-11, 6.228974084922022e-09,
         2.3928620439808118e-12, -1.4189739437803219e-08, -1.7989466721743514e-14}};
    const double d = (x - a) / a;
    const double side = d >= 0 ? 1 : -1;
    const double eta = side * sqrt(2 * log1p_shortfall(d));
    double orders[ORDERS] = {0};
    for (int j = POWERS - 1; j >= 0; j--)
        for (int k = 0; k < ORDERS; k++)
            orders[k] = orders[k] * eta + taylor[j][k];
    const double inverse = 1 / a;
    double sum = 0;
    for (int k = ORDERS - 1; k >= 0; k--)
        sum = sum * inverse + orders[k];
    const double root = sqrt(a);
    const double mills = 1 / mo_normal_tail(fabs(eta) * root).hazard;
    return (mills + side * sum / root) * exp(stirling_remainder(a)) / root;
}

mo_tail mo_gamma_tail(double a, double x) {
    const double log_kernel = mo_log_gamma_kernel(a, x);
    const bool central = a > TEMME_FROM_SHAPE && fabs(x - a) < TEMME_HALF_WIDTH * a;
    if (x >= (central ? a : a + 1)) {
        const double fraction = central ? 1 / gamma_tail_near_mean(a, x) : gamma_fraction(a, x);
        return (mo_tail){fraction / x, log(fraction) - log_kernel};
    }
    const double failed =
        exp(log_kernel) * (central ? gamma_tail_near_mean(a, x) : gamma_series(a, x));
    const double density = exp(log_kernel - log(x));
    if (failed < COMPLEMENT_CANCELS_FROM)
        return (mo_tail){density / (1 - failed), -log1p(-failed)};
    const double left = -expm1(log_gamma_share_of_small_shape(a, x));
    return (mo_tail){density / left, -log(left)};
}

mo_tail mo_normal_tail(double z) {
    const double log_density = -z * z / 2 - MO_LOG_SQRT_2PI;
    if (z > LAPLACE_FROM) { /* Laplace's continued fraction, since erfc underflows further out */
        double hazard = z;
        for (int n = LAPLACE_TERMS; n > 0; n--)
            hazard = z + n / hazard;
        return (mo_tail){hazard, z < INFINITY ? log(hazard) - log_density : z};
    }
    const double smaller = erfc(fabs(z) * 0.707106781186547524401) / 2;
    if (z < 0)
        return (mo_tail){exp(log_density) / (1 - smaller), -log1p(-smaller)};
    return (mo_tail){exp(log_density) / smaller, -log(smaller)};
}

double mo_scaled_exponential_integral(double x) {
    if (x < 1) {
        double sum = 0;
        double power = -1;
        for (int n = 1; fabs(power) > NEGLIGIBLE_SERIES_TERM; n++) {
            power *= -x / n;
            sum += power / n;
        }
        return exp(x) * (sum - EULER_GAMMA - log(x));
    }
    /* Legendre's fraction from its far end, as a ratio, so that no step waits for a division. */
    const int terms = E1_LEAST_TERMS + (int)(E1_TERM_SPREAD / x);
    double numerator = x + (2 * terms + 1);
    double denominator = 1;
    for (int n = terms; n > 0; n--) {
        const double next = (x + (2 * n - 1)) * numerator - n * n * denominator;
        denominator = numerator;
        numerator = next;
    }
    return denominator / numerator;
}
