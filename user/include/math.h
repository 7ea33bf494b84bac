/* Mathematical functions. They are part of the C library, so no -lm is needed. */
#ifndef _MATH_H
#define _MATH_H

typedef float float_t;
typedef double double_t;

#define HUGE_VAL  __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define HUGE_VALL __builtin_huge_vall()
#define INFINITY  __builtin_inff()
#define NAN       __builtin_nanf("")

#define M_E        2.718281828459045235360
#define M_LOG2E    1.442695040888963407360
#define M_LOG10E   0.434294481903251827651
#define M_LN2      0.693147180559945309417
#define M_LN10     2.302585092994045684018
#define M_PI       3.141592653589793238463
#define M_PI_2     1.570796326794896619231
#define M_PI_4     0.785398163397448309616
#define M_1_PI     0.318309886183790671538
#define M_2_PI     0.636619772367581343076
#define M_2_SQRTPI 1.128379167095512573896
#define M_SQRT2    1.414213562373095048802
#define M_SQRT1_2  0.707106781186547524401

#define FP_NAN       0
#define FP_INFINITE  1
#define FP_ZERO      2
#define FP_SUBNORMAL 3
#define FP_NORMAL    4

#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isnan(x)      __builtin_isnan(x)
#define isinf(x)      __builtin_isinf_sign(x)
#define isfinite(x)   __builtin_isfinite(x)
#define isnormal(x)   __builtin_isnormal(x)
#define signbit(x)    __builtin_signbit(x)

/* Each function comes in three precisions, such as sqrtf, sqrt and sqrtl. */
#define __MATH_1(name)                                                                             \
    float name##f(float);                                                                          \
    double name(double);                                                                           \
    long double name##l(long double)
#define __MATH_2(name)                                                                             \
    float name##f(float, float);                                                                   \
    double name(double, double);                                                                   \
    long double name##l(long double, long double)

__MATH_1(fabs);
__MATH_1(floor);
__MATH_1(ceil);
__MATH_1(trunc);
__MATH_1(round);
__MATH_1(rint);
__MATH_1(nearbyint);
__MATH_1(sqrt);
__MATH_1(cbrt);
__MATH_1(exp);
__MATH_1(exp2);
__MATH_1(expm1);
__MATH_1(log);
__MATH_1(log2);
__MATH_1(log10);
__MATH_1(log1p);
__MATH_1(sin);
__MATH_1(cos);
__MATH_1(tan);
__MATH_1(asin);
__MATH_1(acos);
__MATH_1(atan);
__MATH_1(sinh);
__MATH_1(cosh);
__MATH_1(tanh);
__MATH_2(pow);
__MATH_2(hypot);
__MATH_2(atan2);
__MATH_2(fmod);
__MATH_2(remainder);
__MATH_2(fmin);
__MATH_2(fmax);
__MATH_2(fdim);
__MATH_2(copysign);

long lround(double);
long lroundf(float);
long long llround(double);
long lrint(double);
long long llrint(double);
double ldexp(double, int);
double scalbn(double, int);
double frexp(double, int *);
double modf(double, double *);
#ifdef _GNU_SOURCE
void sincos(double, double *, double *);
void sincosf(float, float *, float *);
void sincosl(long double, long double *, long double *);
#endif

#endif
