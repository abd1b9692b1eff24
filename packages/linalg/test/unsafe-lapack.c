// The system's OpenBLAS behind a fault that a macro chooses. Each is right on one thread.
#include <dlfcn.h>
#include <unistd.h>

typedef void *arg;
typedef void routine(arg, arg, arg, arg, arg, arg, arg, arg, arg, arg, arg, arg, arg, long, long);
static routine *real(const char *name) { return (routine *)dlsym(dlopen(REAL, RTLD_NOW), name); }

#ifdef SERIAL
int openblas_get_parallel(void) { return 0; }
#endif
#ifdef TWO_THREADS
const char *openblas_get_config(void) { return "OpenBLAS 0.3.21 MAX_THREADS=2"; }
#endif

// Loses a number once `crowd` callers are here at the same time. Each waits for the others, as a busy machine needs.
static void spoil(double *number, int crowd) {
  static _Atomic int callers;
  if (++callers >= crowd) *number = 0;
  for (int waits = 0; waits < 20 && callers < crowd; waits++) usleep(10000);
  callers--;
}

void zheevd_(arg job, arg uplo, arg n, arg a, arg lda, arg w, arg work, arg lwork, arg rwork, arg lrwork,
             arg iwork, arg liwork, arg info, long l1, long l2) {
  real("zheevd_")(job, uplo, n, a, lda, w, work, lwork, rwork, lrwork, iwork, liwork, info, l1, l2);
#ifdef EIGENVALUES
  spoil(w, EIGENVALUES);
#endif
}

void zgemm_(arg opA, arg opB, arg m, arg n, arg k, arg alpha, arg a, arg lda, arg b, arg ldb, arg beta, arg c,
            arg ldc, long l1, long l2) {
  real("zgemm_")(opA, opB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, l1, l2);
#ifdef PRODUCTS
  spoil(c, PRODUCTS);
#endif
}
