! Calls each support routine by its long name.
program support_names
   use nag_library, only: nag_wp, nagf_file_set_unit_error, nagf_info_impl_details, &
      nagf_info_licence, nagf_machine_precision, nagf_machine_real_safe, &
      nagf_omp_get_max_threads, nagf_omp_get_num_threads, &
      nagf_omp_get_thread_num, nagf_omp_in_parallel, nagf_omp_set_num_threads, &
      nagf_specfun_cdf_normal, nagf_specfun_erfc_real
   implicit none
   real(nag_wp) :: phi, tail
   integer :: ifail, unit

   ifail = 0
   unit = 0
   call nagf_file_set_unit_error(0, unit)
   call nagf_omp_set_num_threads(3, ifail)
   phi = nagf_specfun_cdf_normal(1.0_nag_wp, ifail)
   tail = nagf_specfun_erfc_real(1.0_nag_wp, ifail)
   print "(2f7.4, *(1x, i0))", phi, tail, exponent(nagf_machine_precision()), &
      exponent(nagf_machine_real_safe()), unit, nagf_omp_get_max_threads(), &
      nagf_omp_get_num_threads(), nagf_omp_get_thread_num(), nagf_omp_in_parallel()
   if (nagf_info_licence()) call nagf_info_impl_details()
end program support_names
