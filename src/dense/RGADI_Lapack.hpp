#pragma once

// The BLAS and LAPACK routines in use; Teuchos wraps only some of them. Include this from source
// files that do not see Trilinos's own declarations.
extern "C" {
void dgemm_(const char* transA, const char* transB, const int* m, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* b, const int* ldb,
            const double* beta, double* c, const int* ldc);
void dgemv_(const char* trans, const int* m, const int* n, const double* alpha, const double* a,
            const int* lda, const double* x, const int* incX, const double* beta, double* y,
            const int* incY);
void dsyrk_(const char* uplo, const char* trans, const int* n, const int* k, const double* alpha,
            const double* a, const int* lda, const double* beta, double* c, const int* ldc);
double dnrm2_(const int* n, const double* x, const int* incX);
void dgetrf_(const int* m, const int* n, double* a, const int* lda, int* pivots, int* info);
void dgetrs_(const char* trans, const int* n, const int* columns, const double* a, const int* lda,
             const int* pivots, double* b, const int* ldb, int* info);
void dpotrf_(const char* uplo, const int* n, double* a, const int* lda, int* info);
void dpstrf_(const char* uplo, const int* n, double* a, const int* lda, int* pivots, int* rank,
             const double* tolerance, double* work, int* info);
void dtrtri_(const char* uplo, const char* diag, const int* n, double* a, const int* lda,
             int* info);
void dgeqrt_(const int* m, const int* n, const int* nb, double* a, const int* lda, double* t,
             const int* ldt, double* work, int* info);
void dtpqrt_(const int* m, const int* n, const int* l, const int* nb, double* a, const int* lda,
             double* b, const int* ldb, double* t, const int* ldt, double* work, int* info);
void dtpmqrt_(const char* side, const char* trans, const int* m, const int* n, const int* k,
              const int* l, const int* nb, const double* v, const int* ldv, const double* t,
              const int* ldt, double* a, const int* lda, double* b, const int* ldb, double* work,
              int* info);
void dgesdd_(const char* job, const int* m, const int* n, double* a, const int* lda, double* s,
             double* u, const int* ldu, double* vt, const int* ldvt, double* work,
             const int* workSize, int* intWork, int* info);
void dsyevd_(const char* job, const char* uplo, const int* n, double* a, const int* lda, double* w,
             double* work, const int* workSize, int* intWork, const int* intWorkSize, int* info);
void dsterf_(const int* n, double* diagonal, double* offDiagonal, int* info);
void dgeev_(const char* jobLeft, const char* jobRight, const int* n, double* a, const int* lda,
            double* real, double* imaginary, double* left, const int* ldl, double* right,
            const int* ldr, double* work, const int* workSize, int* info);
void dgees_(const char* job, const char* sort, int (*select)(const double*, const double*),
            const int* n, double* a, const int* lda, int* selected, double* real, double* imaginary,
            double* vectors, const int* ldv, double* work, const int* workSize, int* logicalWork,
            int* info);
void dgebal_(const char* job, const int* n, double* a, const int* lda, int* low, int* high,
             double* scale, int* info);
void dtrsyl_(const char* transA, const char* transB, const int* sign, const int* m, const int* n,
             const double* a, const int* lda, const double* b, const int* ldb, double* c,
             const int* ldc, double* scale, int* info);
}
