#pragma once

#include "RGADI_Matrix.hpp"

namespace RGADI::Details {

/// a b^T with about six more digits where its terms cancel, from three ordinary products. The
/// leading bits of each row are multiplied without any error (Ozaki, Ogita, Oishi and Rump).
Matrix accurateTimesTranspose(const Matrix& a, const Matrix& b);

}  // namespace RGADI::Details
