#pragma once

#include "FileTesting.hpp"
#include "RGADI_Driver.hpp"
#include "RGADI_MatrixInput.hpp"

// The rgadi program, run in-process. Only rank 0 prints, so the texts are broadcast from there.
namespace RGADI::Testing {

using Words = std::vector<std::string>;
using Dense = Teuchos::SerialDenseMatrix<int, double>;

inline Teuchos::RCP<const Details::Comm> world() { return Teuchos::DefaultComm<int>::getComm(); }

struct Run {
  int status;
  std::string out, err;
  bool othersWereSilent;
};

inline Run run(const Words& arguments) {
  std::ostringstream out, err;
  const int status = Details::runDriver(arguments, world(), out, err);
  const bool stray = world()->getRank() > 0 && !(out.str() + err.str()).empty();
  return {status, Details::broadcastText(*world(), 0, out.str()),
          Details::broadcastText(*world(), 0, err.str()), !Details::onAnyRank(*world(), stray)};
}

/// Acts once, when the text so far has this many lines.
class Tripwire : public std::streambuf {
 public:
  Tripwire(int lines, std::function<void()> action) : lines_(lines), action_(std::move(action)) {}

 private:
  int overflow(int c) override {
    if (c == '\n' && --lines_ == 0) action_();
    return traits_type::not_eof(c);
  }

  int lines_;
  std::function<void()> action_;
};

inline std::string array(const std::string& sizesAndValues) {
  return "%%MatrixMarket matrix array real general\n" + sizesAndValues + "\n";
}

}  // namespace RGADI::Testing
