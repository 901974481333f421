/* The rest of nag.h: values, long names, s30acc, and the Fortran symbols. */
#include <nag.h>
#include <nagx02.h>
#include <nagx06.h>

#include <assert.h>

#define SAME(short_name, stem, what)                                                       \
    assert(&short_name == &nag_specfun_opt_##stem##_##what && &short_name == &nag_##stem##_##what)

int main(void)
{
    assert(Nag_RowMajor == 101 && Nag_ColMajor == 102 && Nag_Call == 2190 && Nag_Put == 2191);
    assert(Nag_DownandIn == 2200 && Nag_DownandOut == 2201 && Nag_UpandIn == 2202);
    assert(nag_enum_name_to_value("Nag_UpandOut") == 2203);
    assert(NE_NOERROR == 0 && NE_BAD_PARAM == 70 && NE_ALLOC_FAIL != NE_NOERROR);
    assert(nag_enum_name_to_value("Nag_Straddle") == -1);
    SAME(s30aac, bsm, price);
    SAME(s30abc, bsm, greeks);
    SAME(s30cac, binary_con, price);
    SAME(s30cbc, binary_con, greeks);
    SAME(s30ccc, binary_aon, price);
    SAME(s30cdc, binary_aon, greeks);

    const double p[] = {4.14, 300}, k[] = {268, 268}, s0[] = {267.5, 267.5};
    const double t[] = {0.00274, 1}, r[] = {0.0166, 0.0166};
    double sigma[2], price, no_dividend = 0;
    Integer ivalid[2], one = 1, ifail = 0;
    NagError fail;
    INIT_FAIL(fail);
    nag_specfun_opt_imp_vol(Nag_Call, 2, p, k, s0, t, r, sigma, 3, ivalid, &fail);
    assert(fail.code == NE_INT && fail.errnum == 9);
    s30acc(Nag_Call, 2, p, k, s0, NULL, r, sigma, 1, ivalid, &fail);
    assert(fail.code == NE_BAD_PARAM);
    s30acc(Nag_Call, 2, p, k, s0, t, r, sigma, 1, ivalid, &fail);
    assert(fail.code == NW_IVALID && fail.errnum == 10 && ivalid[0] == 0 && ivalid[1] == 2);

    assert(nag_real_safe_small_number == x02amf_() && nag_machine_precision == x02ajf_());
    assert(X02AMC == 2.225073858507202e-308 && X02AJC == 1.1102230246251565e-16);
    assert(nag_specfun_cdf_normal(1) == 0.8413447460685429 && nag_cumul_normal(0) == 0.5);
    assert(nag_specfun_erfc_real(1) == 0.15729920705028513 && nag_erfc(0) == 1);
    nag_omp_set_num_threads(0, &fail);
    assert(fail.code == NE_INT && fail.errnum == 1 && strstr(fail.message, "num = 0"));
    nag_omp_set_num_threads(3, &fail);
    assert(fail.code == NE_NOERROR && nag_omp_get_max_threads() == 3);
    assert(nag_omp_get_num_threads() == 1 && !nag_omp_get_thread_num() && !nag_omp_in_parallel());

    s30aaf_("C", &one, &one, k, s0, t, sigma, r, &no_dividend, &price, &one, &ifail, 1);
    printf("%.4f %.12f %zu\n", sigma[0], price, sizeof(Integer));
    return 0;
}
