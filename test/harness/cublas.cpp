/* A stand-in for cuBLAS: column-major, and strict about the rules of its documentation. */
#include <algorithm>
#include <map>
#include <string>

#include "cublas_v2.h"
#include "test/harness/machine.hpp"

using namespace harness;

struct BlasHandle {
    cudaStream_t stream;
    bool has_workspace;
};

/* A matrix as it is stored, whatever the operation does with it. */
struct Stored {
    const char *name;
    const float *values;
    int rows, columns, leading;

    size_t bytes() const {
        return sizeof(float) * ((size_t)leading * (columns - 1) + rows);
    }

    bool overlaps(const Stored &other) const {
        return (char *)values < (char *)other.values + other.bytes() &&
               (char *)other.values < (char *)values + bytes();
    }

    float at(size_t row, size_t column, bool transposed) const {
        return transposed ? values[column + row * leading] : values[row + column * leading];
    }
};

static cublasStatus_t status_of(cudaError_t status) {
    return status == cudaSuccess ? CUBLAS_STATUS_SUCCESS : CUBLAS_STATUS_INVALID_VALUE;
}

static cudaError_t check_matrix(const Stored &matrix) {
    if (matrix.leading < matrix.rows)
        return fault("cuBLAS: the leading dimension of %s is %d, less than its %d rows",
                     matrix.name, matrix.leading, matrix.rows);
    if (const char *complaint = complaint_about(matrix.values, matrix.bytes()))
        return fault("cuBLAS: %s, %d x %d with leading dimension %d, is %s", matrix.name,
                     matrix.rows, matrix.columns, matrix.leading, complaint);
    return cudaSuccess;
}

/* C = alpha op(A) op(B) + beta C, where a beta of 0 means that C is not read. */
static void multiply(Stored a, bool transpose_a, Stored b, bool transpose_b, Stored c, int depth,
                     float alpha, float beta) {
    for (const Stored &matrix : {a, b, c})
        open_device(matrix.values, matrix.bytes());
    size_t rows = c.rows;
    std::vector<float> left(rows * depth), sums(rows);
    for (int k = 0; k < depth; k++)
        for (size_t i = 0; i < rows; i++)
            left[k * rows + i] = a.at(i, k, transpose_a);
    for (int j = 0; j < c.columns; j++) {
        std::fill(sums.begin(), sums.end(), 0);
        for (int k = 0; k < depth; k++) {
            float right = b.at(k, j, transpose_b);
            for (size_t i = 0; i < rows; i++)
                sums[i] += left[k * rows + i] * right;
        }
        float *column = (float *)c.values + (size_t)j * c.leading;
        for (size_t i = 0; i < rows; i++)
            column[i] = alpha * sums[i] + (beta == 0 ? 0 : beta * column[i]);
    }
}

cublasStatus_t cublasSgemm_v2(cublasHandle_t handle, cublasOperation_t transa,
                              cublasOperation_t transb, int m, int n, int k, const float *alpha,
                              const float *a, int lda, const float *b, int ldb, const float *beta,
                              float *c, int ldc) {
    bool transpose_a = transa == CUBLAS_OP_T, transpose_b = transb == CUBLAS_OP_T;
    Stored A = {"A", a, transpose_a ? k : m, transpose_a ? m : k, lda};
    Stored B = {"B", b, transpose_b ? n : k, transpose_b ? k : n, ldb};
    Stored C = {"C", c, m, n, ldc};
    if (m <= 0 || n <= 0 || k <= 0) /* cuBLAS allows 0, but the back end's contract does not */
        return status_of(fault("cuBLAS: a product of %d x %d x %d", m, n, k));
    if (is_device(alpha) || is_device(beta))
        return status_of(fault("cuBLAS: alpha and beta must be on the host"));
    if (!handle->has_workspace)
        return status_of(fault("cuBLAS: with no workspace, it would allocate its own"));
    if (check_matrix(A) || check_matrix(B) || check_matrix(C))
        return CUBLAS_STATUS_INVALID_VALUE;
    if (C.overlaps(A) || C.overlaps(B))
        return status_of(fault("cuBLAS: C overlaps an input"));
    harness_counts.launches++;
    if (harness_settings.shapes_only)
        return status_of(cudaGetLastError());
    return status_of(enqueue(handle->stream, [=, alpha = *alpha, beta = *beta] {
        multiply(A, transpose_a, B, transpose_b, C, k, alpha, beta);
    }));
}

cublasStatus_t cublasCreate_v2(cublasHandle_t *handle) {
    *handle = new BlasHandle{};
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDestroy_v2(cublasHandle_t handle) {
    delete handle;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetStream_v2(cublasHandle_t handle, cudaStream_t stream) {
    *handle = {stream, false}; /* as documented, this also resets the workspace */
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetWorkspace_v2(cublasHandle_t handle, void *workspace, size_t bytes) {
    if ((uintptr_t)workspace % 256 != 0 || complaint_about(workspace, bytes))
        return status_of(fault("cuBLAS: a workspace must be device memory, aligned to 256 bytes"));
    handle->has_workspace = true;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetMathMode(cublasHandle_t handle, cublasMath_t mode) {
    return CUBLAS_STATUS_SUCCESS;
}

const char *cublasGetStatusString(cublasStatus_t status) {
    return cudaGetErrorString(cudaErrorLaunchFailure);
}

#define SYMBOL(name)                                                                               \
    { #name, (void *)(name) }

static std::map<std::string, void *> symbols = {
    SYMBOL(cublasCreate_v2),       SYMBOL(cublasDestroy_v2),  SYMBOL(cublasSetStream_v2),
    SYMBOL(cublasSetWorkspace_v2), SYMBOL(cublasSetMathMode), SYMBOL(cublasSgemm_v2),
    SYMBOL(cublasGetStatusString),
};

void *harness::open_library(const char *name, int flags) {
    return harness_settings.no_blas ? nullptr : &symbols;
}

void *harness::find_symbol(void *library, const char *name) {
    return symbols.count(name) ? symbols[name] : nullptr;
}

const char *harness::library_error() {
    return "not in the harness";
}
