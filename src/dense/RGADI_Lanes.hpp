#pragma once

#include <complex>
#include <cstring>
#include <type_traits>

// Short vectors for the inner loops, and the choice of their instructions at run time.
namespace RGADI::Details {

using Complex = std::complex<double>;

template <class Scalar>
constexpr int doublesIn = std::is_same_v<Scalar, Complex> ? 2 : 1;

template <int value>
using Constant = std::integral_constant<int, value>;

/// Without the library call that std::complex makes to recover infinities.
inline Complex product(Complex x, Complex y) {
  return {x.real() * y.real() - x.imag() * y.imag(), x.real() * y.imag() + x.imag() * y.real()};
}
inline double product(double x, double y) { return x * y; }

template <int doubles>
struct Register;
template <>
struct Register<1> {
  using Type = double;
};
template <>
struct Register<2> {
  using Type = double __attribute__((vector_size(16)));
};
template <>
struct Register<4> {
  using Type = double __attribute__((vector_size(32)));
};

/// `count` adjacent scalars, held in registers of at most `widest` doubles.
template <class Scalar, int count, int widest>
class Lanes {
 public:
  void load(const Scalar* from) {
    for (int p = 0; p < parts; ++p) {
      Part part;
      std::memcpy(&part, reinterpret_cast<const double*>(from) + p * width, sizeof part);
      part_[p] = part;
    }
  }

  void store(Scalar* to) const {
    for (int p = 0; p < parts; ++p) {
      const Part part = part_[p];
      std::memcpy(reinterpret_cast<double*>(to) + p * width, &part, sizeof part);
    }
  }

  static Lanes at(const Scalar* from) {
    Lanes lanes;
    lanes.load(from);
    return lanes;
  }

  /// Entry i of each of `count` real columns.
  static Lanes gathered(const double* const* columns, int i) {
    Lanes lanes;
    for (int p = 0; p < parts; ++p, columns += width) {
      if constexpr (width == 4) {
        lanes.part_[p] = Part{columns[0][i], columns[1][i], columns[2][i], columns[3][i]};
      } else {
        lanes.part_[p] = Part{columns[0][i], columns[1][i]};
      }
    }
    return lanes;
  }
  /// this += x y, lane by lane, for real lanes.
  void addProduct(const Lanes& x, const Lanes& y) {
    for (int p = 0; p < parts; ++p) part_[p] += x.part_[p] * y.part_[p];
  }
  Lanes operator+(Lanes x) const {
    for (int p = 0; p < parts; ++p) x.part_[p] += part_[p];
    return x;
  }

  Lanes operator-(Lanes x) const {
    for (int p = 0; p < parts; ++p) x.part_[p] = part_[p] - x.part_[p];
    return x;
  }

  Lanes operator*(const Scalar& factor) const {
    Lanes result;
    if constexpr (doublesIn<Scalar> == 2) {
      result.subtract(-factor, *this);
    } else {
      for (int p = 0; p < parts; ++p) result.part_[p] = factor * part_[p];
    }
    return result;
  }

  /// this -= factor x
  void subtract(const Scalar& factor, const Lanes& x) {
    for (int p = 0; p < parts; ++p) {
      const Part& v = x.part_[p];
      part_[p] -= std::real(factor) * v;
      if constexpr (doublesIn<Scalar> == 2 && width == 2) {
        part_[p] -= factor.imag() * (Part{v[1], v[0]} * Part{-1, 1});
      } else if constexpr (doublesIn<Scalar> == 2) {
        part_[p] -= factor.imag() * (Part{v[1], v[0], v[3], v[2]} * Part{-1, 1, -1, 1});
      }
    }
  }

 private:
  static constexpr int doubles = count * doublesIn<Scalar>;
  static constexpr int width = doubles < widest ? doubles : widest, parts = doubles / width;
  using Part = typename Register<width>::Type;
  Part part_[parts] = {};
};

/// Calls work(Constant<width>) for a width from 1 to 4.
template <class Work>
void withWidth(int width, const Work& work) {
  switch (width) {
    case 1:
      return work(Constant<1>{});
    case 2:
      return work(Constant<2>{});
    case 3:
      return work(Constant<3>{});
    default:
      return work(Constant<4>{});
  }
}

#if defined(__x86_64__)
/// Inlining everything that the work calls compiles all of it for these instructions.
template <class Work>
__attribute__((target("avx2,fma"), flatten)) void withAvx2(const Work& work) {
  work(Constant<4>{});
}
#endif

/// Calls work(Constant<doubles in a register>), compiled for the processor at hand.
template <class Work>
void withWidestRegisters(const Work& work) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return withAvx2(work);
#endif
  work(Constant<2>{});
}

}  // namespace RGADI::Details
