#include "RGADI_Basis.hpp"

namespace RGADI::Details {

void Basis::append(const Step& step, const Block& V) {
  V_.append(V);
  steps_.push_back(step);
  if (closed_) qr_ = TallQr();
  closed_ = false;
}

Matrix Basis::triangle(bool last) {
  std::vector<Block> fresh;
  if (qr_.columns() == 0) fresh.push_back(W_);
  for (const Block& panel : V_.panels(std::max(0, qr_.columns() - W_.columns())))
    fresh.push_back(pencil_.applyN(panel));
  qr_.append(fresh, last);
  closed_ = closed_ || last;
  return qr_.triangle();
}

ResidualForm Basis::form(bool last) {
  const Matrix R = triangle(last);
  const Matrix W = R.columnRange(0, W_.columns()), NV = R.columnRange(W_.columns(), columns());
  const StepRelation relation(steps_, quadratic_);
  return {NV * relation.beforeFirst + W * relation.J, NV, W, relation.b,
          std::vector<double>(columns(), 1)};
}

}  // namespace RGADI::Details
